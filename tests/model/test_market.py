"""What a `Market` accepts, and that it is a value."""

import copy
import enum
import pickle
from collections import defaultdict, deque
from decimal import Decimal
from types import MappingProxyType

import numpy as np
import pytest

from stablematch import Market, check, solve

PROPOSERS = {"A": ["X", "Y"], "B": ["X"], "C": []}
RECEIVERS = {"X": ["B", "C", "A"], "Y": ["A"]}
ROWS, COLUMNS = [[1, 2, 0], [1, 0, 2], [0, 1, 2]], [[2, 1, 0], [1, 2, 0], [0, 2, 1]]
Colour = enum.Enum("Colour", "RED")


def test_it_gives_back_what_it_was_given():
    tied = {"X": [["B", "C"], "A"], "Y": [["A"]]}
    market = Market(PROPOSERS, tied, {"Y": 0})
    assert list(market.proposers.items()) == list(PROPOSERS.items())
    assert market.receivers == {"X": [["B", "C"], "A"], "Y": ["A"]}
    assert market.capacities == {"X": 1, "Y": 0}
    assert repr(market) == "<Market: 3 proposers, 2 receivers, 1 seat, with ties>"


@pytest.mark.filterwarnings("ignore:the matrix subclass")
@pytest.mark.parametrize(
    "form",
    [
        list,
        lambda rows: tuple(map(tuple, rows)),
        lambda rows: [deque(row) for row in rows],
        lambda rows: dict(enumerate(rows)),
        lambda rows: MappingProxyType({k: np.array(row) for k, row in enumerate(rows)}),
        lambda rows: [list(np.array(row)) for row in rows],
        lambda rows: list(np.array(rows)),
        *(lambda rows, kind=kind: np.array(rows, kind) for kind in ("i1", "i4", ">i4", "u8", "f8", "O")),
        np.asfortranarray,
        lambda rows: np.repeat(rows, 2, axis=1)[:, ::2],
        np.matrix,
        np.ma.masked_array,
    ],
)
def test_every_form_of_a_side_gives_the_same_market(form):
    for market in (
        Market(form(ROWS), COLUMNS),
        Market(ROWS, form(COLUMNS)),
        Market(form(ROWS), form(COLUMNS)),
    ):
        assert (market.proposers, market.receivers) == (dict(enumerate(ROWS)), dict(enumerate(COLUMNS)))
        assert repr(solve(market, invariants=True)) == "Matching({0: 2, 1: 1, 2: 0})"


@pytest.mark.parametrize(
    "capacities", [{0: 2, 2: 0}, [2, 1, 0], np.array([2, 1, 0]), (2.0, Decimal(1), np.uint8(0))]
)
def test_every_form_of_the_capacities(capacities):
    assert repr(Market(ROWS, COLUMNS, capacities).capacities) == "{0: 2, 1: 1, 2: 0}"


@pytest.mark.parametrize(
    "name",
    [0, -1, False, "", " ", "None", "é\x1b\n", b"x", 2.5, 10**30, (), ("a", 1), frozenset("a"), Colour.RED],
)
def test_any_hashable_is_a_name_on_both_sides_and_keeps_its_type(name):
    market = Market({"other": [name], name: [name]}, {name: [name, "other"]})
    matching = solve(market)
    assert repr(dict(matching)) == repr({"other": None, name: name})
    assert check(market, matching) and check(market, [(name, name)])
    assert check(market, {"other": name}).blocking_pairs == ((name, name),)


def test_a_number_and_its_text_are_two_names():
    assert solve(Market({1: ["1"], "1": [1]}, {1: ["1"], "1": [1]})) == {1: "1", "1": 1}


def test_the_callers_data_is_neither_changed_nor_kept():
    given = copy.deepcopy((PROPOSERS, RECEIVERS, defaultdict(int, Y=2)))
    market = Market(*given)
    check(market, solve(market, optimal="receivers"))
    assert given == (PROPOSERS, RECEIVERS, {"Y": 2})
    for side in (given[0], market.proposers):
        side["A"].clear()
        side.clear()
    given[2]["Y"] = market.capacities["Y"] = 0
    assert (market.proposers, market.capacities) == (PROPOSERS, {"X": 1, "Y": 2})


def test_the_callers_arrays_are_neither_changed_nor_kept():
    rows, seats = np.array(ROWS, np.int32), np.ones(3, np.int32)
    market = Market(rows, COLUMNS, seats)
    solve(market)
    assert rows.tolist() == ROWS
    rows[:], seats[:] = 0, 0
    assert market == Market(ROWS, COLUMNS)


def test_it_cannot_be_changed():
    market = Market(PROPOSERS, RECEIVERS)
    for name in ("proposers", "_tables", "new"):
        with pytest.raises(AttributeError, match="cannot be changed"):
            setattr(market, name, {})
        with pytest.raises(AttributeError, match="cannot be changed"):
            delattr(market, name)


def test_equal_markets_hash_alike():
    market, reordered = Market(PROPOSERS, RECEIVERS), dict(reversed(PROPOSERS.items()))
    assert {market, Market(reordered, RECEIVERS, {"X": 1})} == {market}
    assert market != Market(PROPOSERS, RECEIVERS, {"X": 2})
    assert market != Market(PROPOSERS | {"A": ["Y", "X"]}, RECEIVERS)
    assert market != PROPOSERS


@pytest.mark.parametrize("again", [copy.copy, copy.deepcopy, lambda value: pickle.loads(pickle.dumps(value))])
@pytest.mark.parametrize("sides", [(PROPOSERS, RECEIVERS), (ROWS, COLUMNS)])
def test_markets_and_results_can_be_copied_and_pickled(sides, again):
    market = Market(*sides)
    matching = solve(market)
    assert again(market) == market
    assert solve(again(market)) == again(matching) == matching
    assert again(matching).by_receiver == matching.by_receiver
    for verdict in (check(market, matching), check(market, {})):
        assert again(verdict) == verdict
        assert (str(again(verdict)), again(verdict).optimal_for) == (str(verdict), verdict.optimal_for)
