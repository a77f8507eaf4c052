"""Deferred acceptance with a limit over each supervisor's projects (Abraham, Irving and Manlove, 2007)."""

from stablematch.core import projects_invariants as kept
from stablematch.core import projects_laws as law
from stablematch.core.contracts import (
    Order,
    costly,
    ensure,
    ghost,
    keeps,
    loop_head,
    remember_state,
    require,
    unchecked,
)
from stablematch.core.projects_laws import NOBODY, Lists, State


def start(lists: Lists) -> State:
    return State(
        choice=list(lists.students.first),
        held=bytearray(len(lists.pairs.student)),
        filled=[0] * len(lists.projects.first),
        supervised=bytearray(len(lists.supervisors.student)),
        load=[0] * len(lists.supervisors.first),
        project_cutoff=list(lists.projects.end),
        supervisor_cutoff=list(lists.supervisors.end),
    )


@remember_state
@ghost(require, law.tables_have_matching_sizes)
@ghost(require, law.lists_agree)
@keeps(kept.positions_are_in_range)
@keeps(kept.students_hold_only_their_choice)
@keeps(kept.supervisors_hold_their_projects_students)
@keeps(kept.counts_are_true_and_within_limits)
@keeps(kept.nobody_held_is_cut_off)
@keeps(kept.better_choices_are_cut_off)
@keeps(kept.only_the_full_cut_off)
@require(kept.student_can_propose)
@ensure(kept.only_the_refused_student_moves_down)
@ensure(kept.only_the_refused_student_is_freed)
@ghost(keeps, kept.nobody_passes_a_stable_project)
def step(lists: Lists, state: State, s: int) -> int:
    """Student s proposes to his choice. Returns the student who is refused, perhaps s, or NOBODY."""
    pairs, projects, supervisors = lists.pairs, lists.projects, lists.supervisors
    x = lists.students.pair[state.choice[s]]
    j = pairs.project[x]
    r = projects.supervisor[j]
    if x >= state.project_cutoff[j] or pairs.rank[x] >= state.supervisor_cutoff[r]:
        state.choice[s] += 1  # someone at least as good has already been turned away
        return s
    state.held[x] = 1
    state.supervised[pairs.rank[x]] = 1
    state.filled[j] += 1
    # If that is one too many, the worst goes. He may be the newcomer, so a limit of 0 is no special case.
    if state.filled[j] > projects.capacity[j]:
        worst = state.held.rfind(1, projects.first[j], state.project_cutoff[j])
        state.project_cutoff[j] = worst
    elif state.load[r] == supervisors.limit[r]:
        lowest = state.supervised.rfind(1, supervisors.first[r], state.supervisor_cutoff[r])
        state.supervisor_cutoff[r] = lowest
        worst = lists.students.pair[state.choice[supervisors.student[lowest]]]
    else:
        state.load[r] += 1
        return NOBODY
    state.held[worst] = 0
    state.supervised[pairs.rank[worst]] = 0
    state.filled[pairs.project[worst]] -= 1
    refused = pairs.student[worst]
    state.choice[refused] += 1
    return refused


@loop_head(around=step, measure=law.work_left)
@require(kept.whoever_can_propose_is_waiting)
def loop_invariant(lists: Lists, state: State, waiting: list[int]) -> None:
    """True whenever the loop is about to turn."""


@require(law.tables_have_matching_sizes)
@costly(law.lists_agree)
@ensure(law.allocation_is_valid)
@ensure(law.no_blocking_pair)
@ghost(ensure, law.allocation_is_stable)
@ghost(ensure, law.best_for_every_student)
def allocate_projects(lists: Lists, choose: Order | None = None, invariants: bool = False) -> State:
    """The stable allocation that is best for every student, whoever `choose` picks at each turn."""
    propose = step if invariants else unchecked(step)
    state = start(lists)
    waiting = list(range(len(lists.students.first)))
    while len(waiting) > 0:
        if invariants:
            loop_invariant(lists, state, waiting)
        turn = len(waiting) - 1 if choose is None else choose(waiting)
        s = waiting[turn]
        waiting[turn] = waiting[len(waiting) - 1]
        waiting.pop()
        if law.can_propose(lists, state, s):
            refused = propose(lists, state, s)
            if refused != NOBODY:
                waiting.append(refused)
    return state
