"""From tables to the proved core and back. A matching here is each proposer's receiver, or -1."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import numpy as np

from stablematch.core import admissions, admissions_laws, marriage, marriage_laws
from stablematch.core.admissions_laws import Lists, Pairs
from stablematch.core.contracts import ensure
from stablematch.core.marriage_laws import Couples, Preferences
from stablematch.core.violation import Violation
from stablematch.model.matching import Matching
from stablematch.model.side import Integers
from stablematch.model.tables import Tables


def marriage_tables(tables: Tables, *, receivers_propose: bool = False) -> Preferences:
    """The input of `core.marriage`, for a market with `is_marriage`."""
    men = tables.receivers if receivers_propose else tables.proposers
    his_rank, her_rank = tables.positions[::-1] if receivers_propose else tables.positions
    n = len(men)
    return Preferences(n, _rows(men.targets, n), _rows(his_rank, n), _rows(her_rank, n))


def admissions_tables(tables: Tables) -> tuple[Lists, Lists]:
    """The input of `core.admissions`: the proposers' and the receivers' lists, without one-sided listings."""
    ours, theirs, mirror = tables.proposers, tables.receivers, tables.twins
    our_owners, our_offsets, their_owners, their_offsets = (
        ours.owners,
        ours.offsets,
        theirs.owners,
        theirs.offsets,
    )
    mutual = mirror >= 0
    if not mutual.all():
        our_owners, our_offsets, mirror = (
            our_owners[mutual],
            _kept_before(mutual)[our_offsets],
            mirror[mutual],
        )
    if len(mirror) < len(their_owners):
        kept = np.zeros(len(their_owners), bool)
        kept[mirror] = True
        renumbered = _kept_before(kept)
        their_owners, their_offsets, mirror = (
            their_owners[kept],
            renumbered[their_offsets],
            renumbered[mirror],
        )
    back = np.empty_like(mirror)
    back[mirror] = np.arange(len(mirror), dtype=mirror.dtype)
    return (
        _lists(our_offsets, [1] * len(ours), our_owners, mirror),
        _lists(their_offsets, tables.capacities, their_owners, back),
    )


def optimal_partners(
    tables: Tables, *, receivers_propose: bool = False, invariants: bool = False
) -> Integers:
    """Run the core, post-conditions included, on a market without ties."""
    with naming_people(tables, receivers_propose=receivers_propose):
        if tables.is_marriage:
            market = marriage_tables(tables, receivers_propose=receivers_propose)
            couples = marriage.stable_marriage(market, invariants=invariants)
            return np.array(couples.husband if receivers_propose else couples.wife, np.int32)
        ours, theirs = admissions_tables(tables)
        if receivers_propose:
            flags = admissions.deferred_acceptance(theirs, ours, invariants=invariants).held
        else:
            flags = admissions.deferred_acceptance(ours, theirs, invariants=invariants).chosen
    entries = np.flatnonzero(np.frombuffer(flags, np.bool_))
    partner = np.full(len(tables.proposers), -1, np.int32)
    partner[np.asarray(ours.owner)[entries]] = np.asarray(theirs.owner)[np.asarray(ours.mirror)[entries]]
    return partner


class Certifier:
    """Puts matchings that were found outside the core through the core's own post-conditions."""

    def __init__(self, tables: Tables) -> None:
        self._tables = tables
        self._input = marriage_tables(tables) if tables.is_marriage else admissions_tables(tables)

    def __call__(self, partner: Sequence[int] | Integers) -> Matching:
        partner = np.array(partner, np.int32)
        with naming_people(self._tables):
            if isinstance(self._input, Preferences):
                husband = np.full(len(partner), -1)
                husband[partner] = np.arange(len(partner))
                _certified_couples(self._input, Couples(partner.tolist(), husband.tolist()))
            else:
                _certified_pairs(*self._input, _flags(*self._input, partner))
        return Matching(self._tables, partner)


@contextmanager
def naming_people(tables: Tables, *, receivers_propose: bool = False) -> Iterator[None]:
    """Make a contract that breaks inside the block name people, not indices."""
    try:
        yield
    except Violation as violation:
        sides = [("proposer", tables.proposers.names), ("receiver", tables.receivers.names)]
        violation.name_people(*(sides[::-1] if receivers_propose else sides))
        raise


@ensure(marriage_laws.matching_is_perfect)
@ensure(marriage_laws.nobody_above_his_wife_wants_him)
def _certified_couples(market: Preferences, couples: Couples) -> Couples:
    return couples


@ensure(admissions_laws.matching_is_within_quotas)
@ensure(admissions_laws.nobody_above_the_bar_wants_him)
def _certified_pairs(proposers: Lists, receivers: Lists, pairs: Pairs) -> Pairs:
    return pairs


def _flags(ours: Lists, theirs: Lists, partner: Integers) -> Pairs:
    owners = np.asarray(ours.owner)
    chosen = np.asarray(theirs.owner)[np.asarray(ours.mirror)] == partner[owners]
    unlisted = partner != -1
    unlisted[owners[chosen]] = False
    if unlisted.any():  # such a pair has no flag, so the predicates would never see it
        proposer = int(unlisted.argmax())
        raise Violation("T1: every pair is mutually acceptable.", proposer, int(partner[proposer]))
    return Pairs(bytearray(chosen.data), bytearray(chosen[np.asarray(theirs.mirror)].data))


def _rows(matrix: Integers, n: int) -> list[Sequence[int]]:
    cells = matrix.ravel().data  # a memoryview yields Python integers without holding n² of them
    return [cells[row * n : row * n + n] for row in range(n)]


def _kept_before(kept: np.ndarray[tuple[int], np.dtype[np.bool_]]) -> Integers:
    counts = np.zeros(len(kept) + 1, np.int32)
    np.cumsum(kept, out=counts[1:])
    return counts


def _lists(offsets: Integers, quota: list[int], owner: Integers, mirror: Integers) -> Lists:
    bounds = offsets.tolist()
    return Lists(bounds[:-1], bounds[1:], quota, owner.data, mirror.data)
