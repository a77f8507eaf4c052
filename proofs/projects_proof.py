"""What the solvers need to be told about `core/projects.py`, and a corollary. None of it is assumed."""

from typing import Any

from proofs import lemmas
from proofs.marks import before, lemma
from stablematch.core import projects_invariants as kept
from stablematch.core import projects_laws as law
from stablematch.core.projects import loop_invariant, step
from stablematch.core.projects_laws import Allocation, Lists, State

# Sums over a supervisor's projects


@lemma
def zeros_sum_to_zero(terms: list[int], low: int, high: int) -> bool:
    if high > 0:
        zeros_sum_to_zero(terms, low, high - 1)
    return not (low >= 0 and all(terms[i] == 0 for i in range(low, high))) or sum(terms[low:high]) == 0


def differ_at_most_at(was: list[int], now: list[int], a: int, b: int, low: int, high: int) -> bool:
    return all(i == a or now[i] == was[i] or i == b for i in range(low, high))


def rise(was: list[int], now: list[int], at: int, low: int, high: int) -> int:
    return now[at] - was[at] if low <= at < high else 0


@lemma
def sum_follows_two_terms(was: list[int], now: list[int], a: int, b: int, low: int, high: int) -> bool:
    if high > 0:
        sum_follows_two_terms(was, now, a, b, low, high - 1)
    return not (low >= 0 and differ_at_most_at(was, now, a, b, low, high)) or (
        sum(now[low:high]) - sum(was[low:high])
        == rise(was, now, a, low, high) + (0 if a == b else rise(was, now, b, low, high))
    )


@lemma
def sum_keeps_a_lead(small: list[int], large: list[int], at: int, low: int, high: int) -> bool:
    if high > 0:
        sum_keeps_a_lead(small, large, at, low, high - 1)
    return not (low >= 0 and all(small[i] <= large[i] for i in range(low, high))) or (
        sum(small[low:high]) + rise(small, large, at, low, high) <= sum(large[low:high])
    )


# Counting


@before(loop_invariant, kept.counts_are_true_and_within_limits)
def counts_start_at_zero(lists: Lists, state: State) -> None:
    projects, offers = lists.projects, lists.supervisors.offers
    for j in range(len(projects.first)):
        lemmas.empty_set_counts_zero(state.held, projects.first[j], projects.end[j])
    for r in range(len(offers.first)):
        zeros_sum_to_zero(state.filled, offers.first[r], offers.end[r])


@before(step, kept.counts_are_true_and_within_limits)
def one_pair_comes_and_one_may_go(lists: Lists, state: State, s: int, result: int, OLD: Any) -> None:
    projects, offers, project = lists.projects, lists.supervisors.offers, lists.pairs.project
    new = lists.students.pair[OLD.state.choice[s]]
    gone = lists.students.pair[OLD.state.choice[result]]
    for j in range(len(projects.first)):
        first, end = projects.first[j], projects.end[j]
        lemmas.count_follows_two_flags(OLD.state.held, state.held, new, gone, first, end)
    for r in range(len(offers.first)):
        first, end = offers.first[r], offers.end[r]
        sum_follows_two_terms(OLD.state.filled, state.filled, project[new], project[gone], first, end)


@before(step, kept.only_the_refused_student_moves_down)
def the_count_grows_by_one(state: State, result: int, OLD: Any) -> None:
    lemmas.sum_follows_one_term(OLD.state.choice, state.choice, result, len(state.choice))


@before(loop_invariant, law.work_left)
def no_choice_passes_the_end(lists: Lists, state: State) -> None:
    lemmas.sums_are_monotone(state.choice, list(lists.students.end), len(state.choice))


# Optimality


def is_ahead(lists: Lists, state: Allocation, other: Allocation) -> bool:
    """Every student who is held likes his project at least as much as the one that he has in `other`."""
    pairs = lists.pairs
    return all(
        state.held[y] != 1 or pairs.choice[y] <= other.choice[pairs.student[y]]
        for y in range(len(state.held))
    )


def are_comparable(lists: Lists, state: Allocation, other: Allocation) -> bool:
    return (
        law.tables_have_matching_sizes(lists)
        and law.lists_agree(lists)
        and law.is_well_formed(lists, state)
        and law.is_within_limits(lists, state)
        and law.is_stable(lists, other)
        and is_ahead(lists, state, other)
    )


def holds_better_than(lists: Lists, state: Allocation, other: Allocation, x: int, j: int) -> bool:
    """The supervisor of j has x in `other`, and prefers all whom j holds in `state`."""
    pairs, projects = lists.pairs, lists.projects
    return (
        are_comparable(lists, state, other)
        and 0 <= x < len(pairs.student)
        and other.held[x] == 1
        and 0 <= j < len(projects.first)
        and projects.supervisor[j] == law.supervisor_of(lists, x)
        and all(
            state.held[y] != 1 or pairs.rank[y] < pairs.rank[x]
            for y in range(projects.first[j], projects.end[j])
        )
    )


@lemma
def other_fills_it_as_well(lists: Lists, state: Allocation, other: Allocation, x: int, j: int) -> bool:
    """Anyone whom j holds, but lacks in `other`, would block there unless j is full and is not that of x."""
    pairs, first, end = lists.pairs, lists.projects.first[j], lists.projects.end[j]
    if holds_better_than(lists, state, other, x, j):
        for y in range(first, end):
            if state.held[y] == 1 and other.held[y] != 1:
                assert pairs.choice[y] < other.choice[pairs.student[y]]
                assert other.filled[j] == lists.projects.capacity[j] and pairs.project[x] != j
    lemmas.subset_is_no_larger(state.held, other.held, first, end)
    return (
        not holds_better_than(lists, state, other, x, j)
        or state.filled[j] + (1 if lists.pairs.project[x] == j else 0) <= other.filled[j]
    )


def is_a_stable_pair(lists: Lists, state: State, other: Allocation, x: int) -> bool:
    return (
        are_comparable(lists, state, other)
        and kept.counts_are_true_and_within_limits(lists, state)
        and kept.nobody_held_is_cut_off(lists, state)
        and kept.only_the_full_cut_off(lists, state)
        and 0 <= x < len(lists.pairs.student)
        and other.held[x] == 1
    )


@lemma
def no_stable_pair_is_cut_off(lists: Lists, state: State, other: Allocation, x: int) -> bool:
    """Whoever cut it off is full of better students, so in `other` it would have one too many."""
    own, r, offers = lists.pairs.project[x], law.supervisor_of(lists, x), lists.supervisors.offers
    if is_a_stable_pair(lists, state, other, x):
        if kept.is_cut_off(lists, state, x):
            other_fills_it_as_well(lists, state, other, x, own)
            assert state.filled[own] < other.filled[own]
        if kept.is_cut_off_by_supervisor(lists, state, x):
            for j in range(offers.first[r], offers.end[r]):
                other_fills_it_as_well(lists, state, other, x, j)
                assert state.filled[j] <= other.filled[j]
            sum_keeps_a_lead(state.filled, other.filled, own, offers.first[r], offers.end[r])
    return not is_a_stable_pair(lists, state, other, x) or not kept.is_cut_off(lists, state, x)


@before(step, kept.nobody_passes_a_stable_project)
def the_refused_pair_is_cut_off(lists: Lists, state: State, other: Allocation, result: int, OLD: Any) -> None:
    gone = lists.students.pair[OLD.state.choice[result]]
    if law.is_stable(lists, other) and result != law.NOBODY:
        assert is_ahead(lists, state, other)
        no_stable_pair_is_cut_off(lists, state, other, gone)
        assert other.held[gone] != 1


# A corollary


@lemma
def order_is_irrelevant(lists: Lists, one: Allocation, another: Allocation, s: int) -> bool:
    """T8: any two results are the same, whatever the order of proposals."""
    return (
        not (
            law.allocation_is_stable(lists, one)
            and law.allocation_is_stable(lists, another)
            and law.best_for_every_student(lists, one, another)
            and law.best_for_every_student(lists, another, one)
            and 0 <= s < len(lists.students.first)
        )
        or one.choice[s] == another.choice[s]
    )
