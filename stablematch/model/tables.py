"""A whole market as arrays, with each listing joined to the other side's listing of the same pair."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from stablematch.model.side import Integers, Side


class RepeatedEntry(Exception):
    """Some list names someone twice."""


@dataclass(frozen=True)
class TieBreak:
    method: str
    seed: int | None


@dataclass(frozen=True, eq=False)
class Tables:
    proposers: Side
    receivers: Side
    capacities: list[int]
    tie_break: TieBreak | None = None  # how this market's ties were broken, if it had any

    def __post_init__(self) -> None:
        # Either table exposes a repeated entry as it is built, and the solver needs it anyway.
        _ = self.positions if self.is_complete else self.twins

    @property
    def has_ties(self) -> bool:
        return self.proposers.tied_ranks is not None or self.receivers.tied_ranks is not None

    @cached_property
    def is_complete(self) -> bool:
        """Everyone lists the whole of the other side."""
        ours, theirs = self.proposers, self.receivers
        return bool((ours.lengths == len(theirs)).all() and (theirs.lengths == len(ours)).all())

    @cached_property
    def is_marriage(self) -> bool:
        """The article's case: equal sides, complete lists, one place each."""
        n = len(self.proposers)
        return len(self.receivers) == n and self.is_complete and self.capacities.count(1) == n

    @cached_property
    def positions(self) -> tuple[Integers, Integers]:
        """For complete lists: each side's matrix of where the row's owner puts each column, from 0."""
        ours, theirs = self.proposers, self.receivers
        return _positions(ours, len(theirs)), _positions(theirs, len(ours))

    @cached_property
    def twins(self) -> Integers:
        """For each proposer's entry, the receiver's entry for the same pair, or -1 if it is one-sided."""
        ours, theirs = self.proposers, self.receivers
        if self.is_complete:
            entries = self.positions[1] + theirs.offsets[:-1, None].astype(np.int32)
            choices = ours.targets.reshape(len(ours), len(theirs))
            return np.take_along_axis(np.ascontiguousarray(entries.T), choices, axis=1).ravel()
        our_pairs, our_entries = _sorted_pairs(ours.owners, ours.targets, len(ours), len(theirs))
        their_pairs, their_entries = _sorted_pairs(theirs.targets, theirs.owners, len(ours), len(theirs))
        twins = np.full(len(our_pairs), -1, dtype=np.int32)
        if np.array_equal(our_pairs, their_pairs):
            twins[our_entries] = their_entries
        elif len(their_pairs):
            at = np.minimum(np.searchsorted(their_pairs, our_pairs), len(their_pairs) - 1)
            mutual = their_pairs[at] == our_pairs
            twins[our_entries[mutual]] = their_entries[at[mutual]]
        return twins

    def entries_of(self, partner: Integers) -> Integers:
        """The proposers' entries that name their partners, given each one's receiver or -1."""
        ours = self.proposers
        return np.flatnonzero(ours.targets == np.repeat(partner.astype(np.int32), ours.lengths))


def _positions(side: Side, width: int) -> Integers:
    positions = np.full((len(side), width), -1, dtype=np.int32)
    in_order = np.arange(width, dtype=np.int32)
    for row, choices in zip(positions, side.targets.reshape(positions.shape), strict=True):
        row.put(choices, in_order)  # row by row stays in the cache
    if positions.size and positions.min() < 0:
        raise RepeatedEntry
    return positions


def _sorted_pairs(
    proposer: Integers, receiver: Integers, height: int, width: int
) -> tuple[Integers, Integers]:
    """Each entry's pair as one number, sorted, and the entries in that order."""
    pairs = proposer.astype(np.int64)
    pairs *= width
    pairs += receiver
    bits = len(pairs).bit_length()
    if (height * width) << bits < 1 << 63:  # a plain sort that carries the entry is faster than argsort
        pairs <<= bits
        pairs |= np.arange(len(pairs), dtype=np.int32)
        pairs.sort()
        entries = pairs & ((1 << bits) - 1)
        pairs >>= bits
    else:
        entries = np.argsort(pairs)
        pairs = pairs[entries]
    if (pairs[1:] == pairs[:-1]).any():
        raise RepeatedEntry
    return pairs, entries
