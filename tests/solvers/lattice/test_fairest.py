import icontract
import pytest
from hypothesis import given, settings

from stablematch import Market, read_market, solve, stable_matchings
from stablematch.model.families import family_lists
from stablematch.solvers.lattice import fairest as module
from stablematch.solvers.lattice import rotations
from tests.enumeration import all_stable
from tests.solvers.lattice.markets import (
    fairest,
    lists_of,
    plain_lists,
    rich_lists,
    shaken_lists,
    swapping_couples,
)

OPTIMA = ["egalitarian", "minimum-regret"]
either = pytest.mark.parametrize("optimal", OPTIMA)


def test_the_articles_example():
    market = read_market(example="three-couples")
    assert solve(market, optimal="minimum-regret") == {"A": "X", "B": "Y", "C": "Z"}
    assert solve(market, optimal="egalitarian") == solve(market)  # all three cost 12


@settings(max_examples=400)
@given(plain_lists | rich_lists)
def test_agrees_with_enumeration(lists):
    stable = all_stable(*lists)
    for optimal in OPTIMA:
        assert solve(Market(*lists), optimal=optimal) == fairest(lists, optimal, stable)


@pytest.mark.parametrize("seed", range(30))
def test_agrees_with_the_listing_on_larger_markets(seed):
    for market in (Market(*shaken_lists(seed, 8)), Market(*family_lists("random", 40, seed))):
        stable = list(stable_matchings(market))
        for optimal in OPTIMA:
            assert solve(market, optimal=optimal) == fairest(lists_of(market), optimal, stable)


@either
def test_among_equals_the_proposers_get_their_best(optimal):
    market = Market(*swapping_couples(20))
    assert solve(market, optimal=optimal) == solve(market)


@either
def test_one_sided_entries_count_in_ranks(optimal):
    market = Market({"A": ["X", "Y"], "B": ["Y", "X"], "C": []}, {"X": ["B", "C", "A"], "Y": ["A", "B"]})
    assert solve(market, optimal=optimal) == {"A": "Y", "B": "X", "C": None}


@either
def test_ranks_are_those_of_the_tie_broken_lists(optimal):
    market = Market({"A": ["X", "Y"], "B": ["Y", "X"], "C": []}, {"X": ["B", ["C", "A"]], "Y": ["A", "B"]})
    assert solve(market.break_ties("order"), optimal=optimal) == {"A": "Y", "B": "X", "C": None}


@either
def test_invariants_reach_both_runs_of_the_core(monkeypatch, optimal):
    asked, run = [], rotations.optimal_pairs

    def spy(tables, **options):
        asked.append(options["invariants"])
        return run(tables, **options)

    monkeypatch.setattr(rotations, "optimal_pairs", spy)
    solve(read_market(example="three-couples"), optimal=optimal, invariants=True)
    assert asked == [True, True]


def test_the_post_conditions_catch_a_set_that_is_not_closed(monkeypatch):
    monkeypatch.setattr(module, "_least_total_rank", lambda lattice: [len(lattice.rotations) - 1])
    with pytest.raises(icontract.ViolationError):
        solve(Market(*family_lists("many-stable", 4)), optimal="egalitarian")


@pytest.mark.parametrize("side", [0, 1])
def test_a_regret_that_nothing_can_lessen_leaves_the_proposers_their_best(side):
    """The article's example, and one more couple, of whom one ranks the other 4th."""
    sides = lists_of(read_market(example="three-couples"))[:2]
    sides[side]["new"], sides[1 - side]["new"] = [*sides[1 - side], "new"], ["new"]
    market = Market(*sides)
    assert solve(market, optimal="minimum-regret") == solve(market)
