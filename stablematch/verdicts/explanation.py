"""`explain`: one person's result, and why it is no better. It names nobody else on that person's side."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from stablematch.formats.names import Directory
from stablematch.model.market import Market, strict_tables_of
from stablematch.model.matching import Matching, partners_of
from stablematch.model.side import Integers, Side
from stablematch.model.tables import Tables, TieBreak
from stablematch.solvers.solving import solve
from stablematch.support.errors import MarketError
from stablematch.support.words import counted, did_you_mean, listed, ordinal, quoted, shown

Reason = Literal["not-listed", "no-seats", "full", "tie-break"]

_FACING = {"proposers": "receivers", "receivers": "proposers"}
_MATCHINGS = {
    "proposers": "the stable matching that is best for the proposers",
    "receivers": "the stable matching that is best for the receivers",
    "egalitarian": "the stable matching with the least sum of ranks",
    "minimum-regret": "the stable matching whose worst rank is least",
}
_METHODS = {"order": "the order of writing", "lottery": "a lottery", "lotteries": "a lottery for each list"}


@dataclass(frozen=True)
class Choice:
    """Someone on the person's list, with the rank that the person gave."""

    name: Any
    rank: int

    def __str__(self) -> str:
        return f"{shown(self.name)} ({ordinal(self.rank)} on your list)"


@dataclass(frozen=True)
class Refusal(Choice):
    """A choice that the person did not get. Both ranks here are on that choice's own list."""

    reason: Reason
    seats: int
    cutoff: int | None  # the rank of the last one whom it took, if it is full and lists the person
    your_rank: int | None  # None if it does not list the person

    def __str__(self) -> str:
        return f"{super().__str__()} {self._why()}."

    def _why(self) -> str:
        if self.reason == "no-seats":
            return "has no seats"
        if self.cutoff is None or self.your_rank is None:
            return "did not list you"
        cutoff, you = ordinal(self.cutoff), ordinal(self.your_rank)
        if self.seats == 1:
            taken = f"is matched with someone they ranked {cutoff}"
        else:
            taken = f"is full: the last of {self.seats:,} seats went to someone they ranked {cutoff}"
        if self.reason == "tie-break":
            return f"{taken}. They ranked you {you} too, and the tie-break went against you"
        return f"{taken}. They ranked you {you}"


@dataclass(frozen=True)
class Explanation:
    """`str()` gives it in plain words, addressed to the person. Ranks are those that people gave."""

    who: Any
    side: str  # "proposers" or "receivers"
    optimal: str  # which stable matching is explained
    seats: int
    partners: tuple[Choice, ...]
    better_choices: tuple[Refusal, ...]
    tied_choices: tuple[Choice, ...]  # as good as the last partner, but put behind by the tie-break
    best: tuple[Choice, ...]  # the partners in the person's best stable matching
    worst: tuple[Choice, ...]
    ties: TieBreak | None

    def __str__(self) -> str:
        paragraphs = (self._result(), self._refusals(), self._range(), self._basis())
        return "\n\n".join(filter(None, map("\n".join, paragraphs)))

    def _result(self) -> Iterator[str]:
        who = shown(self.who)
        if self.seats == 0:
            yield f"{who}, you have no seats, so you are unmatched."
        elif not self.partners:
            yield f"{who}, you are unmatched." + " Your list is empty." * (not self.better_choices)
        elif self.seats == 1:
            yield f"{who}, you are matched with {self.partners[0]}."
        else:
            yield f"{who}, you filled {len(self.partners):,} of your {counted(self.seats, 'seat')}:"
            yield from _bullets(self.partners)
        if self.tied_choices:
            others, last = listed([shown(c.name) for c in self.tied_choices]), shown(self.partners[-1].name)
            yield f"You ranked {others} equally with {last}, and the tie-break put {last} ahead."

    def _refusals(self) -> Iterator[str]:
        if not self.better_choices:
            return
        if len(self.partners) < self.seats:
            yield "Why not the others on your list:" if self.partners else "Why not those on your list:"
        else:
            yield f"Why not the others ahead of {shown(self.partners[-1].name)}:"
        yield from _bullets(self.better_choices)

    def _range(self) -> Iterator[str]:
        every = "every stable matching" + " under this tie-break" * (self.ties is not None)
        if not self.partners:
            yield f"You are unmatched in {every}."
        elif self.best == self.worst:
            yield f"You have the same {'partner' if len(self.partners) == 1 else 'partners'} in {every}."
        elif self.seats == 1:
            yield f"Over {every}, your best partner is {self.best[0]} and your worst is {self.worst[0]}."
        else:
            yield f"Over {every}, your best partners are:"
            yield from _bullets(self.best)
            yield "and your worst are:"
            yield from _bullets(self.worst)

    def _basis(self) -> Iterator[str]:
        yield "A matching is stable when no two would both rather be together than keep what they have."
        yield f"This result is from {_MATCHINGS[self.optimal]}."
        if self.ties:
            seed = "" if self.ties.seed is None else f" (seed {self.ties.seed})"
            yield f"Ties were broken by {_METHODS[self.ties.method]}{seed}."
            yield "Another tie-break could give another result. The ranks shown are those that people gave."


def explain(market: Market, *, who: Any, side: str | None = None, optimal: str = "proposers") -> Explanation:
    """What `who` gets from `solve(market, optimal=optimal)`, why not better, and their best and worst.

    `side` is "proposers" or "receivers", and is needed only for a name that is on both.
    """
    tables = strict_tables_of(market)
    side, person = _find_person(tables, who, side)
    matching = solve(market, optimal=optimal)
    best, worst = (matching if s == optimal else solve(market, optimal=s) for s in (side, _FACING[side]))
    view = _View(tables, side, person)
    held, seats = view.held(matching), view.own_seats
    # With a free seat, everyone listed is wanted; otherwise only those ahead of the last partner.
    wanted = len(view.choices) if len(held) < seats else max(held, default=0)
    last_rank = view.choices[held[-1]].rank if held and len(held) == seats else None
    return Explanation(
        who=view.own.names[person],
        side=side,
        optimal=optimal,
        seats=seats,
        partners=view.partners(matching),
        better_choices=view.refusals(matching, sorted(set(range(wanted)) - set(held))),
        tied_choices=tuple(choice for choice in view.choices[wanted + 1 :] if choice.rank == last_rank),
        best=view.partners(best),
        worst=view.partners(worst),
        ties=tables.tie_break,
    )


def _find_person(tables: Tables, who: Any, side: str | None) -> tuple[str, int]:
    everyone = {"proposers": tables.proposers.roster, "receivers": tables.receivers.roster}
    if side not in (None, "proposers", "receivers", "proposer", "receiver"):
        raise MarketError(f"The side is {quoted(side)}. Use proposers or receivers.")
    rosters = {name: roster for name, roster in everyone.items() if name.startswith(side or "")}
    names = [name for roster in rosters.values() for name in roster.names]
    if isinstance(who, str):
        fitting = Directory(name for name in names if isinstance(name, str)).fitting(who)
        if len(fitting) > 1:
            raise MarketError(f"{quoted(who)} could be {listed([*map(quoted, fitting)])}. Spell it exactly.")
        who = fitting[0] if fitting else who
    found = [(name, person) for name, roster in rosters.items() if (person := roster.find(who)) is not None]
    if len(found) > 1:
        raise MarketError(
            f"{quoted(who)} is both a proposer and a receiver. Add --side proposers or --side receivers "
            '(in Python, side="proposers").'
        )
    if found:
        return found[0]
    for name, roster in everyone.items():
        if roster.find(who) is not None:
            raise MarketError(
                f"{quoted(who)} is a {name[:-1]}, not a {_FACING[name][:-1]}. Leave out the side."
            )
    where = f"among the {next(iter(rosters))}" if side else "in this market"
    known = f" Use a name such as {quoted(names[0])}." if names else ""
    raise MarketError(f"{quoted(who)} is not {where}.{did_you_mean(who, names) or known}")


class _View:
    """The market as one person sees it, the same for both sides. A `position` is in that person's list."""

    def __init__(self, tables: Tables, side: str, person: int) -> None:
        self.person, self.proposes = person, side == "proposers"
        sides = [(tables.proposers, [1] * len(tables.proposers)), (tables.receivers, tables.capacities)]
        (self.own, seats), (self.facing, self.facing_seats) = sides if self.proposes else sides[::-1]
        self.own_seats = seats[person]
        entries = slice(*self.own.offsets[person : person + 2])
        self.listed: list[int] = self.own.targets[entries].tolist()
        ranks = self.own.given_ranks[entries].tolist()
        self.choices = [Choice(self.facing.names[x], k) for x, k in zip(self.listed, ranks, strict=True)]

    def held(self, matching: Matching) -> list[int]:
        """The positions of the person's partners."""
        partner = partners_of(matching)
        if self.proposes:
            return [at for at, other in enumerate(self.listed) if partner[self.person] == other]
        return [at for at, other in enumerate(self.listed) if partner[other] == self.person]

    def partners(self, matching: Matching) -> tuple[Choice, ...]:
        return tuple(self.choices[position] for position in self.held(matching))

    def refusals(self, matching: Matching, positions: list[int]) -> tuple[Refusal, ...]:
        facing, partner = self.facing, partners_of(matching)
        proposers, receivers = (
            (facing.targets, facing.owners) if self.proposes else (facing.owners, facing.targets)
        )
        cutoffs = _last_ranks(facing, np.flatnonzero(partner[proposers] == receivers))
        own_ranks = _last_ranks(facing, np.flatnonzero(facing.targets == self.person))
        refusals = []
        for position in positions:
            choice, other = self.choices[position], self.listed[position]
            seats, rank = self.facing_seats[other], own_ranks[other] or None
            cutoff = cutoffs[other] if seats and rank else None
            refusals.append(
                Refusal(choice.name, choice.rank, _reason(seats, cutoff, rank), seats, cutoff, rank)
            )
        return tuple(refusals)


def _reason(seats: int, cutoff: int | None, rank: int | None) -> Reason:
    if seats == 0:
        return "no-seats"
    if rank is None:
        return "not-listed"
    return "tie-break" if rank == cutoff else "full"  # the matching is stable, so it can only be full


def _last_ranks(side: Side, entries: Integers) -> list[int]:
    """For each person, the worst rank that they gave among these entries, or 0."""
    ranks = np.zeros(len(side), np.int64)
    np.maximum.at(ranks, side.owners[entries], side.given_ranks[entries])
    return list(ranks.tolist())


def _bullets(choices: tuple[Choice, ...]) -> Iterator[str]:
    return (f"  - {choice}" for choice in choices)
