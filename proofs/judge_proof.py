"""What the solvers need to be told about `core/judge.py`. None of it is assumed."""

from collections.abc import Sequence

from proofs.marks import before, invariant, lemma
from stablematch.core import judge_laws as law
from stablematch.core import judge_steps as step
from stablematch.core.judge import above_both_bars, bar, bars, examine, grouped, judge
from stablematch.core.judge_laws import Findings, Given, Pairs
from stablematch.core.judge_steps import INVALID

NAME_INNER_QUANTIFIERS = 1  # the definitions nest them four deep


def counted(own: Sequence[int], x: int, done: int) -> int:
    return sum(1 for y in own[:done] if y == x)


@lemma
def count_takes_one_more(own: Sequence[int], x: int, done: int) -> bool:
    return counted(own, x, done) == (
        0 if done <= 0 else counted(own, x, done - 1) + (1 if own[done - 1] == x else 0)
    )


# grouped


@invariant(grouped)
def groups_so_far(groups: list[list[int]], own: Sequence[int], partner: Sequence[int], done: int) -> bool:
    return step.hold_the_first(groups, own, partner, done)


@before(grouped, groups_so_far)
def one_group_grows(quota: Sequence[int], own: Sequence[int], done: int) -> None:
    for x in range(len(quota)):
        count_takes_one_more(own, x, done)


@before(grouped, groups_so_far)
def a_repeat_is_of_the_newest(
    groups: list[list[int]], own: Sequence[int], partner: Sequence[int], done: int
) -> None:
    for x in range(len(groups)):
        if done > 0 and step.has_no_repeat(groups[x]):
            assert step.repeats_no_pair(own, partner, x, done - 1)
            assert step.repeats_no_pair(own, partner, x, done)
        if done > 0 and step.repeats_no_pair(own, partner, x, done):
            assert step.repeats_no_pair(own, partner, x, done - 1)
            assert step.has_no_repeat(groups[x])


# bar


@invariant(bar)
def unseen_are_not_above(side: Given, partners: Sequence[int], unseen: set[int], first: int, k: int) -> bool:
    return (
        any(y in unseen for y in partners)
        and all(y in partners for y in unseen)
        and all(side.target[j] not in unseen for j in range(first, k))
        and all(y in unseen or any(side.target[j] == y for j in range(first, k)) for y in partners)
    )


# bars


@before(bars, step.invalid_just_if_not_accepted)
def each_pair_is_in_one_group(
    side: Given, own: Sequence[int], partner: Sequence[int], groups: list[list[int]], result: list[int]
) -> None:
    if INVALID not in result:
        for i in range(len(own)):
            assert result[own[i]] != INVALID
            assert law.lists(side, own[i], partner[i])
            for h in range(i):
                assert own[h] != own[i] or partner[h] != partner[i]
        for x in range(len(side.quota)):
            assert result[x] != INVALID
            assert law.taken(own, x) <= side.quota[x]
    if law.accepts(side, own, partner):
        for x in range(len(side.quota)):
            assert step.repeats_no_pair(own, partner, x, len(own))
            assert all(law.lists(side, x, y) for y in groups[x])
            assert result[x] != INVALID


@before(bars, step.bars_divide_the_lists)
def to_be_in_the_group_is_to_be_together(
    side: Given,
    own: Sequence[int],
    partner: Sequence[int],
    ties_too: bool,
    groups: list[list[int]],
    result: list[int],
) -> None:
    for x in range(len(side.quota)):
        if result[x] != INVALID:
            for k in range(side.first[x], side.end[x]):
                if k < result[x]:
                    assert law.wants(side, own, partner, x, k, ties_too)
                if k >= result[x]:
                    assert not law.wants(side, own, partner, x, k, ties_too)


# above_both_bars


def is_suitor(proposers: Given, his: Sequence[int], suitors: list[dict[int, int]], p: int, r: int) -> bool:
    return proposers.first[p] <= suitors[r][p] < his[p] and proposers.target[suitors[r][p]] == r


def is_noted(proposers: Given, suitors: list[dict[int, int]], p: int, e: int) -> bool:
    r = proposers.target[e]
    return p in suitors[r] and suitors[r][p] == e


@invariant(above_both_bars)
def earlier_proposers_are_noted(
    proposers: Given, his: Sequence[int], suitors: list[dict[int, int]], p: int
) -> bool:
    return all(
        q not in suitors[r] or is_suitor(proposers, his, suitors, q, r)
        for r in range(len(suitors))
        for q in range(len(his))
    ) and all(is_noted(proposers, suitors, q, e) for q in range(p) for e in range(proposers.first[q], his[q]))


@invariant(above_both_bars)
def earlier_entries_are_noted(
    proposers: Given, his: Sequence[int], suitors: list[dict[int, int]], p: int, e: int
) -> bool:
    return earlier_proposers_are_noted(proposers, his, suitors, p) and all(
        is_noted(proposers, suitors, p, k) for k in range(proposers.first[p], e)
    )


@invariant(above_both_bars)
def earlier_pairs_are_gone(
    proposers: Given, pairs: Pairs, his: Sequence[int], suitors: list[dict[int, int]], done: int
) -> bool:
    return (
        earlier_proposers_are_noted(proposers, his, suitors, 0)
        and all(pairs.proposer[i] not in suitors[pairs.receiver[i]] for i in range(done))
        and all(
            is_noted(proposers, suitors, p, e)
            or law.are_together(pairs.proposer, pairs.receiver, p, proposers.target[e])
            for p in range(len(his))
            for e in range(proposers.first[p], his[p])
        )
    )


# examine


@before(examine, step.reports_those_who_both_want)
def above_the_bar_is_wanted(
    proposers: Given,
    receivers: Given,
    pairs: Pairs,
    his_ties: bool,
    her_ties: bool,
    his: list[int],
    hers: list[int],
    found: set[int],
    blocking: list[int],
) -> None:
    for p in range(len(proposers.quota)):
        for e in range(proposers.first[p], proposers.end[p]):
            r = proposers.target[e]
            assert his[p] != INVALID and hers[r] != INVALID
            if e in found:
                assert e in blocking
                assert law.both_want(proposers, receivers, pairs, p, e, his_ties, her_ties)
            if e not in found:
                assert e not in blocking
                assert not law.both_want(proposers, receivers, pairs, p, e, his_ties, her_ties)


# judge


@before(judge, law.stable_means_stable)
def the_first_reported_blocks(
    proposers: Given, receivers: Given, pairs: Pairs, stability: int, result: Findings
) -> None:
    if len(result.blocking) > 0:
        e = result.blocking[0]
        assert e in result.blocking
        for p in range(len(proposers.quota)):
            if proposers.first[p] <= e < proposers.end[p]:
                assert law.blocks(proposers, receivers, pairs, stability, p, e)
