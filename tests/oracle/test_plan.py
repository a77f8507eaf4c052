from collections import defaultdict

import pytest

from stablematch.model.families import FAMILIES
from stablematch.oracle.features import FEATURES, claimed
from stablematch.oracle.suite.case import NOBODY
from stablematch.oracle.suite.plan import EXHAUSTIVE, Plan
from tests import enumeration
from tests.test_strategies import features_of


def test_the_default_plan():
    cases = list(Plan((), 128, 0, thrifty=False))
    assert len({(case.proposers, case.receivers) for case in cases if case.group == EXHAUSTIVE}) == 46_673
    sizes = defaultdict(set)
    for case in cases:
        sizes[case.group].add(case.size)
    for group in (*FAMILIES, "relabelled"):
        assert sizes[group] >= {11, 33, 65, 101, 128}
    assert cases[-1].size < 3 and max(case.size for case in cases) == 128


def test_a_process_per_case_gets_a_few_hundred_markets():
    plan = Plan((), 128, 0, thrifty=True)
    assert 200 <= len(list(plan)) <= 300
    assert "most of the 46,656" in plan.left_out()[-1]


def test_a_slow_starter_still_meets_every_family_at_full_size():
    cases = list(Plan((), 128, 0, thrifty=True, lean=True))
    assert len(cases) == 61 and {case.group for case in cases if case.size == 128} == set(FAMILIES)


@pytest.mark.parametrize("feature", FEATURES)
def test_a_feature_brings_its_own_markets_and_no_others(feature, thinned):
    cases = [case for case in Plan(claimed(feature), 5, 0, thrifty=False) if case.group == feature]
    assert set().union(*(features_of(case.market(case.names)) for case in cases[::3])) == set(
        claimed(feature)
    )
    assert min(case.size for case in cases) <= 2 and max(case.size for case in cases) == 5


def test_the_seed_chooses_the_markets():
    first, again, other = (list(Plan((), 5, seed, thrifty=True)) for seed in (1, 1, 2))
    assert first == again != other


def test_expected_answers_agree_with_brute_force(thinned):
    for case in list(Plan(FEATURES, 4, 0, thrifty=False))[::23]:
        proposers, receivers = (dict(enumerate(map(list, side))) for side in (case.proposers, case.receivers))
        stable = enumeration.all_stable(proposers, receivers, dict(enumerate(case.seats)))
        best = [
            min((m[p] for m in stable), key=lambda r: enumeration.rank(proposers[p], r)) for p in proposers
        ]
        assert case.best == [NOBODY if r is None else r for r in best]
