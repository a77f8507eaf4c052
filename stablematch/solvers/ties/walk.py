"""A random walk among weakly stable matchings that never goes to a smaller one.

In a move, someone swaps his worst partner for a willing one of the same tie. Whoever loses a partner by it
takes the best who would gain, which may cost another a partner, until the matching is stable again. If it
has shrunk, the move is taken back.

The budget is in steps, about one for each entry of a list that is looked at, and never in seconds.
"""

import random
from bisect import bisect_left, insort
from collections.abc import Iterator

import numpy as np

from stablematch.solvers.ties.graph import End, Flags, Graph

MOST_STEPS = 10_000_000
FRUITLESS_STEPS_PER_PAIR = 300
_STEPS_PER_SEARCH = 10
_NOBODY = -1


def larger_matchings(graph: Graph, matched: Flags, seed: int) -> Iterator[Flags]:
    """Ever larger weakly stable matchings, from the given one, until the budget is spent."""
    walk = _Walk(graph, matched, seed)
    patience = FRUITLESS_STEPS_PER_PAIR * len(graph)
    size, last_step = walk.size, min(patience, MOST_STEPS)
    while walk.steps < last_step:
        walk.try_a_move()
        if walk.size > size:
            size, last_step = walk.size, min(walk.steps + patience, MOST_STEPS)
            yield np.array(walk.is_matched, np.bool_)


class _People:
    """One side during the walk. An *entry* is a position in this side's lists, laid end to end."""

    facing: "_People"

    def __init__(self, end: End, facing: End, matched: Flags) -> None:
        ties = end.tie[end.order]
        # Memory views give Python integers, without an object for each.
        self.pair = end.order.data
        self.mirror = np.argsort(facing.order)[end.order].data
        self.owner = end.person[end.order].data
        self.tie_start = np.searchsorted(ties, ties).data
        self.tie_end = np.searchsorted(ties, ties, side="right").data
        self.list_end: list[int] = end.offsets[1:].tolist()
        self.quota: list[int] = end.quota.tolist()
        self.held: list[list[int]] = [[] for _ in self.quota]  # best first
        for entry in np.flatnonzero(matched[end.order]).tolist():
            self.held[self.owner[entry]].append(entry)
        # A person gains by any entry before his bar. While he has a place to refill, the bar stays put.
        self.bar = [0] * len(end)
        for person in range(len(end)):
            self.set_bar(person)

    def is_full(self, person: int) -> bool:
        return len(self.held[person]) == self.quota[person]

    def set_bar(self, person: int) -> None:
        held = self.held[person]
        self.bar[person] = (
            self.tie_start[held[-1]] if held and self.is_full(person) else self.list_end[person]
        )


class _Walk:
    def __init__(self, graph: Graph, matched: Flags, seed: int) -> None:
        self.ours = _People(graph.proposers, graph.receivers, matched)
        self.theirs = _People(graph.receivers, graph.proposers, matched)
        self.ours.facing, self.theirs.facing = self.theirs, self.ours
        self.is_matched = bytearray(matched.data)
        self.size = int(matched.sum())
        self.steps = 0
        self._draw = random.Random(seed).random  # the one method whose numbers Python promises to keep
        self._changes: list[tuple[_People, int]] = []

    def try_a_move(self) -> None:
        self.steps += 1
        side = self.ours if self._draw() < 0.5 else self.theirs
        person = int(self._draw() * len(side.quota))
        bar = side.bar[person]
        if bar == side.list_end[person]:
            return
        entry = bar + int(self._draw() * (side.tie_end[bar] - bar))
        facing, mirror = side.facing, side.mirror[entry]
        if self.is_matched[side.pair[entry]] or facing.tie_start[mirror] > facing.bar[facing.owner[mirror]]:
            return
        size, self._changes = self.size, []
        self._swap(side, entry)
        if self.size < size:
            self._take_back()

    def _swap(self, side: _People, entry: int) -> None:
        forsaken = self._drop_worst(side, side.owner[entry])
        self._refill(side, self._join(side, entry))
        if not side.facing.is_full(forsaken):
            self._refill(side.facing, forsaken)

    def _refill(self, side: _People, person: int) -> None:
        """Deferred acceptance for one free place. It ends, as the other side only gains."""
        while person != _NOBODY:
            entry = self._best_who_gains(side, person)
            if entry == _NOBODY:
                side.set_bar(person)
                return
            person = self._join(side, entry)

    def _best_who_gains(self, side: _People, person: int) -> int:
        """Within a tie, someone who has room comes first, and otherwise the lot decides."""
        facing, mirror = side.facing, side.mirror
        owner, bar = facing.owner, facing.bar
        entry, end = side.bar[person], side.list_end[person]
        best, equals = _NOBODY, 0
        while entry < end:
            other = owner[mirror[entry]]
            if mirror[entry] < bar[other] and not self.is_matched[side.pair[entry]]:
                if not facing.is_full(other):
                    best = entry
                    break
                end, equals = side.tie_end[entry], equals + 1
                if self._draw() * equals < 1:
                    best = entry
            entry += 1
        self.steps += _STEPS_PER_SEARCH + entry - side.bar[person]
        return best

    def _join(self, side: _People, entry: int) -> int:
        """Returns whoever of this side loses his place by it."""
        facing = side.facing
        other = facing.owner[side.mirror[entry]]
        evicted = self._drop_worst(facing, other) if facing.is_full(other) else _NOBODY
        self._toggle(side, entry)
        facing.set_bar(other)
        side.set_bar(side.owner[entry])
        return evicted

    def _drop_worst(self, side: _People, person: int) -> int:
        worst = side.held[person][-1]
        self._toggle(side, worst)
        return side.facing.owner[side.mirror[worst]]

    def _toggle(self, side: _People, entry: int) -> None:
        self._changes.append((side, entry))
        self.is_matched[side.pair[entry]] ^= 1
        is_joining = self.is_matched[side.pair[entry]]
        self.size += 1 if is_joining else -1
        for people, own_entry in (side, entry), (side.facing, side.mirror[entry]):
            held = people.held[people.owner[own_entry]]
            self.steps += len(held) // 1000  # a long roster takes time to shift
            if is_joining:
                insort(held, own_entry)
            else:
                del held[bisect_left(held, own_entry)]

    def _take_back(self) -> None:
        changes, self._changes = self._changes, []
        for side, entry in reversed(changes):
            self._toggle(side, entry)
        for side, entry in changes:
            side.set_bar(side.owner[entry])
            side.facing.set_bar(side.facing.owner[side.mirror[entry]])
