"""All 46,673 complete markets with 1 ≤ n ≤ 3."""

from collections import Counter
from itertools import permutations

import pytest

from stablematch.core import admissions, marriage
from tests import enumeration
from tests.core.plain_tables import lists, preferences


# How many markets have 1, 2 and 3 stable matchings: OEIS A344666 for n = 3.
@pytest.mark.parametrize(
    ("n", "published"),
    [
        (1, {1: 1}),
        (2, {1: 14, 2: 2}),
        pytest.param(3, {1: 34_080, 2: 11_484, 3: 1_092}, marks=pytest.mark.slow),
    ],
)
def test_both_cores_give_the_extreme_stable_matching(n, published):
    perfect = [dict(enumerate(wives)) for wives in permutations(range(n))]
    counts, most_proposals = Counter(), 0
    for men, women in enumeration.complete_markets(n):
        stable = [
            matching for matching in perfect if not enumeration.blocking_pairs(men, women, {}, matching)
        ]
        counts[len(stable)] += 1
        state = marriage.stable_marriage(preferences(men, women))
        assert dict(enumerate(state.wife)) in stable
        for x in range(n):
            assert state.wife[x] == min((other[x] for other in stable), key=men[x].index)
            husbands = (enumeration.members(other, x)[0] for other in stable)
            assert state.husband[x] == max(husbands, key=women[x].index)
        chosen = admissions.deferred_acceptance(*lists(men, women, {})).chosen
        assert list(chosen) == [w == state.wife[m] for m in men for w in men[m]]
        most_proposals = max(most_proposals, sum(state.asked))
    assert counts == published
    assert most_proposals == n * n - n + 1
