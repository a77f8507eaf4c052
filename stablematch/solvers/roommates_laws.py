"""Tan's (1991) definition of a stable partition, on the lists as given.

A partition gives everyone a successor, and so a predecessor. Its cycles are singles, couples and rings.
"""

from collections.abc import Sequence
from itertools import pairwise, takewhile

from stablematch.model.side import Side


def everyone_has_one_predecessor(pool: Side, result: list[int]) -> bool:
    """The successors are a permutation of the people."""
    return sorted(result) == list(range(len(pool)))


def successors_are_no_worse_than_predecessors(pool: Side, result: list[int]) -> bool:
    """Whoever is not single lists both neighbours, and in a ring prefers the next to the one before."""
    lists, before = _lists(pool), _predecessors(result)
    return all(
        result[x] == x or (before[x] in lists[x] and result[x] in {before[x], *_above(lists[x], before[x])})
        for x in range(len(pool))
    )


def no_two_prefer_each_other_to_their_predecessors(pool: Side, result: list[int]) -> bool:
    """No two people prefer each other to their predecessors, being single counting as worst."""
    wanted = list(map(_above, _lists(pool), _predecessors(result)))
    return all(x not in wanted[y] for x in range(len(pool)) for y in wanted[x])


def _lists(pool: Side) -> list[Sequence[int]]:
    targets = pool.targets.data
    return [targets[start:end] for start, end in pairwise(pool.offsets.tolist())]


def _predecessors(successor: list[int]) -> list[int]:
    return sorted(range(len(successor)), key=successor.__getitem__)


def _above(choices: Sequence[int], bar: int) -> set[int]:
    """Those listed before `bar`. Nobody lists himself, so for a single that is the whole list."""
    return set(takewhile(bar.__ne__, choices))
