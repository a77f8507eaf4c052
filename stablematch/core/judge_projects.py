"""The judge for students, their projects, and supervisors with a limit over all their projects."""

from collections.abc import Sequence

from stablematch.core import judge_projects_laws as law
from stablematch.core import judge_steps as step
from stablematch.core.contracts import ensure, ghost, require
from stablematch.core.judge import bars, grouped
from stablematch.core.judge_laws import Findings, Given, Pairs, are_in_range
from stablematch.core.judge_projects_laws import Projects
from stablematch.core.judge_steps import INVALID, Loads

__all__ = ["Projects", "judge_projects"]


@ghost(require, step.pairs_fit)
@ghost(ensure, step.loads_are_true)
def loads(quota: Sequence[int], own: Sequence[int], partner: Sequence[int]) -> Loads:
    """How full each project, or each supervisor, is. `partner` holds the rank of each pair's student."""
    free, worst = list(quota), [0] * len(quota)
    for x, rank in zip(own, partner, strict=True):
        free[x] -= 1
        worst[x] = max(worst[x], rank)
    return Loads(free, worst)


def is_welcome(
    projects: Projects,
    ranks: list[dict[int, int]],
    chosen: list[list[int]],
    teams: Loads,
    staff: Loads,
    s: int,
    j: int,
) -> bool:
    """Student s is not on project j, and its supervisor would put him there."""
    v = projects.supervisor[j]
    return (
        s in ranks[v]
        and j not in chosen[s]
        and (
            ranks[v][s] < teams.worst[j]
            if teams.free[j] == 0
            else staff.free[v] > 0
            or ranks[v][s] < staff.worst[v]
            or any(projects.supervisor[his] == v for his in chosen[s])
        )
    )


@ghost(require, law.market_is_well_formed)
@ghost(ensure, law.valid_means_valid)
@ghost(ensure, law.reports_just_those_that_block)
@ghost(ensure, law.stable_means_stable)
def judge_projects(students: Given, supervisors: Given, projects: Projects, pairs: Pairs) -> Findings:
    """What is wrong with the allocation, if anything."""
    if not are_in_range(pairs, len(students.quota), len(projects.capacity)):
        return Findings(valid=False, stable=False, blocking=[])
    his = bars(students, pairs.proposer, pairs.receiver, ties_too=False)
    teacher = law.supervising(projects, pairs)
    ranks = [
        {supervisors.target[f]: supervisors.rank[f] for f in range(first, end)}
        for first, end in zip(supervisors.first, supervisors.end, strict=True)
    ]
    standing = [ranks[v].get(s, INVALID) for s, v in zip(pairs.proposer, teacher, strict=True)]
    if INVALID in his or INVALID in standing:
        return Findings(valid=False, stable=False, blocking=[])
    teams = loads(projects.capacity, pairs.receiver, standing)
    staff = loads(supervisors.quota, teacher, standing)
    if any(free < 0 for free in teams.free) or any(free < 0 for free in staff.free):
        return Findings(valid=False, stable=False, blocking=[])
    chosen = grouped(students.quota, pairs.proposer, pairs.receiver)
    blocking = sorted(
        {
            e
            for s in range(len(his))
            for e in range(students.first[s], his[s])
            if is_welcome(projects, ranks, chosen, teams, staff, s, students.target[e])
        }
    )
    return Findings(valid=True, stable=len(blocking) == 0, blocking=blocking)
