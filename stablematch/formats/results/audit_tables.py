"""The tables behind a result: who has each seat, each cut-off, and where every application stands."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from stablematch.model.claims import headings
from stablematch.model.matching import Matching, matched_entries, tables_behind
from stablematch.model.side import Integers, Roster

Columns = dict[str, list[Any]]  # by heading; None is an empty cell

_NO_BAR = np.iinfo(np.int32).max


@dataclass(frozen=True)
class _Bars:
    """What one kind of party has room for, and the rank of each one's worst partner if it is full."""

    quotas: list[int]
    filled: list[int]
    bar: Integers  # 0 without any room, and _NO_BAR with room to spare

    @classmethod
    def of(cls, quotas: list[int], parties: Integers, ranks: Integers) -> "_Bars":
        filled = np.bincount(parties, minlength=len(quotas)).tolist()
        bar = np.zeros(len(quotas), np.int64)
        np.maximum.at(bar, parties, ranks)
        bar[[taken < quota for taken, quota in zip(filled, quotas, strict=True)]] = _NO_BAR
        return cls(quotas, filled, bar)

    def seat_columns(self) -> Columns:
        free = [quota - taken for quota, taken in zip(self.quotas, self.filled, strict=True)]
        return {"Seats": self.quotas, "Filled": self.filled, "Free seats": free}


class Audit:
    """An *application* is an entry of a proposer's list. Ranks are those given, before any draw."""

    def __init__(self, matching: Matching) -> None:
        self.tables = tables = tables_behind(matching)
        self.matched = matched = matched_entries(matching)
        self._proposer, self._choice = tables.proposers.owners, tables.proposers.targets
        self._receiver = tables.receivers_of(self._choice)
        self.choice_rank = tables.proposers.given_ranks
        self._ranked = np.append(tables.receivers.given_ranks, _NO_BAR)[tables.twins]
        self._places = _Bars.of(tables.quotas, self._proposer[matched], self.choice_rank[matched])
        self._seats = _Bars.of(tables.seats, self._choice[matched], self._ranked[matched])
        self._limits = _Bars.of(tables.capacities, self._receiver[matched], self._ranked[matched])
        self._supervisor = tables.receivers_of(np.arange(len(tables.seats)))
        # A project with free seats is closed all the same when its supervisor is full.
        self._cut_off = np.minimum(self._seats.bar, self._limits.bar[self._supervisor])

    @property
    def applications(self) -> Integers:
        return np.arange(len(self._choice))

    @property
    def decisive_applications(self) -> Integers:
        """Without those that the proposer likes less than what he got, which can never block."""
        return np.flatnonzero(self.choice_rank <= self._places.bar[self._proposer])

    def rosters(self) -> Columns:
        """A row for each pair, and one for a receiver who has nobody."""
        entries = self._by_receiver(self.matched)
        filled = np.array(self._seats.filled, np.int64)
        choices = np.repeat(np.arange(len(filled)), np.maximum(filled, 1))
        proposer, choice, choice_rank, ranked = headings(self.tables)

        def spread(cells: list[Any]) -> list[Any]:
            rest = iter(cells)
            return [next(rest) if count else None for count in filled[choices].tolist()]

        pairs = self._pair_columns(entries)
        return {
            choice: _names(self.tables.offered, choices),
            **{heading: spread(pairs[heading]) for heading in (proposer, choice_rank, ranked)},
            **{heading: _at(cells, choices) for heading, cells in self._seats.seat_columns().items()},
        }

    def cut_offs(self) -> Columns:
        tables = self.tables
        columns = {
            headings(tables)[1]: list(map(str, tables.offered.names)),
            **self._seats.seat_columns(),
            "Applicants": np.bincount(self._choice, minlength=len(tables.seats)).tolist(),
            "Cut-off": _ranks(self._cut_off),
        }
        if tables.projects:
            columns["Supervisor"] = _names(tables.receivers.roster, self._supervisor)
            for heading, cells in self._limits.seat_columns().items():
                columns[f"Supervisor: {heading.lower()}"] = _at(cells, self._supervisor)
        return columns

    def standings(self, applications: Integers) -> Columns:
        tables, entries = self.tables, self._by_receiver(applications)
        choices, receivers = self._choice[entries], self._receiver[entries]
        columns = {
            **self._pair_columns(entries),
            "Places": _at(tables.quotas, self._proposer[entries]),
            "Seats": _at(tables.seats, choices),
            "Cut-off": _ranks(self._cut_off_for(entries)),
            "Standing": self._standing(entries),
        }
        if tables.projects:
            columns["Supervisor"] = _names(tables.receivers.roster, receivers)
            columns["Supervisor: seats"] = _at(tables.capacities, receivers)
        if tables.tie_break:
            columns["Choice, ties broken"] = _ranks(tables.proposers.ranks[entries])
            columns["Ranked, ties broken"] = _ranks(
                np.append(tables.receivers.ranks, 0)[tables.twins[entries]]
            )
        return columns

    def _by_receiver(self, entries: Integers) -> Integers:
        """Receiver by receiver, down its list. Within an unbroken tie, those who are placed come first."""
        position = np.append(self.tables.receivers.ranks, _NO_BAR)[self.tables.twins[entries]]
        return entries[np.lexsort((~np.isin(entries, self.matched), position, self._choice[entries]))]

    def _cut_off_for(self, entries: Integers) -> Integers:
        """A supervisor's limit does not stop a student from moving between that supervisor's projects."""
        twins, choices = self.tables.twins, self._choice[entries]
        is_supervised = np.isin(twins[entries], twins[self.matched])
        return np.where(is_supervised, self._seats.bar[choices], self._cut_off[choices])

    def _pair_columns(self, entries: Integers) -> Columns:
        cells: tuple[list[Any], ...] = (
            _names(self.tables.proposers.roster, self._proposer[entries]),
            _names(self.tables.offered, self._choice[entries]),
            _ranks(self.choice_rank[entries]),
            _ranks(self._ranked[entries]),
        )
        return dict(zip(headings(self.tables), cells, strict=True))

    def _standing(self, entries: Integers) -> list[str]:
        choice_rank, own_bar = self.choice_rank[entries], self._places.bar[self._proposer[entries]]
        ranked, cut_off = self._ranked[entries], self._cut_off_for(entries)
        reasons = {  # the first that holds
            "Placed": np.isin(entries, self.matched),
            "Has no places": own_bar == 0,
            "Has a better choice": choice_rank > own_bar,
            "Has an equal choice": choice_rank == own_bar,
            "Not listed in return": ranked == _NO_BAR,
            "No seats": cut_off == 0,
            "Below the cut-off": ranked > cut_off,
            "Tied at the cut-off": ranked == cut_off,
            "BLOCKS": np.ones(len(entries), np.bool_),
        }
        return _at(list(reasons), np.argmax(list(reasons.values()), axis=0))


def _at(cells: list[Any], indices: Integers) -> list[Any]:
    return list(map(cells.__getitem__, indices.tolist()))


def _names(roster: Roster, people: Integers) -> list[str]:
    return _at(list(map(str, roster.names)), people)


def _ranks(ranks: Integers) -> list[int | None]:
    return [rank if 0 < rank < _NO_BAR else None for rank in ranks.tolist()]
