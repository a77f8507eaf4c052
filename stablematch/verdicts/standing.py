"""Names and reasons for what the judge found. Nothing here decides whether a matching is stable."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from stablematch.model.claims import headings
from stablematch.model.pairs import Pairs
from stablematch.model.side import Integers, Roster, Side
from stablematch.model.tables import Tables
from stablematch.support.words import counted, listed, ordinal, shown


class Standing:
    """How everyone fares in a claimed matching."""

    def __init__(self, tables: Tables, pairs: Pairs, stability: str) -> None:
        self.tables, self.pairs, self.stability = tables, pairs, stability
        self._ends = pairs.both_ways() if tables.is_pool else pairs

    def broken_rules(self) -> list[str]:
        """Why the pairs are not a valid matching."""
        return [*self._unacceptable(), *self._repeated(), *self._overfull()]

    def _unacceptable(self) -> Iterator[str]:
        tables, pairs = self.tables, self.pairs
        ours, theirs, receivers = tables.proposers, tables.receivers, tables.receivers_of(pairs.choice)
        he_lists = pairs.among(Pairs(ours.owners, ours.targets))
        it_lists = Pairs(pairs.proposer, receivers).among(Pairs(theirs.targets, theirs.owners))
        roles = (
            ("", "") if tables.is_pool else ("proposer ", "supervisor " if tables.projects else "receiver ")
        )
        for k in sorted(np.flatnonzero(~(he_lists & it_lists)), key=pairs.proposer.__getitem__):
            him, it = shown(ours.names[pairs.proposer[k]]), shown(tables.offered.names[pairs.choice[k]])
            if he_lists[k]:
                reason = f"{roles[1]}{shown(theirs.names[receivers[k]])} does not list {him}"
            else:
                reason = f"{roles[0]}{him} does not list {it}"
            yield f"{him} is matched with {it}, but {reason}."

    def _repeated(self) -> Iterator[str]:
        repeated, counts = np.unique(np.stack(self.pairs), axis=1, return_counts=True)
        for p, choice in repeated[:, counts > 1].T.tolist():
            him, it = shown(self.tables.proposers.names[p]), shown(self.tables.offered.names[choice])
            yield f"{him} is matched with {it} more than once, but a pair is matched at most once."

    def _overfull(self) -> Iterator[str]:
        tables = self.tables
        proposers, choices = np.unique(np.stack(self._ends), axis=1)
        ours, offered = tables.proposers.names, tables.offered.names
        partner = headings(tables)[1].lower()
        for p, names in _crowds(proposers, tables.quotas, choices, offered):
            places = counted(tables.quotas[p], "place")
            yield f"{shown(ours[p])} has {places} but is {_given(names, partner)}."
        for choice, names in () if tables.is_pool else _crowds(choices, tables.seats, proposers, ours):
            seats = counted(tables.seats[choice], "seat")
            yield f"{shown(offered[choice])} has {seats} but is {_given(names, 'proposer')}."
        supervisors = tables.receivers_of(choices)
        for r, names in _crowds(supervisors, tables.capacities, proposers, ours) if tables.projects else ():
            who, limit = shown(tables.receivers.names[r]), tables.capacities[r]
            yield f"Supervisor {who} has a limit of {limit:,} but is {_given(names, 'proposer')}."

    @cached_property
    def _receivers(self) -> Integers:
        return self.tables.receivers_of(self._ends.choice)

    def why_blocks(self, p: int, choice: int) -> str:
        tables, ends = self.tables, self._ends
        r = int(tables.receivers_of(np.array([choice]))[0])
        ours, theirs = (
            _Lists(tables.proposers, tables.offered),
            _Lists(tables.receivers, tables.proposers.roster),
        )
        him, it, ranker = shown(ours.names[p]), shown(tables.offered.names[choice]), shown(theirs.names[r])
        his, its = ends.choice[ends.proposer == p], ends.proposer[ends.choice == choice]
        he_has = ours.holding(p, his, tables.quotas[p], "place", "last partner")
        it_has = theirs.holding(r, its, tables.seats[choice], "seat", "last member")
        if tables.projects:
            ranker, it_has = f"supervisor {ranker}", self._project_holding(theirs, p, choice, r)
        he_gains = ours.gains(p, choice, his, tables.quotas[p])
        it_gains = self.stability == "weak" or theirs.gains(r, p, its, tables.seats[choice])
        if he_gains and (it_gains or tables.projects):
            block = f"{him} and {it} would both rather be together"
        elif he_gains or it_gains:
            keen, content = (him, it) if he_gains else (it, him)
            block = f"{keen} would rather be with {content}, who would be no worse off"
        else:
            block = f"{him} and {it} would be no worse off together"
        return (
            f"{block}: {him} ranks {ours.ranked(p, choice)} and {he_has}, "
            f"while {ranker} ranks {theirs.ranked(r, p)} and {it_has}."
        )

    def _project_holding(self, theirs: "_Lists", p: int, project: int, supervisor: int) -> str:
        tables, ends = self.tables, self._ends
        members, students = (
            ends.proposer[ends.choice == project],
            ends.proposer[self._receivers == supervisor],
        )
        name = shown(tables.offered.names[project])
        if len(members) >= tables.seats[project]:
            return f"{name}'s last member {theirs.ranked(supervisor, theirs.worst(supervisor, members))}"
        if len(students) < tables.capacities[supervisor]:
            return f"is below the limit, and {name} has a free seat"
        if p in students:
            return f"already supervises {shown(tables.proposers.names[p])}, and {name} has a free seat"
        last = theirs.ranked(supervisor, theirs.worst(supervisor, students))
        return f"last student {last}, and {name} has a free seat"


class _Lists:
    """One side's lists, by the names of those whom they rank."""

    def __init__(self, side: Side, facing: Roster) -> None:
        self._side, self._facing, self.names = side, facing, side.names

    def _rank(self, person: int, other: int) -> int:
        return int(self._side.ranks[self._side.entry_for(person, other)])

    def ranked(self, person: int, other: int) -> str:
        return f"{shown(self._facing.names[other])} {ordinal(self._rank(person, other))}"

    def worst(self, person: int, partners: Integers) -> int:
        choices = self._side.targets[slice(*self._side.offsets[person : person + 2])]
        return int(choices[np.isin(choices, partners)][-1])

    def gains(self, person: int, other: int, partners: Integers, quota: int) -> bool:
        has_room = len(partners) < quota
        return has_room or self._rank(person, other) < self._rank(person, self.worst(person, partners))

    def holding(self, person: int, partners: Integers, quota: int, unit: str, last: str) -> str:
        if len(partners) < quota:
            return "is unmatched" if quota == 1 else f"has a free {unit}"
        return f"{'partner' if quota == 1 else last} {self.ranked(person, self.worst(person, partners))}"


def _crowds(
    owners: Integers, quotas: list[int], members: Integers, names: Sequence[Any]
) -> Iterator[tuple[int, list[str]]]:
    """Each owner with more members than its quota, and their names."""
    counts = np.bincount(owners, minlength=len(quotas)).tolist()
    in_groups, start = members[np.argsort(owners, kind="stable")], 0
    for owner, (count, quota) in enumerate(zip(counts, quotas, strict=True)):
        if count > quota:
            yield owner, [shown(names[member]) for member in in_groups[start : start + count]]
        start += count


def _given(names: list[str], noun: str) -> str:
    return f"given {counted(len(names), noun)}: {listed(names)}"
