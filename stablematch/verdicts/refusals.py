"""Why an entry of someone's list is not matched. Every reason is a look-up, so all letters take one pass."""

import numpy as np

from stablematch.model.matching import Matching, matched_entries, tables_behind
from stablematch.model.side import Integers, Side
from stablematch.verdicts.explanation import (
    Choice,
    PlacesRefusal,
    ProjectRefusal,
    Reason,
    Refusal,
    StudentRefusal,
)


class _Seats:
    """How full each owner of seats is, and the worst rank among those who hold them."""

    def __init__(self, seats: list[int], owners: Integers, ranks: Integers) -> None:
        worst = np.zeros(len(seats), np.int64)
        np.maximum.at(worst, owners, ranks)
        self.seats = seats
        self._worst: list[int] = worst.tolist()
        self._taken: list[int] = np.bincount(owners, minlength=len(seats)).tolist()

    def is_full(self, owner: int) -> bool:
        return self._taken[owner] >= self.seats[owner]

    def cutoff(self, owner: int) -> int | None:
        return self._worst[owner] or None if self.is_full(owner) else None


class Refusals:
    """As in the core, `e` is an entry of the proposers' lists and `f` one of the receivers'."""

    def __init__(self, matching: Matching, blocking: list[int], blocking_as_given: list[int]) -> None:
        self._tables = tables = tables_behind(matching)
        entries = matched_entries(matching)
        pairs, twins = tables.pairs_at(entries), tables.twins
        given, got = tables.proposers.given_ranks[entries], tables.receivers.given_ranks[twins[entries]]
        supervisors = tables.receivers_of(pairs.choice)
        self._places = _Seats(tables.quotas, pairs.proposer, given)
        self._seats = _Seats(tables.seats, pairs.choice, got)
        self._limits = _Seats(tables.capacities, supervisors, got)
        self._supervised = set(twins[entries].tolist())
        self._own_entry = dict(zip(pairs.proposer.tolist(), entries.tolist(), strict=True))
        self._blocks: dict[int, Reason] = dict.fromkeys(blocking, "tie-break-ignored")
        self._blocks.update(dict.fromkeys(blocking_as_given, "blocking"))
        self._tie: Reason = "tie" if tables.tie_break is None else "tie-break"
        # A student may list several projects of one supervisor: the best is kept, or one that blocks.
        mutual = np.flatnonzero(twins >= 0)
        self._twin_of = np.full(len(tables.receivers.targets), len(twins), np.int64)
        np.minimum.at(self._twin_of, twins[mutual], mutual)
        self._twin_of[self._twin_of == len(twins)] = -1
        for blocks in (blocking, blocking_as_given):
            self._twin_of[twins[blocks]] = blocks

    def of_proposer(self, e: int, choice: Choice) -> Refusal:
        tables = self._tables
        f, offer = tables.twins.item(e), tables.proposers.targets.item(e)
        seats, rank = tables.seats[offer], _rank(tables.receivers, f)
        cutoff = self._seats.cutoff(offer) if rank else None
        if tables.projects is None:
            return Refusal(
                choice.name, choice.rank, self._reason(e, seats, cutoff, rank), seats, cutoff, rank
            )
        r, limit = tables.projects.supervisor.item(offer), None
        if rank and not self._seats.is_full(offer) and self._limits.is_full(r) and f not in self._supervised:
            limit, cutoff = tables.capacities[r], self._limits.cutoff(r)
        reason = self._reason(e, seats, cutoff, rank)
        reason = "limit" if reason == "full" and limit is not None else reason
        supervisor = tables.receivers.names[r]
        return ProjectRefusal(choice.name, choice.rank, reason, seats, cutoff, rank, supervisor, limit)

    def of_receiver(self, f: int, choice: Choice) -> Refusal:
        tables = self._tables
        e, p = self._twin_of.item(f), tables.receivers.targets.item(f)
        places, rank = self._places.seats[p], _rank(tables.proposers, e)
        cutoff = self._places.cutoff(p) if rank else None
        reason = self._reason(e, places, cutoff, rank)
        if tables.projects is None:
            kind = Refusal if tables.places is None else PlacesRefusal
            return kind(choice.name, choice.rank, reason, places, cutoff, rank)
        ranks = tables.proposers.ranks
        if rank and e not in self._blocks and (cutoff is None or ranks[e] < ranks[self._own_entry[p]]):
            reason = "project-full"
        project = tables.offered.names[tables.proposers.targets[e]] if rank else None
        return StudentRefusal(choice.name, choice.rank, reason, places, cutoff, rank, project)

    def _reason(self, e: int, seats: int, cutoff: int | None, rank: int | None) -> Reason:
        if seats == 0:
            return "no-seats"
        if rank is None:
            return "not-listed"
        if e in self._blocks:
            return self._blocks[e]
        return self._tie if rank == cutoff else "full"  # the pair does not block, so it can only be full


def _rank(side: Side, entry: int) -> int | None:
    return None if entry < 0 else side.given_ranks.item(entry)
