"""What the solvers need to be told about `core/judge_projects.py`. None of it is assumed."""

from collections.abc import Sequence

from proofs.judge_proof import count_takes_one_more
from proofs.marks import before, invariant
from stablematch.core import judge_projects_laws as law
from stablematch.core import judge_steps as step
from stablematch.core.judge_laws import Findings, Given, Pairs, are_together
from stablematch.core.judge_projects import is_welcome, judge_projects, loads
from stablematch.core.judge_projects_laws import Projects
from stablematch.core.judge_steps import INVALID, Loads


@invariant(loads)
def loads_so_far(
    quota: Sequence[int],
    own: Sequence[int],
    partner: Sequence[int],
    free: list[int],
    worst: list[int],
    done: int,
) -> bool:
    return step.count_the_first(quota, own, partner, free, worst, done)


@before(loads, loads_so_far)
def one_count_grows(quota: Sequence[int], own: Sequence[int], done: int) -> None:
    for x in range(len(quota)):
        count_takes_one_more(own, x, done)


@before(judge_projects, law.reports_just_those_that_block)
def the_worst_stands_for_all(
    students: Given,
    supervisors: Given,
    projects: Projects,
    pairs: Pairs,
    his: list[int],
    ranks: list[dict[int, int]],
    standing: list[int],
    teams: Loads,
    staff: Loads,
    chosen: list[list[int]],
    blocking: list[int],
) -> None:
    student, teacher = pairs.proposer, law.supervising(projects, pairs)
    for v in range(len(supervisors.quota)):
        for f in range(supervisors.first[v], supervisors.end[v]):
            rank = supervisors.rank[f]
            assert ranks[v][supervisors.target[f]] == rank
            for i in range(len(student)):
                if teacher[i] == v:
                    assert law.is_preferred(supervisors, v, f, student[i]) == (rank < standing[i])
    for s in range(len(students.quota)):
        for e in range(students.first[s], students.end[s]):
            j = students.target[e]
            v = projects.supervisor[j]
            assert (j in chosen[s]) == are_together(student, pairs.receiver, s, j)
            assert any(projects.supervisor[k] == v for k in chosen[s]) == are_together(student, teacher, s, v)
            for f in range(supervisors.first[v], supervisors.end[v]):
                if supervisors.target[f] == s and j not in chosen[s]:
                    assert is_welcome(projects, ranks, chosen, teams, staff, s, j) == law.would_take(
                        supervisors, projects, pairs, j, f
                    )
            welcome = e < his[s] and is_welcome(projects, ranks, chosen, teams, staff, s, j)
            assert his[s] != INVALID
            assert welcome == law.blocks(students, supervisors, projects, pairs, s, e)
            assert welcome == (e in blocking)


@before(judge_projects, law.stable_means_stable)
def the_first_reported_blocks(result: Findings) -> None:
    if len(result.blocking) > 0:
        assert result.blocking[0] in result.blocking
