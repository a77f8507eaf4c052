"""Irving's (1985) two phases, carried on to a stable partition as Tan (1991) showed."""

from stablematch.core.contracts import ensure
from stablematch.model.side import Integers, Side
from stablematch.solvers import roommates_laws as law

NOBODY = -1


@ensure(law.everyone_has_one_predecessor)
@ensure(law.successors_are_no_worse_than_predecessors)
@ensure(law.no_two_prefer_each_other_to_their_predecessors)
def stable_partition(pool: Side, twins: Integers) -> list[int]:
    """Each person's successor: himself if single, his partner, or the next in a ring of odd length.

    `twins` is as in `Tables`. The contracts do not rely on it.
    """
    table = _Table(pool, twins)
    _propose(table)
    _eliminate_rotations(table)
    return [x if (first := table.first(x)) == NOBODY else table.target[first] for x in range(len(pool))]


class _Table:
    """The lists as they shrink. A pair is in the table while neither has cut it off the end of his list."""

    def __init__(self, pool: Side, twins: Integers) -> None:
        bounds = pool.offsets.tolist()
        self.size = len(pool)
        self.target, self._twin = pool.targets.data, twins.data
        self._last: list[int] = [end - 1 for end in bounds[1:]]
        # No entry before `_first` is left, nor any between it and `_second`. Both only move down.
        self._first, self._second = bounds[:-1], bounds[:-1]

    def first(self, x: int) -> int:
        """The first entry that is left in x's list, or NOBODY."""
        entry = self._first[x] = self._left_from(x, self._first[x])
        return entry if entry <= self._last[x] else NOBODY

    def second(self, x: int) -> int:
        self.first(x)
        entry = self._second[x] = self._left_from(x, max(self._first[x] + 1, self._second[x]))
        return entry if entry <= self._last[x] else NOBODY

    def last(self, x: int) -> int:
        """The entry of the person whose proposal x holds."""
        return self._last[x]

    def accept(self, entry: int) -> None:
        """The person whom the entry names holds its owner's proposal, and cuts off everyone worse."""
        self._last[self.target[entry]] = self._twin[entry]

    def _left_from(self, x: int, entry: int) -> int:
        target, twin, last = self.target, self._twin, self._last
        while entry <= last[x] and not 0 <= twin[entry] <= last[target[entry]]:
            entry += 1
        return entry


def _propose(table: _Table) -> None:
    """Phase 1. Afterwards x is last for y just when y is first for x, and whoever has no list is single."""
    holds = [NOBODY] * table.size
    for x in range(table.size):
        while x != NOBODY and (entry := table.first(x)) != NOBODY:
            table.accept(entry)
            y = table.target[entry]
            holds[y], x = x, holds[y]


def _eliminate_rotations(table: _Table) -> None:
    """Phase 2. Afterwards everyone has at most one choice left, or is in an odd ring.

    Each person on the path would displace the next by moving to his second choice. Where the path meets
    itself is a rotation. What leads up to it is kept for the next search, which makes the whole linear.
    """
    in_odd_ring: set[int] = set()
    for start in range(table.size):
        path: dict[int, None] = {}  # a stack that can be searched
        while path or (start not in in_odd_ring and table.second(start) != NOBODY):
            x = next(reversed(path), start)
            path[x] = None
            if (entry := table.second(x)) == NOBODY:
                path.popitem()
                continue
            displaced = table.target[table.last(table.target[entry])]
            if displaced not in path:
                path[displaced] = None
                continue
            rotation = []
            while displaced in path:
                rotation.append(path.popitem()[0])
            seconds = [table.second(member) for member in rotation]
            if _is_odd_ring(table, rotation, seconds):
                in_odd_ring.update(rotation)
            else:
                for entry in seconds:
                    table.accept(entry)


def _is_odd_ring(table: _Table, rotation: list[int], seconds: list[int]) -> bool:
    """Each has two choices left, both within the rotation, so eliminating it would empty their lists."""
    return seconds == list(map(table.last, rotation)) and {table.target[e] for e in seconds} == set(rotation)
