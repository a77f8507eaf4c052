import pytest
from hypothesis import Phase, find, given, settings

from stablematch import MarketError, check, solve
from stablematch.oracle.features import FEATURES, claimed
from stablematch.strategies import markets


def features_of(market):
    proposers, receivers, seats = market.proposers, market.receivers, set(market.capacities.values())
    ours = {(p, r) for p in proposers for r in proposers[p]}
    theirs = {(p, r) for r in receivers for p in receivers[r]}
    present = {
        "unequal": len(proposers) != len(receivers),
        "incomplete": len(ours & theirs) < len(proposers) * len(receivers),
        "one-sided": ours != theirs,
        "capacities": seats - {1},
        "zero-capacity": 0 in seats,
        "shared-names": proposers.keys() & receivers.keys(),
    }
    return {feature for feature in FEATURES if present[feature]}


@given(markets(min_size=2, max_size=4))
def test_markets_are_square_and_complete_by_default(market):
    assert 2 <= len(market.proposers) <= 4
    assert not features_of(market)


@pytest.mark.parametrize("feature", FEATURES)
def test_a_feature_appears_and_brings_no_other(feature):
    seen = set()

    @given(markets(features=[feature]))
    def collect(market):
        seen.update(features_of(market))

    collect()
    assert seen == set(claimed(feature))


@given(markets(features=FEATURES))
def test_every_market_can_be_solved(market):
    assert check(market, solve(market))


def test_a_counterexample_shrinks():
    market = find(
        markets(),
        lambda market: solve(market) != solve(market, optimal="receivers"),
        settings=settings(max_examples=1000, phases=[Phase.generate, Phase.shrink]),
    )
    assert len(market.proposers) <= 3


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"features": "unequal,capacity"}, 'Did you mean "capacities"'),
        ({"min_size": 3, "max_size": 2}, "min_size <= max_size"),
        ({"min_size": -1}, "0 <= min_size"),
        ({"max_size": 2.5}, "whole numbers"),
    ],
)
def test_bad_options_are_refused_at_once(options, message):
    with pytest.raises(MarketError, match=message):
        markets(**options)
