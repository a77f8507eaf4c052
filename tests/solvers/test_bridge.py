import numpy as np
import pytest
from hypothesis import given

from stablematch.model.market import tables_of
from stablematch.model.tables import _sorted_pairs
from stablematch.solvers.bridge import admissions_tables
from tests.core.plain_tables import lists
from tests.every_market import every_kind, parts


@given(every_kind())
def test_the_core_is_given_the_mutual_listings(market):
    for built, expected in zip(admissions_tables(tables_of(market)), lists(*parts(market)), strict=True):
        assert [list(getattr(built, name)) for name in built.__slots__] == [
            getattr(expected, name) for name in built.__slots__
        ]


@pytest.mark.parametrize("width", [4, 2**31 - 1], ids=["packed", "too large to pack"])
def test_pairs_are_sorted_either_way(width):
    pairs, entries = _sorted_pairs(np.array([width - 1, 0, 1, 0]), np.array([0, 3, 1, 2]), width, width)
    assert (pairs.tolist(), entries.tolist()) == ([2, 3, width + 1, (width - 1) * width], [3, 1, 2, 0])
