"""Both optima with supervisors' limits, against enumeration."""

import random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from stablematch import solve
from stablematch.core import projects_laws as law
from stablematch.core.projects import allocate_projects
from stablematch.model.market import tables_of
from stablematch.solvers.projects import project_lists
from tests.definitions import Definitions
from tests.solvers.project_allocations import (
    Scheme,
    allocations,
    extreme,
    is_stable,
    is_valid,
    random_scheme,
    schemes,
    stable_allocations,
)


def both_optima(scheme, **options):
    market = scheme.market()
    return [dict(solve(market, optimal=side, **options)) for side in ("proposers", "receivers")]


def assert_optimal(scheme, **options):
    stable = stable_allocations(scheme)
    assert both_optima(scheme, **options) == [extreme(scheme, stable, min), extreme(scheme, stable, max)]
    return stable


@settings(max_examples=200)
@given(schemes())
def test_both_optima_are_those_of_enumeration(scheme):
    assert_optimal(scheme, invariants=True)


@pytest.mark.parametrize("count", [8, pytest.param(100, marks=pytest.mark.slow)])
def test_markets_whose_optima_differ(count):
    draw = random.Random(count)
    while count:
        scheme = random_scheme(draw, 4, 5, 3)
        best, worst = both_optima(scheme)
        if best != worst:
            assert len(assert_optimal(scheme)) > 1
            count -= 1


def test_larger_markets_are_stable_by_the_definition():
    draw = random.Random(0)
    for _ in range(20):
        scheme = random_scheme(draw, 30, 25, 12)
        best, worst = both_optima(scheme)
        definitions = Definitions(scheme.market())
        assert is_stable(definitions, best) and is_stable(definitions, worst)
        assert all(scheme.rank(s, best[s]) <= scheme.rank(s, worst[s]) for s in scheme.students)


@given(schemes(), st.randoms(use_true_random=False))
def test_the_order_of_proposals_is_irrelevant(scheme, draw):
    lists = project_lists(tables_of(scheme.market()))
    shuffled = allocate_projects(lists, lambda waiting: draw.randrange(len(waiting)), invariants=True)
    assert shuffled.choice == allocate_projects(lists).choice


def in_the_cores_terms(scheme, lists, allocation):
    choice, held = list(lists.students.end), bytearray(len(lists.pairs.student))
    filled = [0] * len(scheme.projects)
    for s, (student, project) in enumerate(allocation.items()):
        acceptable = [
            p for p in scheme.students[student] if student in scheme.supervisors[scheme.supervisor(p)]
        ]
        if project is not None:
            choice[s] = lists.students.first[s] + acceptable.index(project)
            pair = lists.students.pair[choice[s]]
            held[pair] = 1
            filled[lists.pairs.project[pair]] += 1
    return law.Allocation(choice, held, filled)


def test_the_proved_definitions_are_those_of_enumeration():
    draw, verdicts = random.Random(1), set()
    for _ in range(150):
        scheme = random_scheme(draw, 3, 4, 2)
        lists = project_lists(tables_of(scheme.market()))
        definitions = Definitions(scheme.market())
        for allocation in allocations(scheme):
            ours = in_the_cores_terms(scheme, lists, allocation)
            verdict = law.allocation_is_valid(lists, ours), law.is_stable(lists, ours)
            assert verdict == (is_valid(definitions, allocation), is_stable(definitions, allocation))
            verdicts.add(verdict)
    assert len(verdicts) == 3


def offered_by(supervisor, **capacities):
    return {name: {"receiver": supervisor, "capacity": capacity} for name, capacity in capacities.items()}


def test_a_full_supervisor_leaves_a_project_empty():
    students = {"Ana": ["Clay"], "Ben": ["Glass"]}
    scheme = Scheme(students, {"Orr": ["Ben", "Ana"]}, {"Orr": 1}, offered_by("Orr", Clay=1, Glass=1))
    assert both_optima(scheme) == [{"Ana": None, "Ben": "Glass"}] * 2


def test_a_limit_may_be_too_large_for_an_array():
    scheme = Scheme({"Ana": ["Clay"]}, {"Orr": ["Ana"]}, {"Orr": 10**30}, offered_by("Orr", Clay=10**30))
    assert both_optima(scheme) == [{"Ana": "Clay"}] * 2


def test_one_supervisor_with_many_projects_and_students():
    size = 5000
    students = {s: [f"p{s}", f"p{(s + 1) % size}"] for s in range(size)}
    projects = offered_by("Orr", **{f"p{j}": 1 for j in range(size)})
    scheme = Scheme(students, {"Orr": list(range(size))}, {"Orr": size // 2}, projects)
    assert both_optima(scheme) == [{s: f"p{s}" if s < size // 2 else None for s in range(size)}] * 2
