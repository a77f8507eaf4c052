import hashlib
import json
import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from stablematch import Market, MarketError, check, solve
from stablematch.model.ties import METHODS

PEOPLE = ["A", "B", "C", "D", "Zoé"]
INDIFFERENT = Market({name: [["X", "Y"]] for name in PEOPLE}, {"X": [PEOPLE], "Y": [PEOPLE]})


def test_the_draws_are_pinned():
    """People publish their seeds, so these lists must never change."""
    single, multiple = (INDIFFERENT.break_ties(method, 2031) for method in ("lottery", "lotteries"))
    assert single.receivers == {"X": ["B", "C", "A", "D", "Zoé"], "Y": ["B", "C", "A", "D", "Zoé"]}
    assert single.proposers["A"] == ["Y", "X"]
    assert multiple.receivers == {"X": ["D", "C", "Zoé", "B", "A"], "Y": ["B", "C", "A", "Zoé", "D"]}
    assert [row[0] for row in multiple.proposers.values()] == ["Y", "Y", "Y", "X", "X"]


def test_anyone_can_repeat_the_draw_from_its_description():
    def ticket(*parts):
        return hashlib.sha256(json.dumps(parts).encode()).digest()[:8]

    single, multiple = (INDIFFERENT.break_ties(method, 7) for method in ("lottery", "lotteries"))
    assert single.receivers["Y"] == sorted(PEOPLE, key=lambda name: ticket(7, "proposers", name))
    assert multiple.receivers["Y"] == sorted(PEOPLE, key=lambda name: ticket(7, "proposers", name, "Y"))


@given(st.permutations(PEOPLE), st.permutations(PEOPLE), st.sampled_from(METHODS[1:]), st.integers())
def test_the_order_of_rows_and_of_ties_makes_no_difference(rows, tie, method, seed):
    shuffled = Market({name: [["Y", "X"]] for name in rows}, {"Y": [tie], "X": [rows]})
    assert shuffled.break_ties(method, seed) == INDIFFERENT.break_ties(method, seed)


@given(st.sampled_from(METHODS), st.integers())
def test_only_tied_names_move(method, seed):
    market = Market({name: ["X"] for name in PEOPLE}, {"X": [["B", "A"], "Zoé", ["D", "C"]]}, {"X": 3})
    strict = market.break_ties(method, seed)
    row = strict.receivers["X"]
    assert (set(row[:2]), row[2], set(row[3:])) == ({"A", "B"}, "Zoé", {"C", "D"})
    assert method != "order" or row == ["B", "A", "Zoé", "D", "C"]
    assert check(market, solve(strict))


def test_everyone_wins_about_as_often():
    winners = [INDIFFERENT.break_ties("lottery", seed).receivers["X"][0] for seed in range(500)]
    assert all(70 < winners.count(name) < 130 for name in PEOPLE)


def test_a_drawn_seed_repeats_the_draw():
    drawn = INDIFFERENT.break_ties("lotteries")
    assert drawn == INDIFFERENT.break_ties("lotteries", int(re.search(r"seed (\d+)", repr(drawn))[1]))


def test_unbroken_ties_name_the_option():
    with pytest.raises(MarketError, match=r'"A" ranks "X" and "Y" equally.*--ties'):
        solve(INDIFFERENT)


@pytest.mark.parametrize(
    ("method", "seed"), [("lotery", 1), ("lottery", 1.5), ("lottery", "1"), ("order", True)]
)
def test_bad_options(method, seed):
    with pytest.raises(MarketError):
        INDIFFERENT.break_ties(method, seed)
