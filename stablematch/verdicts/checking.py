"""`check`: validity and stability from the definitions, sharing no code with the solver."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal

import numpy as np

from stablematch.model.market import Market, tables_of
from stablematch.model.side import Integers, Side
from stablematch.model.tables import Tables
from stablematch.solvers.bridge import optimal_partners
from stablematch.support.errors import MOST_FAULTS_SHOWN, MarketError
from stablematch.support.words import counted, did_you_mean, listed, ordinal, quoted, shown


@dataclass(frozen=True)
class Verdict:
    """True only when the matching is stable. `str()` explains it.

    `problems` says why a matching is invalid, and `blocking_pairs` why a valid one is unstable.
    """

    __module__ = "stablematch"
    status: Literal["invalid", "unstable", "stable"]
    problems: tuple[str, ...]
    blocking_pairs: tuple[tuple[Any, Any], ...]
    _standing: "_Standing" = field(repr=False, compare=False)

    def __bool__(self) -> bool:
        return self.status == "stable"

    @cached_property
    def optimal_for(self) -> tuple[str, ...]:
        """The sides for which this is the best stable matching. Empty if the lists have ties."""
        tables, partner = self._standing.tables, self._standing.partner
        if not self or tables.has_ties:
            return ()
        return tuple(
            side
            for side in ("proposers", "receivers")
            if np.array_equal(partner, optimal_partners(tables, receivers_propose=side == "receivers"))
        )

    def __str__(self) -> str:
        if self.status == "invalid":
            total, reasons = len(self.problems), list(self.problems[:MOST_FAULTS_SHOWN])
            headline = f"Invalid: {counted(total, 'problem')}."
        elif self.status == "unstable":
            total = len(self.blocking_pairs)
            reasons = [
                self._standing.why_blocks(entry) for entry in self._standing.blocking[:MOST_FAULTS_SHOWN]
            ]
            headline = f"Unstable: {counted(total, 'blocking pair')}."
            if self._standing.tables.tie_break:
                headline += " The ranks are those after ties were broken."
        elif self._standing.tables.has_ties:
            return "Stable (weakly, as the lists have ties): no two would both strictly rather be together."
        else:
            return "Stable: no proposer and receiver would both rather be together."
        more = [f"... and {total - len(reasons):,} more."] * (total > len(reasons))
        return "\n  - ".join([headline, *reasons, *more])


def check(market: Market, matching: Mapping[Any, Any] | Iterable[tuple[Any, Any]]) -> Verdict:
    """Judge a mapping from proposer to receiver, or (proposer, receiver) pairs. Anyone left out is single."""
    tables = tables_of(market)
    partner, problems = _partners(tables, matching)
    standing = _Standing(tables, partner)
    problems += standing.broken_rules()
    if problems:
        return Verdict("invalid", tuple(problems), (), standing)
    ours, entries = tables.proposers, standing.blocking
    proposers = map(ours.names.__getitem__, ours.owners[entries].tolist())
    receivers = map(tables.receivers.names.__getitem__, ours.targets[entries].tolist())
    pairs = tuple(zip(proposers, receivers, strict=True))
    return Verdict("unstable" if pairs else "stable", (), pairs, standing)


def _pairs(matching: Any) -> Iterator[tuple[Any, Any]]:
    cure = "Give a mapping from proposer to receiver, or (proposer, receiver) pairs."
    if isinstance(matching, str | bytes) or not np.iterable(matching):
        raise MarketError(f"The matching is {quoted(matching)}. {cure}")
    for item in matching:
        ordered = np.iterable(item) and not isinstance(item, str | bytes | set | frozenset | Mapping)
        pair = tuple(item) if ordered else ()
        if len(pair) != 2:
            raise MarketError(f"The matching holds {quoted(item)}, which is not a pair. {cure}")
        yield pair[0], pair[1]


def _partners(tables: Tables, matching: Any) -> tuple[Integers, list[str]]:
    """Each proposer's receiver or -1, and what is wrong with the names."""
    ours, theirs = tables.proposers, tables.receivers
    if isinstance(matching, Mapping) and (clean := _partners_in_bulk(ours, theirs, matching)) is not None:
        return clean, []
    partner: dict[int, int] = {}
    problems: list[str] = []

    def unknown(name: object, role: str, side: Side) -> str:
        hint = _hint(name, side, tables) if len(problems) < MOST_FAULTS_SHOWN else ""
        return f"{quoted(name)} is not a {role} in this market.{hint}"

    for proposer, receiver in matching.items() if isinstance(matching, Mapping) else _pairs(matching):
        p, r = ours.roster.find(proposer), -1 if receiver is None else theirs.roster.find(receiver)
        if p is None:
            problems.append(unknown(proposer, "proposer", ours))
        if r is None:
            problems.append(f"{shown(proposer)} is matched, but " + unknown(receiver, "receiver", theirs))
        if p in partner:
            problems.append(f"{shown(proposer)} appears more than once, but a proposer has one place.")
        elif p is not None:
            partner[p] = -1 if r is None else r
    return np.array([partner.get(p, -1) for p in range(len(ours))], np.int32), problems


def _hint(name: object, side: Side, tables: Tables) -> str:
    is_proposer = side is tables.proposers
    if is_proposer and tables.receivers.roster.find(name) is not None:
        return " A receiver has that name: are the two sides swapped?"
    if isinstance(side.names, range) and side.names and not isinstance(name, str):
        single = "" if is_proposer else ", and None means unmatched"
        return f" They are numbered from 0 to {len(side) - 1}{single}."
    return did_you_mean(name, side.names)


def _partners_in_bulk(ours: Side, theirs: Side, matching: Mapping[Any, Any]) -> Integers | None:
    receiver_index = theirs.roster.index | {None: -1}
    try:
        proposers = np.fromiter(map(ours.roster.index.__getitem__, matching), np.int32)
        receivers = np.fromiter(map(receiver_index.__getitem__, matching.values()), np.int32)
    except (KeyError, TypeError):
        return None
    if np.bincount(proposers).max(initial=0) > 1:  # a multi-dict repeats keys
        return None
    partner = np.full(len(ours), -1, np.int32)
    partner[proposers] = receivers
    return partner


class _Standing:
    """How everyone fares in a matching."""

    def __init__(self, tables: Tables, partner: Integers) -> None:
        self.tables, self.partner = tables, partner
        self.matched = tables.entries_of(partner)
        self.members = np.bincount(partner[partner >= 0], minlength=len(tables.receivers))
        most = len(partner) + 1  # as good as any larger capacity, and it fits an array
        self.seats = np.array([min(capacity, most) for capacity in tables.capacities], np.int64)

    def broken_rules(self) -> list[str]:
        ours, theirs = self.tables.proposers, self.tables.receivers
        lists_it = np.zeros(len(ours), bool)
        lists_it[ours.owners[self.matched]] = True
        mutual = np.zeros(len(ours), bool)
        mutual[ours.owners[self.matched]] = self.tables.twins[self.matched] >= 0
        problems = []
        for p in np.flatnonzero((self.partner >= 0) & ~mutual).tolist():
            him, it = shown(ours.names[p]), shown(theirs.names[self.partner[p]])
            reason = (
                f"receiver {it} does not list {him}" if lists_it[p] else f"proposer {him} does not list {it}"
            )
            problems.append(f"{him} is matched with {it}, but {reason}.")
        overfull = np.flatnonzero(self.members > self.seats).tolist()
        if overfull:
            by_receiver, ends = np.argsort(self.partner, kind="stable"), self.members.cumsum()
            by_receiver = by_receiver[len(ours) - ends[-1] :]
            for r in overfull:
                names = [shown(ours.names[p]) for p in by_receiver[ends[r] - self.members[r] : ends[r]]]
                problems.append(
                    f"{shown(theirs.names[r])} has {counted(self.tables.capacities[r], 'seat')} "
                    f"but is given {counted(len(names), 'proposer')}: {listed(names)}."
                )
        return problems

    @cached_property
    def blocking(self) -> Integers:
        """The proposers' entries whose two members both strictly prefer each other to what they have."""
        ours, theirs, twins = self.tables.proposers, self.tables.receivers, self.tables.twins
        single = np.iinfo(np.int32).max
        his_rank = np.full(len(ours), single, np.int32)
        his_rank[ours.owners[self.matched]] = ours.ranks[self.matched]
        its_worst_rank = np.zeros(len(theirs), np.int32)  # with no seats, nobody beats this
        np.maximum.at(its_worst_rank, ours.targets[self.matched], theirs.ranks[twins[self.matched]])
        its_worst_rank[self.members < self.seats] = single
        he_would = np.flatnonzero((ours.ranks < np.repeat(his_rank, ours.lengths)) & (twins >= 0))
        return he_would[theirs.ranks[twins[he_would]] < its_worst_rank[ours.targets[he_would]]]

    def why_blocks(self, entry: int) -> str:
        ours, theirs, twins = self.tables.proposers, self.tables.receivers, self.tables.twins
        p, r = ours.owners[entry], ours.targets[entry]
        him, it = shown(ours.names[p]), shown(theirs.names[r])
        his = self.matched[ours.owners[self.matched] == p]
        its = twins[self.matched[ours.targets[self.matched] == r]]
        he_has = f"partner {_ranked(ours, theirs, his[0])}" if len(his) else "is unmatched"
        if self.members[r] < self.seats[r]:
            it_has = "is unmatched" if self.tables.capacities[r] == 1 else "has a free seat"
        else:
            it_has = f"{'partner' if len(its) == 1 else 'last member'} {_ranked(theirs, ours, its.max())}"
        return (
            f"{him} and {it} would both rather be together: {him} ranks {_ranked(ours, theirs, entry)} and "
            f"{he_has}, while {it} ranks {_ranked(theirs, ours, twins[entry])} and {it_has}."
        )


def _ranked(side: Side, facing: Side, entry: int) -> str:
    return f"{shown(facing.names[side.targets[entry]])} {ordinal(int(side.ranks[entry]))}"
