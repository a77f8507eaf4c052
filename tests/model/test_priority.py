import pytest
from hypothesis import given
from hypothesis import strategies as st

from stablematch import Market, MarketError, check, solve
from tests.enumeration import rank
from tests.every_market import having

WISHES = {"Ann": ["Oak", "Elm"], "Bob": ["Oak"], "Cy": ["Elm", "Oak"]}


def test_without_lists_receivers_take_applicants_in_order_of_priority():
    market = Market(WISHES, capacities={"Elm": 1, "Oak": 1, "Ash": 2}, priority=["Cy", ["Bob", "Ann"]])
    assert market.receivers == {"Elm": ["Cy", "Ann"], "Oak": ["Cy", ["Bob", "Ann"]], "Ash": []}
    assert market.priority == ["Cy", ["Bob", "Ann"]]
    assert solve(market.break_ties("order")) == {"Ann": None, "Bob": "Oak", "Cy": "Elm"}


def test_without_a_priority_all_are_equal():
    market = Market(WISHES)
    assert market == Market(WISHES, {"Oak": [["Ann", "Bob", "Cy"]], "Elm": [["Ann", "Cy"]]})
    assert market.priority is None


def test_numbered_receivers_need_only_their_capacities():
    assert solve(Market([[1, 0], [1, 0], [1]], capacities=[1, 1], priority=[2, 1, 0])) == {
        0: None,
        1: 0,
        2: 1,
    }


def test_the_priority_is_part_of_what_check_certifies():
    market = Market(WISHES, {"Oak": [["Ann", "Bob", "Cy"]], "Elm": ["Cy"]}, priority=["Bob", "Ann", "Cy"])
    assert check(market, {"Ann": "Oak", "Cy": "Elm"}).blocking_pairs == (("Bob", "Oak"),)


@given(having("ties", max_size=5) | having("ties", "projects"), st.booleans(), st.data())
def test_a_priority_breaks_ties_and_nothing_else(market, with_lists, data):
    marks = {p: data.draw(st.integers(0, 3)) for p in market.proposers}
    priority = [tie for mark in range(4) if (tie := [p for p in marks if marks[p] == mark])]
    given_lists, projects = market.receivers, market.projects
    ordered = Market(
        market.proposers,
        given_lists if with_lists else None,
        market.capacities,
        priority=priority,
        projects=projects,
    )
    for r, choices in ordered.receivers.items():
        offers = [j for j in projects if projects[j]["receiver"] == r] if projects else [r]
        if with_lists:
            keys = {p: (rank(given_lists[r], p), marks[p]) for p in marks if rank(given_lists[r], p) < 99}
        else:
            keys = {p: marks[p] for p in marks if any(rank(market.proposers[p], j) < 99 for j in offers)}
        expected = {p: 1 + sum(other < key for other in keys.values()) for p, key in keys.items()}
        assert {p: rank(choices, p) for p in marks if rank(choices, p) < 99} == expected


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"priority": ["Ann", "Bob"]}, 'The priority leaves out 1 proposer: "Cy"'),
        ({"priority": ["Ann", "Bob", "Cy", "Ann"]}, 'The priority lists "Ann" twice, again in 4th place'),
        ({"priority": ["Anne", "Bob", "Cy"]}, 'The priority lists "Anne" in 1st place.*Did you mean "Ann"'),
        ({"priority": {"Ann": 1, "Bob": 2, "Cy": 3}}, "Give one list of all the proposers, best first"),
        ({"capacities": {"Oak": 1, "Elms": 1}}, 'lists "Elm" in 2nd place, but no receiver has that name'),
    ],
)
def test_faults(options, message):
    with pytest.raises(MarketError, match=message):
        Market(WISHES, **options)


@pytest.mark.parametrize(
    ("slip", "says"), [("", "padding"), (-1, "padding"), ("oak ", '"Oak"'), (("Oak", "Elm"), "a tie")]
)
def test_a_slip_does_not_become_a_receiver(slip, says):
    wishes = WISHES | {"Di": [slip]}
    with pytest.raises(MarketError, match=f"looks like {says}"):
        Market(wishes)
    assert solve(Market(wishes, None, {"Oak": 1, "Elm": 1, slip: 1}, priority=wishes.keys()))["Di"] == slip


def test_a_choice_without_a_capacity_is_told_where_to_go():
    with pytest.raises(MarketError, match="Add it to the capacities"):
        Market(WISHES, capacities={"Oak": 1})
