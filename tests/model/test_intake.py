"""Bad input gets a `MarketError` that names the person, the place and the cure."""

import pickle
import subprocess
import sys

import numpy as np
import pytest

from stablematch import Market, MarketError

ONE = {"Ann": ["Oak"]}, {"Oak": ["Ann"]}
BOTH = {"Oak": ["Ann"], "Elm": ["Ann"]}
SQUARE = [[0, 1], [1, 0]]
NUMBERED = "but no receiver has that name. They are numbered from 0 to 1"
BAD = [
    (({"Ann": ["oak "]}, ONE[1]), 'Proposer "Ann" lists "oak " in 1st place, but no receiver has that name.'),
    ((ONE[0], {"Oak": ["Anne"]}), 'no proposer has that name. Did you mean "Ann"?'),
    (({"Ann": ["Oak", "Yew"]}, ONE[1]), "2nd place, but no receiver has that name. Add that receiver, or"),
    (({1: ["1"]}, {1: [1]}), 'lists "1" in 1st place, but no receiver has that name. Did you mean 1?'),
    (({"Ann": ["Oak", None]}, ONE[1]), "lists None in 2nd place, but no receiver has that name. Remove the"),
    (({"Ann": ["Oak", "Oak"]}, ONE[1]), 'Proposer "Ann" lists "Oak" twice, again in 2nd place. Keep one'),
    (({"Ann": ["Oak", "Oak"]}, BOTH), '"Oak" twice'),  # as long as a complete list
    (({"Ann": []}, {"Oak": ["Ann", "Ann"]}), 'Receiver "Oak" lists "Ann" twice'),
    (({"Ann": [["Oak", "Elm"], "Oak"]}, BOTH), '"Oak" twice, again in 2nd place'),
    (({"Ann": [[]]}, BOTH), 'Proposer "Ann" has an empty tie in 1st place. Remove it.'),
    (({"Ann": [["Oak", ["Elm"]]]}, BOTH), "a tie inside a tie in 1st place"),
    (({"Ann": [{"Oak", "Elm"}]}, BOTH), "lists a set in 1st place. Give a name, or a list for a tie."),
    (({"Ann": [("Oak", "Elm")]}, BOTH), "A tuple is one name; for a tie, give a list."),
    (({"Ann": "Oak"}, ONE[1]), 'Proposer "Ann" has "Oak" for a list. Give a list of names, best first.'),
    (({"Ann": {"Oak"}}, ONE[1]), "has {'Oak'} for a list"),
    (({"Ann": {"Oak": 1}}, ONE[1]), "has {'Oak': 1} for a list"),
    (({"Ann": None}, ONE[1]), "has None for a list"),
    (({None: []}, {}), "A proposer is named None, which stands for being unmatched. Use another name."),
    (({}, {None: []}), "A receiver is named None"),
    (("Ann", {}), "The proposers are given as str. Give a mapping"),
    ((None, {}), "The proposers are given as NoneType."),
    ((np.array(1), {}), "The proposers are given as ndarray."),
    ((np.array([0]), [[]]), "Proposer 0 has 0 for a list."),
    (([[0, 2], []], SQUARE), f"Proposer 0 lists 2 in 2nd place, {NUMBERED}"),
    (([[0.5], []], SQUARE), f"lists 0.5 in 1st place, {NUMBERED}"),
    (([[2**32], []], SQUARE), f"lists 4294967296 in 1st place, {NUMBERED}"),
    ((np.array([[0, 1], [2**32, 1]]), SQUARE), f"Proposer 1 lists 4294967296 in 1st place, {NUMBERED}"),
    ((np.array([[0, -1], [1, 0]]), SQUARE), f"lists -1 in 2nd place, {NUMBERED}"),
    ((np.array([[0, np.nan], [1, 0]]), SQUARE), f"lists nan in 2nd place, {NUMBERED}"),
    ((SQUARE, np.array([[0, 1], [1, 1]])), "Receiver 1 lists 1 twice"),
    ((*ONE, {"Oaks": 1}), 'a capacity for "Oaks", but no receiver has that name. Did you mean "Oak"?'),
    ((*ONE, {"Oak": -1}), 'Receiver "Oak" has capacity -1. Give a whole number, 0 or more.'),
    *(((*ONE, [seats]), "Give a whole number") for seats in (1.5, "2", None, True, np.inf, np.nan, 1j, [1])),
    ((*ONE, [1, 1]), "The capacities are [1, 1]. Give a mapping"),
    ((*ONE, 2), "The capacities are 2. Give a mapping"),
]


def message_of(*arguments):
    with pytest.raises(MarketError) as caught:
        Market(*arguments)
    return str(caught.value)


@pytest.mark.parametrize(("arguments", "says"), BAD)
def test_one_fault(arguments, says):
    message = message_of(*arguments)
    assert says in message and "\n" not in message


def test_the_same_under_optimisation(pytestconfig):
    program = """
from tests.model.test_intake import BAD, message_of
print(__debug__)
for arguments, _ in BAD:
    print(message_of(*arguments))
"""
    done = subprocess.run(
        [sys.executable, "-O", "-c", program], cwd=pytestconfig.rootpath, capture_output=True, text=True
    )
    assert done.stdout.splitlines() == ["False", *(message_of(*arguments) for arguments, _ in BAD)], (
        done.stderr
    )


def test_several_faults_are_listed_together_and_once():
    lines = message_of({"Ann": ["Oak", "Oak"]}, {"Oak": ["Anne"]}, {"Oak": -1}).splitlines()
    assert lines[0] == "3 faults:"
    assert all(word in line for word, line in zip(("twice", "Anne", "-1"), lines[1:], strict=True))


def test_a_flood_of_faults_is_cut_short():
    lines = message_of({"Ann": list(range(1500))}, {}).splitlines()
    assert (lines[0], len(lines), lines[-1]) == ("1,500 faults:", 22, "  - ... and 1,480 more.")


def test_a_name_cannot_act_on_the_terminal_or_swamp_the_message():
    message = message_of({"\x1b[2J\n\u202e": ["x" * 10_000]}, {})
    assert message.isprintable() and r"\x1b[2J\n\u202e" in message and len(message) < 250


def test_it_is_a_value_error_that_can_cross_processes():
    error = pickle.loads(pickle.dumps(MarketError("why")))
    assert isinstance(error, ValueError) and type(error) is MarketError and str(error) == "why"
