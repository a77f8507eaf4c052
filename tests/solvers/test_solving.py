import json
import random

import pytest
from hypothesis import given, settings

from stablematch import Market, MarketError, check, solve
from tests import enumeration
from tests.core.test_against_enumeration import assert_extreme, contested
from tests.every_market import every_kind, parts

SIDES = ["proposers", "receivers"]


@settings(max_examples=300)
@given(every_kind() | contested().map(lambda lists: Market(*lists)))
def test_each_side_gets_its_best_stable_matching(market):
    for side in SIDES:
        matching = solve(market, optimal=side)
        assert_extreme(*parts(market), dict(matching), best_for_proposers=side == "proposers")
        assert solve(market, optimal=side, invariants=True) == matching
        assert matching.by_receiver == {
            r: tuple(p for p in choices if matching[p] == r) for r, choices in market.receivers.items()
        }


@pytest.mark.parametrize("side", SIDES)
@pytest.mark.parametrize(
    ("given", "expected"),
    [
        pytest.param(({}, {}), {}, id="empty"),
        pytest.param(([], []), {}, id="empty, numbered"),
        pytest.param(({"A": []}, {}), {"A": None}, id="no receivers"),
        pytest.param(({}, {"X": []}), {}, id="no proposers"),
        pytest.param(({"A": []}, {"X": []}), {"A": None}, id="empty lists"),
        pytest.param(({"A": ["X"], "B": []}, {"X": ["B"]}), {"A": None, "B": None}, id="one-sided"),
        pytest.param(([[0], [0]], [[1, 0]]), {0: None, 1: 0}, id="more proposers"),
        pytest.param(([[1, 0]], [[0], [0]]), {0: 1}, id="more receivers"),
        pytest.param(([[1, 0]], [[0], [0]], [1, 0]), {0: 0}, id="capacity 0"),
        pytest.param(([[0], [0]], [[1, 0]], [10**30]), {0: 0, 1: 0}, id="huge capacity"),
        pytest.param(([[0, 1], [0, 1]], [[0, 1], [0, 1]], [2, 0]), {0: 0, 1: 0}, id="square with seats"),
    ],
)
def test_edge_cases(given, expected, side):
    market = Market(*given)
    assert solve(market, optimal=side, invariants=True) == expected
    assert check(market, expected).optimal_for == tuple(SIDES)


def test_a_sparse_market_too_large_for_a_dense_table_or_recursion():
    n = 100_000  # the last proposer displaces the first, who displaces the second, and so on
    proposers = [[p, p + 1] for p in range(n)] + [[0]]
    receivers = [[n, 0]] + [[r - 1, r] for r in range(1, n)] + [[n - 1]]
    market = Market(proposers, receivers)
    matching = solve(market)
    assert list(matching.values()) == [*range(1, n + 1), 0] and check(market, matching)


def test_bad_arguments():
    with pytest.raises(MarketError, match=r'optimal is "receiver". .* Did you mean "receivers"'):
        solve(Market({}, {}), optimal="receiver")
    with pytest.raises(MarketError, match="A Market is needed, not dict"):
        solve({})
    with pytest.raises(MarketError, match=r'Receiver "X" ranks "A" and "B" equally.*break_ties'):
        solve(Market({"A": ["X"], "B": ["X"]}, {"X": [["A", "B"]]}))


@pytest.mark.parametrize("file", ["published.json", "troubles.json"])
def test_markets_with_known_answers(file, datasets):
    cases = json.loads((datasets / file).read_text(encoding="utf-8"))
    assert any("claim" in case for case in cases)
    for case in cases:
        market = Market(**case["market"])
        for side, key in zip(SIDES, ["proposer_optimal", "receiver_optimal"], strict=True):
            assert solve(market, optimal=side, invariants=True) == case[key], case["name"]
            optimal_for = check(market, case[key]).optimal_for
            assert optimal_for == (tuple(SIDES) if case["stable_matchings"] == 1 else (side,)), case["name"]
        if len(market.proposers) <= 6:
            assert len(enumeration.all_stable(*parts(market))) == case["stable_matchings"], case["name"]
        if claim := case.get("claim"):
            verdict = check(market, claim["matching"])
            assert verdict.status == claim["status"], case["name"]
            assert sorted(map(list, verdict.blocking_pairs)) == sorted(claim.get("blocking_pairs", []))


def test_a_real_allocation(datasets):
    given, expected = (
        json.loads((datasets / "wpi" / "2017-2018" / name).read_text(encoding="utf-8"))
        for name in ("market.json", "expected.json")
    )
    market = Market(**given)
    assert solve(market) == expected and "proposers" in check(market, expected).optimal_for
    placed = [student for student, centre in expected.items() if centre]
    assert (len(placed), len(expected)) == (869, 928)
    for student in random.Random(0).sample(placed, 10):
        assert (student, expected[student]) in check(market, expected | {student: None}).blocking_pairs
