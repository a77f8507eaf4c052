"""Every stable matching by brute force, from the definitions. It shares no code with the package.

A market is three plain dicts; a nested list is a tie. A matching maps every proposer to a receiver or None.
"""

from itertools import permutations, product
from math import inf


def rank(choices, name):
    """1 plus the number of entries strictly preferred; infinite for nobody or someone unlisted."""
    better = 0
    for item in choices:
        group = item if isinstance(item, list) else [item]
        if name in group:
            return better + 1
        better += len(group)
    return inf


def acceptable(proposers, receivers, p, r):
    return rank(proposers[p], r) < inf and rank(receivers[r], p) < inf


def members(matching, r):
    return [p for p in matching if matching[p] == r]


def is_valid(proposers, receivers, capacities, matching):
    return all(r is None or acceptable(proposers, receivers, p, r) for p, r in matching.items()) and all(
        len(members(matching, r)) <= capacities.get(r, 1) for r in receivers
    )


def blocking_pairs(proposers, receivers, capacities, matching):
    return [
        (p, r)
        for p in proposers
        for r in receivers
        if rank(proposers[p], r) < rank(proposers[p], matching[p])
        and rank(receivers[r], p) < inf
        and (
            len(members(matching, r)) < capacities.get(r, 1)
            or any(rank(receivers[r], p) < rank(receivers[r], q) for q in members(matching, r))
        )
    ]


def all_valid(proposers, receivers, capacities):
    matchings = [{}]
    for p in proposers:
        options = [None, *(r for r in receivers if acceptable(proposers, receivers, p, r))]
        matchings = [
            {**matching, p: r}
            for matching in matchings
            for r in options
            if r is None or len(members(matching, r)) < capacities.get(r, 1)
        ]
    return matchings


def all_stable(proposers, receivers, capacities):
    valid = all_valid(proposers, receivers, capacities)
    return [matching for matching in valid if not blocking_pairs(proposers, receivers, capacities, matching)]


def complete_markets(n):
    """All (n!)^(2n) markets of n a side with complete lists, named 0 to n - 1."""
    for lists in product([list(order) for order in permutations(range(n))], repeat=2 * n):
        yield dict(enumerate(lists[:n])), dict(enumerate(lists[n:]))
