from itertools import product

import icontract
import numpy as np
import pytest
from hypothesis import given

from stablematch.model.market import tables_of
from stablematch.model.tables import RepeatedEntry, _sorted_pairs
from stablematch.solvers.bridge import Certifier, admissions_tables
from tests import enumeration
from tests.core.plain_tables import lists
from tests.every_market import every_kind, parts


@given(every_kind())
def test_the_core_is_given_the_mutual_listings(market):
    for built, expected in zip(admissions_tables(tables_of(market)), lists(*parts(market)), strict=True):
        assert [list(getattr(built, name)) for name in built.__slots__] == [
            getattr(expected, name) for name in built.__slots__
        ]


@given(every_kind(max_size=3))
def test_the_certifier_passes_exactly_the_stable_matchings(market):
    certify, stable = Certifier(tables_of(market)), enumeration.all_stable(*parts(market))
    names = [*market.receivers, None]
    for partner in product(range(-1, len(names) - 1), repeat=len(market.proposers)):
        matching = {p: names[r] for p, r in zip(market.proposers, partner, strict=True)}
        if matching in stable:
            assert certify(partner) == matching
        else:
            with pytest.raises(icontract.ViolationError):
                certify(partner)


@pytest.mark.parametrize("width", [4, 2**31 - 1], ids=["packed", "too large to pack"])
def test_pairs_are_sorted_either_way(width):
    pairs, entries = _sorted_pairs(np.array([width - 1, 0, 1, 0]), np.array([0, 3, 1, 2]), width, width)
    assert (pairs.tolist(), entries.tolist()) == ([2, 3, width + 1, (width - 1) * width], [3, 1, 2, 0])
    with pytest.raises(RepeatedEntry):
        _sorted_pairs(np.array([1, 0, 1, 2]), np.array([2, 2, 2, 2]), width, width)
