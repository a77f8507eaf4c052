"""What stays true while `projects.py` runs. The letters are those of `projects_laws.py`.

`g` is an entry of the supervisors' lists.
"""

from itertools import compress
from typing import Any

from stablematch.core.projects_laws import (
    NOBODY,
    Allocation,
    Lists,
    State,
    best_for_every_student,
    can_propose,
    holds_only_choices,
    is_well_formed,
    is_within_limits,
    load_of,
    supervisor_of,
)


def is_cut_off(lists: Lists, state: State, x: int) -> bool:
    return x >= state.project_cutoff[lists.pairs.project[x]] or is_cut_off_by_supervisor(lists, state, x)


def is_cut_off_by_supervisor(lists: Lists, state: State, x: int) -> bool:
    return lists.pairs.rank[x] >= state.supervisor_cutoff[supervisor_of(lists, x)]


# True before and after each proposal


def positions_are_in_range(lists: Lists, state: State) -> bool:
    """Every choice and cut-off is within its own list."""
    projects, supervisors = lists.projects, lists.supervisors
    return (
        is_well_formed(lists, state)
        and len(state.supervised) == len(supervisors.student)
        and len(state.project_cutoff) == len(projects.first)
        and len(state.supervisor_cutoff) == len(state.load) == len(supervisors.first)
        and all(
            projects.first[j] <= state.project_cutoff[j] <= projects.end[j]
            for j in range(len(projects.first))
        )
        and all(
            supervisors.first[r] <= state.supervisor_cutoff[r] <= supervisors.end[r]
            for r in range(len(supervisors.first))
        )
    )


def students_hold_only_their_choice(lists: Lists, state: State) -> bool:
    """T1: nobody has two projects."""
    return holds_only_choices(lists, state)


def is_held_at_rank(lists: Lists, state: State, s: int, g: int) -> bool:
    students = lists.students
    return (
        0 <= s < len(students.first)
        and state.choice[s] < students.end[s]
        and state.held[students.pair[state.choice[s]]] == 1
        and lists.pairs.rank[students.pair[state.choice[s]]] == g
    )


def supervisors_hold_their_projects_students(lists: Lists, state: State) -> bool:
    """T1: a supervisor's students are those of its projects."""
    held, supervised = state.held, state.supervised
    return all(supervised[lists.pairs.rank[x]] == 1 for x in compress(range(len(held)), held)) and all(
        is_held_at_rank(lists, state, lists.supervisors.student[g], g)
        for g in compress(range(len(supervised)), supervised)
    )


def counts_are_true_and_within_limits(lists: Lists, state: State) -> bool:
    """T1: the counts are true, and no project or supervisor has too many students."""
    return is_within_limits(lists, state) and all(
        state.load[r] == load_of(lists, state, r) for r in range(len(lists.supervisors.first))
    )


def nobody_held_is_cut_off(lists: Lists, state: State) -> bool:
    """T2: projects and supervisors hold only students who are better than all whom they have cut off."""
    return all(not is_cut_off(lists, state, x) for x in compress(range(len(state.held)), state.held))


def better_choices_are_cut_off(lists: Lists, state: State) -> bool:
    """T3: a student passes over a project only when he is cut off from it."""
    pairs = lists.pairs
    return all(
        pairs.choice[x] >= state.choice[pairs.student[x]] or is_cut_off(lists, state, x)
        for x in range(len(pairs.student))
    )


def only_the_full_cut_off(lists: Lists, state: State) -> bool:
    """T2: a supervisor that has cut a student off is full. So is a project, unless its supervisor has too."""
    project, supervisors = lists.pairs.project, lists.supervisors
    return all(
        state.supervisor_cutoff[r] == supervisors.end[r] or state.load[r] == supervisors.limit[r]
        for r in range(len(supervisors.first))
    ) and all(
        x < state.project_cutoff[project[x]]
        or state.filled[project[x]] == lists.projects.capacity[project[x]]
        or is_cut_off_by_supervisor(lists, state, x)
        for x in range(len(project))
    )


def nobody_passes_a_stable_project(lists: Lists, state: State, other: Allocation) -> bool:
    """T8: no student is refused a project that he has in any stable allocation."""
    return best_for_every_student(lists, state, other)


def whoever_can_propose_is_waiting(lists: Lists, state: State, waiting: list[int]) -> bool:
    """The waiting list holds everyone who can propose. It may hold others."""
    people, listed = len(lists.students.first), set(waiting)
    return all(0 <= s < people for s in waiting) and all(
        s in listed or not can_propose(lists, state, s) for s in range(people)
    )


# One proposal: the state before it is OLD.state


def student_can_propose(lists: Lists, state: State, s: int) -> bool:
    """Only a student with no project and a choice left proposes."""
    return 0 <= s < len(lists.students.first) and can_propose(lists, state, s)


def only_the_refused_student_moves_down(lists: Lists, state: State, result: int, OLD: Any) -> bool:
    """T3: the student who is refused moves to his next choice, and nobody else moves."""
    was, now = OLD.state.choice, state.choice
    return (
        (result == NOBODY or 0 <= result < len(lists.students.first))
        and all(now[i] == was[i] + (1 if i == result else 0) for i in range(len(now)))
        and sum(now) == sum(was) + (0 if result == NOBODY else 1)
    )


def only_the_refused_student_is_freed(lists: Lists, state: State, s: int, result: int, OLD: Any) -> bool:
    """The proposer is held, and everyone else is held or free as before, but for the one who is refused."""
    return all(
        i == result or can_propose(lists, state, i) == (i != s and can_propose(lists, OLD.state, i))
        for i in range(len(lists.students.first))
    )
