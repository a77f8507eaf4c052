from collections.abc import Mapping
from dataclasses import FrozenInstanceError
from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from stablematch import Market, MarketError, check, solve
from stablematch.core import admissions, marriage
from tests import enumeration
from tests.every_market import every_kind, parts

CLUBS = Market(
    {"Ann": ["Oak", "Elm"], "Bob": ["Oak", "Elm"], "Cy": ["Elm", "Oak"], "Di": []},
    {"Oak": ["Ann", "Bob", "Cy", "Di"], "Elm": ["Cy", "Ann"]},
    {"Oak": 2},
)
STABLE = {"Ann": "Oak", "Bob": "Oak", "Cy": "Elm"}
NUMBERED = Market([[0, 1], [0, 1]], [[0, 1], [0, 1]])


@st.composite
def with_ties(draw):
    def tied(choices):
        groups = []
        for name in choices:
            if not groups or draw(st.booleans()):
                groups.append([])
            groups[-1].append(name)
        return groups

    *sides, capacities = parts(draw(every_kind(max_size=3)))
    return Market(*({name: tied(row) for name, row in side.items()} for side in sides), capacities)


@settings(max_examples=200)
@given(every_kind(max_size=3) | with_ties())
def test_every_assignment_is_judged_as_by_the_definitions(market):
    proposers, receivers, _ = given = parts(market)
    for partners in product([None, *receivers], repeat=len(proposers)):
        matching = dict(zip(proposers, partners, strict=True))
        verdict, valid = check(market, matching), enumeration.is_valid(*given, matching)
        blocking = enumeration.blocking_pairs(*given, matching) if valid else []
        assert verdict.status == ("invalid" if not valid else "unstable" if blocking else "stable")
        assert sorted(verdict.blocking_pairs) == sorted(blocking)
        assert (bool(verdict), bool(verdict.problems)) == (valid and not blocking, not valid)
        assert str(verdict).count("\n") == len(blocking) + len(verdict.problems)
        assert check(market, [pair for pair in matching.items() if pair[1]]) == verdict


def test_optimal_for():
    market = Market([[0, 1, 2], [1, 2, 0], [2, 0, 1]], [[1, 2, 0], [2, 0, 1], [0, 1, 2]])
    verdicts = [check(market, enumerate(wives)) for wives in ([0, 1, 2], [1, 2, 0], [2, 0, 1], [0, 2, 1])]
    assert [verdict.optimal_for for verdict in verdicts] == [("proposers",), (), ("receivers",), ()]
    assert list(map(bool, verdicts)) == [True, True, True, False]


def test_only_optimal_for_uses_the_solver(monkeypatch):
    monkeypatch.delattr(marriage, "stable_marriage")
    monkeypatch.delattr(admissions, "deferred_acceptance")
    for verdict in (check(CLUBS, STABLE), check(NUMBERED, {0: 0, 1: 1})):
        assert str(verdict) == "Stable: no proposer and receiver would both rather be together."
        with pytest.raises(AttributeError):
            _ = verdict.optimal_for


def test_ties_are_judged_as_given_until_they_are_broken():
    market = Market({"A": [["X", "Y"]]}, {"X": ["A"], "Y": ["A"]})
    verdict = check(market, {"A": "Y"})
    assert verdict and verdict.optimal_for == () and "weakly" in str(verdict)
    assert "after ties were broken" in str(check(market.break_ties("order"), {"A": "Y"}))


@pytest.mark.parametrize(
    ("matching", "reason"),
    [
        (
            {"Ann": "Oak", "Cy": "Elm"},
            "Bob ranks Oak 1st and is unmatched, while Oak ranks Bob 2nd and has a free seat.",
        ),
        (
            {"Ann": "Oak", "Bob": "Oak"},
            "Cy ranks Elm 1st and is unmatched, while Elm ranks Cy 1st and is unmatched.",
        ),
        (
            {"Ann": "Elm", "Bob": "Oak", "Cy": "Oak"},
            "Ann ranks Oak 1st and partner Elm 2nd, while Oak ranks Ann 1st and last member Cy 3rd.",
        ),
        (
            {"Ann": "Elm", "Bob": "Oak"},
            "Cy and Elm would both rather be together: Cy ranks Elm 1st and is unmatched, "
            "while Elm ranks Cy 1st and partner Ann 2nd.",
        ),
    ],
)
def test_it_says_why_a_pair_blocks(matching, reason):
    assert reason in str(check(CLUBS, matching))


@pytest.mark.parametrize(
    ("market", "matching", "problem"),
    [
        (CLUBS, STABLE | {"Anne": None}, '"Anne" is not a proposer in this market. Did you mean "Ann"?'),
        (
            CLUBS,
            {"Ann": "oak"},
            'Ann is matched, but "oak" is not a receiver in this market. Did you mean "Oak"?',
        ),
        (CLUBS, {"Oak": None}, "A receiver has that name: are the two sides swapped?"),
        (CLUBS, {"Ann": ["Oak"]}, "['Oak'] is not a receiver"),
        (CLUBS, [(["Ann"], None)], "['Ann'] is not a proposer"),
        (CLUBS, {None: None}, "None is not a proposer"),
        (CLUBS, {"\x1b": None}, r'"\x1b" is not a proposer'),
        (CLUBS, {"Di": "Oak"}, "Di is matched with Oak, but proposer Di does not list Oak."),
        (CLUBS, {"Bob": "Elm"}, "Bob is matched with Elm, but receiver Elm does not list Bob."),
        (CLUBS, STABLE | {"Cy": "Oak"}, "Oak has 2 seats but is given 3 proposers: Ann, Bob and Cy."),
        (CLUBS, [*STABLE.items(), ("Ann", "Oak")], "Ann appears more than once"),
        (CLUBS, [("Ann", None), *STABLE.items()], "Ann appears more than once"),
        (NUMBERED, {0: -1}, "They are numbered from 0 to 1, and None means unmatched."),
        (NUMBERED, {2: 0}, "2 is not a proposer in this market. They are numbered from 0 to 1."),
        (NUMBERED, {"0": 0}, '"0" is not a proposer in this market. Did you mean 0?'),
    ],
)
def test_it_says_why_a_matching_is_invalid(market, matching, problem):
    verdict = check(market, matching)
    assert (verdict.status, verdict.blocking_pairs, verdict.optimal_for) == ("invalid", (), ())
    assert str(verdict) == f"Invalid: 1 problem.\n  - {verdict.problems[0]}" and problem in str(verdict)


def test_a_mapping_that_repeats_a_key_is_invalid():
    class Repeating(Mapping):
        __getitem__, __len__ = STABLE.__getitem__, lambda self: 4

        def __iter__(self):
            return iter(["Ann", *STABLE])

    assert check(CLUBS, Repeating()).status == "invalid"


@pytest.mark.parametrize("form", [dict, list, iter, set, np.array, lambda pairs: map(iter, pairs)])
def test_every_form_of_a_matching(form):
    assert check(NUMBERED, form([(0, 0), (1, 1)]))
    assert check(NUMBERED, form([(0, 1), (1, 0)])).blocking_pairs == ((0, 0),)


@pytest.mark.parametrize(
    "matching", [None, 3, "AX", np.array(0), [0, 1], ["AX"], [{"A", "X"}], [("A",)], [("A", "X", "Y")]]
)
def test_something_that_is_no_matching_is_bad_input(matching):
    with pytest.raises(MarketError, match="Give a mapping from proposer to receiver"):
        check(CLUBS, matching)


def test_the_text_is_cut_short_but_the_fields_are_whole():
    verdict = check(Market([range(6)] * 6, [range(6)] * 6), {})
    assert len(verdict.blocking_pairs) == 36
    assert str(verdict).startswith("Unstable: 36 blocking pairs.") and str(verdict).endswith("and 16 more.")


def test_a_verdict_is_frozen_and_outlives_changes_to_the_matching():
    matching = dict(solve(CLUBS))
    verdict = check(CLUBS, matching)
    matching.clear()
    assert "proposers" in verdict.optimal_for
    with pytest.raises(FrozenInstanceError):
        verdict.status = "unstable"
