"""Each run-time contract of `core/projects.py` fires on a broken solver or on bad tables."""

import inspect
import re
from dataclasses import replace

import icontract
import pytest

from stablematch import Market
from stablematch.core import projects
from stablematch.model.market import tables_of
from stablematch.solvers.projects import project_lists
from tests.core.plain_tables import counting

CONTRACT = re.compile(r"^@(?:require|costly|ensure|keeps)\((?:law|kept)\.(\w+)\)\n", re.MULTILINE)

# In this order Ana is accepted, Ben displaces her, Cai is cut off, and then Orr's limit displaces Dee.
MARKET = Market(
    {"Ana": ["Clay", "Glass"], "Ben": ["Clay"], "Cai": ["Clay"], "Dee": ["Wood", "Ink"]},
    {"Orr": ["Ben", "Ana", "Cai", "Dee"], "Poe": ["Dee"]},
    {"Orr": 2, "Poe": 1},
    projects={
        name: {"receiver": "Poe" if name == "Ink" else "Orr"} for name in ("Clay", "Glass", "Wood", "Ink")
    },
)
LISTS = project_lists(tables_of(MARKET))

NO_LIMIT = ("state.load[r] == supervisors.limit[r]", "False")
SKIPS_AHEAD = ("state.choice[refused] += 1", "state.choice[refused] += 3")
FAULTS = {
    "positions_are_in_range": SKIPS_AHEAD,
    "students_hold_only_their_choice": ("state.held[worst] = 0", "pass"),
    "supervisors_hold_their_projects_students": ("state.supervised[pairs.rank[worst]] = 0", "pass"),
    "counts_are_true_and_within_limits": NO_LIMIT,
    "nobody_held_is_cut_off": ("state.held.rfind(", "state.held.find("),
    "better_choices_are_cut_off": ("state.supervisor_cutoff[r] = lowest", "pass"),
    "only_the_full_cut_off": ("state.load[r] == supervisors.limit[r]", "True"),
    "student_can_propose": ("if law.can_propose(lists, state, s)", "if True"),
    "only_the_refused_student_moves_down": SKIPS_AHEAD,
    "only_the_refused_student_is_freed": ("return refused", "return NOBODY"),
    "whoever_can_propose_is_waiting": ("waiting.append(refused)", "pass"),
    "allocation_is_valid": NO_LIMIT,
    "no_blocking_pair": ("state.supervised.rfind(", "state.supervised.find("),
}


def in_order(waiting):
    return waiting.index(min(waiting, key=[0, 3, 1, 2].index))


def test_the_market_is_solved_when_nothing_is_broken():
    assert projects.allocate_projects(LISTS, in_order, invariants=True).choice == [1, 2, 4, 5]


def test_every_contract_has_a_case():
    on_input = {"tables_have_matching_sizes", "lists_agree"}
    assert set(CONTRACT.findall(inspect.getsource(projects))) == on_input | set(FAULTS)


@pytest.mark.parametrize("contract", FAULTS)
def test_a_contract_fires_on_a_broken_solver(contract):
    source, namespace = inspect.getsource(projects), {}
    assert source.count(FAULTS[contract][0]) == 1
    source = CONTRACT.sub(lambda line: line[0] * (line[1] == contract), source.replace(*FAULTS[contract]))
    exec(source.replace("@remember_state\n", "@remember_state\n@ensure(lambda: True)\n"), namespace)
    with pytest.raises(icontract.ViolationError, match=f"^{contract} is broken"):
        namespace["allocate_projects"](LISTS, counting(30, in_order), invariants=True)


@pytest.mark.parametrize(
    ("table", "column"),
    [
        ("students", "pair"),
        ("projects", "supervisor"),
        ("supervisors", "student"),
        *(("pairs", column) for column in ("student", "project", "choice", "rank")),
    ],
)
def test_tables_that_disagree_are_refused(table, column):
    part = getattr(LISTS, table)
    backwards = replace(part, **{column: getattr(part, column)[::-1]})
    with pytest.raises(icontract.ViolationError, match=r"^lists_agree"):
        projects.allocate_projects(replace(LISTS, **{table: backwards}), invariants=True)


def test_a_short_table_is_refused():
    with pytest.raises(icontract.ViolationError, match=r"^tables_have_matching_sizes"):
        projects.allocate_projects(replace(LISTS, projects=replace(LISTS.projects, capacity=[1])))
