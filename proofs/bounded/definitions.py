"""What a result must satisfy, from the definitions. It shares no code with the core's own predicates.

`&` and `|` build one formula where `and` and `or` would split the path in two.
"""

from collections.abc import Iterable, Iterator
from functools import reduce
from itertools import permutations, product
from operator import and_, or_

from proofs.bounded.unknowns import Ranks, SymbolicMarket

Partners = tuple[int | None, ...]  # each proposer's receiver


def every(facts: Iterable[bool]) -> bool:
    return reduce(and_, facts, True)


def implies(premise: bool, conclusion: bool) -> bool:
    return (not premise) | conclusion


def _members(matching: Partners, r: int) -> list[int]:
    return [p for p, partner in enumerate(matching) if partner == r]


def is_valid(market: SymbolicMarket, matching: Partners) -> bool:
    acceptable = all(r is None or r in ranks for r, ranks in zip(matching, market.his_rank, strict=True))
    return acceptable & every(matching.count(r) <= seats for r, seats in enumerate(market.seats))


def is_stable(market: SymbolicMarket, matching: Partners) -> bool:
    def is_no_threat(p: int, r: int) -> bool:
        his, hers, partner = market.his_rank[p], market.her_rank[r], matching[p]
        members = _members(matching, r)
        it_is_content = (len(members) >= market.seats[r]) & every(hers[q] < hers[p] for q in members)
        return (partner is not None and his[partner] < his[r]) | it_is_content

    apart = [(p, r) for p, ranks in enumerate(market.his_rank) for r in ranks if r != matching[p]]
    return is_valid(market, matching) & every(is_no_threat(p, r) for p, r in apart)


def all_matchings(market: SymbolicMarket) -> Iterator[Partners]:
    """Every way to give each proposer an acceptable receiver or none, whatever the capacities."""
    return product(*([None, *ranks] for ranks in market.his_rank))


def perfect_matchings(n: int) -> Iterator[Partners]:
    """With complete lists no other can be stable, since a single man and a single woman would block it."""
    return permutations(range(n))


def proposers_like(market: SymbolicMarket, matching: Partners, than: Partners) -> bool:
    """Every proposer does at least as well in `matching`."""
    return every(
        other is None or other == partner or (partner is not None and ranks[partner] < ranks[other])
        for ranks, partner, other in zip(market.his_rank, matching, than, strict=True)
    )


def receivers_like(market: SymbolicMarket, matching: Partners, than: Partners) -> bool:
    """Every receiver does at least as well in `matching`, seat by seat."""

    def as_good(ranks: Ranks, members: list[int], others: list[int]) -> bool:
        seatings = (zip(seated, others, strict=True) for seated in permutations(members, len(others)))
        return reduce(
            or_, (every(p == q or ranks[p] < ranks[q] for p, q in seats) for seats in seatings), False
        )

    return every(
        as_good(ranks, _members(matching, r), _members(than, r)) for r, ranks in enumerate(market.her_rank)
    )
