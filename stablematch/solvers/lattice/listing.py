"""`stable_matchings` and `count_stable_matchings`."""

from collections.abc import Iterator

from stablematch.model.market import Market, plain_tables_of
from stablematch.model.matching import Matching
from stablematch.model.side import Integers
from stablematch.model.tables import Tables
from stablematch.solvers.certifying import certified
from stablematch.solvers.lattice.counting import running_counts
from stablematch.solvers.lattice.rotations import Lattice


def stable_matchings(market: Market) -> Iterator[Matching]:
    """Every stable matching once, lazily, starting with the proposers' best.

    Each leaves through the judge, as in `solve`. Unbroken ties raise `MarketError`.
    """
    return _certified_matchings(plain_tables_of(market, "Listing the stable matchings"))


def count_stable_matchings(market: Market) -> int:
    """How many stable matchings there are. None of them is built."""
    return max(counts_so_far(market))


def counts_so_far(market: Market) -> Iterator[int]:
    """Lower bounds on the number of stable matchings, for showing progress. The last is exact."""
    return running_counts(Lattice.of(plain_tables_of(market, "Counting the stable matchings")).followers())


def _certified_matchings(tables: Tables) -> Iterator[Matching]:
    for matched in _all_matchings(Lattice.of(tables)):
        yield certified(tables, tables.pairs_at(matched))


def _all_matchings(lattice: Lattice) -> Iterator[Integers]:
    """One array, changed in place. Rotations are added in rising order, so each closed set is met once."""
    rotations, followers, matched = lattice.rotations, lattice.followers(), lattice.first.copy()
    missing = [len(rotation.needs) for rotation in rotations]
    ready = bytearray(count == 0 for count in missing)
    applied: list[int] = []

    def tell_followers(number: int, change: int) -> None:
        for follower in followers[number]:
            missing[follower] += change
            ready[follower] = missing[follower] == 0

    yield matched
    number = ready.find(1)
    while number >= 0 or applied:
        if number >= 0:
            applied.append(number)
            lattice.pair_up(matched, rotations[number].joined)
            tell_followers(number, -1)
            yield matched
        else:
            number = applied.pop()
            lattice.pair_up(matched, rotations[number].left)
            tell_followers(number, +1)
        number = ready.find(1, number + 1)
