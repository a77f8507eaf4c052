"""What each helper of the judge needs and promises. These are steps of the proof, and need not be trusted."""

from collections.abc import Sequence
from dataclasses import dataclass

from stablematch.core import judge_laws as law
from stablematch.core.judge_laws import Findings, Given, Pairs

INVALID = -1


# grouped


def pairs_fit(quota: Sequence[int], own: Sequence[int], partner: Sequence[int]) -> bool:
    """Each pair has both its members, and the first is somebody."""
    return len(own) == len(partner) and law.are_among(own, len(quota))


def has_no_repeat(group: Sequence[int]) -> bool:
    return all(group[h] != group[i] for i in range(len(group)) for h in range(i))


def repeats_no_pair(own: Sequence[int], partner: Sequence[int], x: int, done: int) -> bool:
    return all(
        not (own[h] == own[i] == x and partner[h] == partner[i]) for i in range(done) for h in range(i)
    )


def hold_the_first(groups: list[list[int]], own: Sequence[int], partner: Sequence[int], done: int) -> bool:
    people = len(groups)
    return (
        all(len(groups[x]) == sum(1 for y in own[:done] if y == x) for x in range(people))
        and all(partner[i] in groups[own[i]] for i in range(done))
        and all(
            any(own[i] == x and partner[i] == y for i in range(done))
            for x in range(people)
            for y in groups[x]
        )
        and all(has_no_repeat(groups[x]) == repeats_no_pair(own, partner, x, done) for x in range(people))
    )


def groups_are_the_partners(
    quota: Sequence[int], own: Sequence[int], partner: Sequence[int], result: list[list[int]]
) -> bool:
    """Each group is one person's partners, as often as the pairs give them."""
    return len(result) == len(quota) and hold_the_first(result, own, partner, len(own))


# bar


def person_exists(side: Given, x: int) -> bool:
    """The lists are laid out, and one of them is x's."""
    return law.is_laid_out(side) and 0 <= x < len(side.quota)


def invalid_just_if_unacceptable(side: Given, x: int, partners: Sequence[int], result: int) -> bool:
    """There is a bar exactly when x can have these partners."""
    return (result != INVALID) == (
        len(partners) <= side.quota[x]
        and has_no_repeat(partners)
        and all(law.lists(side, x, y) for y in partners)
    )


def bar_divides_the_list(side: Given, x: int, partners: Sequence[int], ties_too: bool, result: int) -> bool:
    """x wants exactly the entries before the bar."""
    first, end, rank = side.first[x], side.end[x], side.rank
    return (result == INVALID or first <= result <= end) and all(
        result == INVALID
        or (k < result)
        == (
            len(partners) < side.quota[x]
            or any(
                (rank[k] < rank[j] or (ties_too and rank[k] == rank[j])) and side.target[j] in partners
                for j in range(first, end)
            )
        )
        for k in range(first, end)
    )


# bars


def side_and_pairs_fit(side: Given, own: Sequence[int], partner: Sequence[int]) -> bool:
    """The lists are laid out, and each pair has a member on this side."""
    return law.is_laid_out(side) and pairs_fit(side.quota, own, partner)


def invalid_just_if_not_accepted(
    side: Given, own: Sequence[int], partner: Sequence[int], result: list[int]
) -> bool:
    """Everyone has a bar exactly when this side accepts the pairs."""
    return len(result) == len(side.quota) and (INVALID not in result) == law.accepts(side, own, partner)


def bars_divide_the_lists(
    side: Given, own: Sequence[int], partner: Sequence[int], ties_too: bool, result: list[int]
) -> bool:
    """Each person wants exactly the entries before their bar."""
    return all(
        result[x] == INVALID or side.first[x] <= result[x] <= side.end[x] for x in range(len(result))
    ) and all(
        result[x] == INVALID or (k < result[x]) == law.wants(side, own, partner, x, k, ties_too)
        for x in range(len(result))
        for k in range(side.first[x], side.end[x])
    )


# above_both_bars


def are_within_lists(side: Given, bars: Sequence[int]) -> bool:
    return len(bars) == len(side.quota) and all(
        side.first[x] <= bars[x] <= side.end[x] for x in range(len(side.quota))
    )


def bars_and_pairs_fit(
    proposers: Given, receivers: Given, pairs: Pairs, his: Sequence[int], hers: Sequence[int]
) -> bool:
    """The pairs name people, and each bar is within its list."""
    return (
        law.lists_are_well_formed(proposers, receivers)
        and law.are_in_range(pairs, len(proposers.quota), len(receivers.quota))
        and are_within_lists(proposers, his)
        and are_within_lists(receivers, hers)
    )


def is_apart_and_wanted(receivers: Given, pairs: Pairs, hers: Sequence[int], p: int, r: int) -> bool:
    return not law.are_together(pairs.proposer, pairs.receiver, p, r) and any(
        receivers.target[f] == p for f in range(receivers.first[r], hers[r])
    )


def finds_just_those_above_both(
    proposers: Given,
    receivers: Given,
    pairs: Pairs,
    his: Sequence[int],
    hers: Sequence[int],
    result: set[int],
) -> bool:
    """They are the entries of the pairs who are apart, and above each other's bar."""
    first, end, people = proposers.first, proposers.end, len(proposers.quota)
    return all(any(first[p] <= e < end[p] for p in range(people)) for e in result) and all(
        (e in result) == (e < his[p] and is_apart_and_wanted(receivers, pairs, hers, p, proposers.target[e]))
        for p in range(people)
        for e in range(first[p], end[p])
    )


# examine


def reports_those_who_both_want(
    proposers: Given, receivers: Given, pairs: Pairs, his_ties: bool, her_ties: bool, result: Findings
) -> bool:
    """It reports exactly the pairs who are apart and want each other, and is stable if there are none."""
    return (
        result.stable == (result.valid and len(result.blocking) == 0)
        and law.are_entries(proposers, result.blocking)
        and all(
            (e in result.blocking)
            == (result.valid and law.both_want(proposers, receivers, pairs, p, e, his_ties, her_ties))
            for p in range(len(proposers.quota))
            for e in range(proposers.first[p], proposers.end[p])
        )
    )


# loads, in judge_projects.py


@dataclass(frozen=True, slots=True)
class Loads:
    free: list[int]  # the places left, which is negative if too many are taken
    worst: list[int]  # the highest rank among the students held, or 0 if that is higher


def count_the_first(
    quota: Sequence[int],
    own: Sequence[int],
    rank: Sequence[int],
    free: list[int],
    worst: list[int],
    done: int,
) -> bool:
    people = len(quota)
    return (
        len(free) == len(worst) == people
        and all(free[x] == quota[x] - sum(1 for y in own[:done] if y == x) for x in range(people))
        and all(rank[i] <= worst[own[i]] for i in range(done))
        and all(
            worst[x] == 0 or any(own[i] == x and rank[i] == worst[x] for i in range(done))
            for x in range(people)
        )
    )


def loads_are_true(quota: Sequence[int], own: Sequence[int], partner: Sequence[int], result: Loads) -> bool:
    """They are as `Loads` says."""
    return count_the_first(quota, own, partner, result.free, result.worst, len(own))


# once_each, in judge_roommates.py


def keeps_those_of_the_first(people: Given, entries: Sequence[int], result: list[int]) -> bool:
    """They are the entries that name someone who comes after their owner."""
    return law.are_entries(people, result) and all(
        (e in result) == (e in entries and x < people.target[e])
        for x in range(len(people.quota))
        for e in range(people.first[x], people.end[x])
    )
