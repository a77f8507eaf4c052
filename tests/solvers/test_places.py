import pytest
from hypothesis import given

from stablematch import check, solve
from tests.definitions import Definitions
from tests.every_market import having


@pytest.mark.parametrize("side", ["proposers", "receivers"])
@given(market=having("places", "capacities"))
def test_each_side_gets_its_best_place_by_place(market, side):
    rules, matching = Definitions(market), solve(market, optimal=side, invariants=True)
    end, rank = (0, rules.given) if side == "proposers" else (1, rules.got)

    def ranks(pairs, person):
        return sorted(rank(*pair) for pair in pairs if pair[end] == person)

    stable = rules.all_stable()
    assert set(matching.pairs) in stable
    for other in stable:
        for person in getattr(market, side):
            ours, theirs = ranks(matching.pairs, person), ranks(other, person)
            assert all(a <= b for a, b in zip(ours, theirs, strict=True))
    assert side in check(market, matching).optimal_for
