"""What the solvers need to be told about `core/judge.py`. None of it is assumed."""

from collections.abc import Sequence

from proofs.marks import before, invariant, lemma
from stablematch.core import judge_laws as law
from stablematch.core import judge_steps as step
from stablematch.core.judge import above_both_bars, bar, bars, grouped
from stablematch.core.judge_laws import Given, Pairs


def counted(own: Sequence[int], x: int, done: int) -> int:
    return sum(1 for y in own[:done] if y == x)


@lemma
def count_starts_at_zero(own: Sequence[int], x: int) -> bool:
    return counted(own, x, 0) == 0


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


# bar


@invariant(bar)
def unseen_are_not_above(side: Given, partners: Sequence[int], unseen: set[int], first: int, k: int) -> bool:
    return (
        bool(unseen)
        and all(y in partners for y in unseen)
        and all(side.target[j] not in unseen for j in range(first, k))
        and all(y in unseen or any(side.target[j] == y for j in range(first, k)) for y in partners)
    )


# bars


@invariant(bars)
def bars_so_far(side: Given, groups: list[list[int]], ties_too: bool, found: list[int], x: int) -> bool:
    return (
        len(found) == x
        and all(step.invalid_just_if_unacceptable(side, y, groups[y], found[y]) for y in range(x))
        and all(step.bar_divides_the_list(side, y, groups[y], ties_too, found[y]) for y in range(x))
    )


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
