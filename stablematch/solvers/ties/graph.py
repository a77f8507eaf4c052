"""The pairs who could be matched, numbered once, with what each side thinks of them."""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from stablematch.model.side import Integers, Side
from stablematch.model.tables import Tables
from stablematch.model.ties import ticket

Flags = NDArray[np.bool_]  # one for each pair


@dataclass(frozen=True, eq=False)
class End:
    """One side's view of the pairs."""

    person: Integers  # for each pair
    rank: Integers  # for each pair; equal within a tie
    quota: Integers  # for each person

    def __len__(self) -> int:
        return len(self.quota)

    def keeping(self, pairs: Flags | Integers) -> "End":
        return End(self.person[pairs], self.rank[pairs], self.quota)

    def count(self, pairs: Flags) -> Integers:
        """How many of these pairs each person is in."""
        return np.bincount(self.person[pairs], minlength=len(self))

    @cached_property
    def offsets(self) -> Integers:
        """Person x's list is `order[offsets[x]:offsets[x + 1]]`."""
        return np.concatenate(([0], np.cumsum(np.bincount(self.person, minlength=len(self)))))

    @cached_property
    def tie(self) -> Integers:
        """For each pair, a number for its tie. They rise from person to person, and down each list."""
        key = self.person.astype(np.int64) * (int(self.rank.max(initial=0)) + 1) + self.rank
        return np.unique(key, return_inverse=True)[1]

    @cached_property
    def order(self) -> Integers:
        """The pairs by person, best first, and by number within a tie."""
        return np.argsort(self.tie, kind="stable")

    @property
    def has_ties(self) -> bool:
        return int(self.tie.max(initial=-1)) + 1 < len(self.tie)

    def lists(self) -> list[list[int]]:
        order = self.order.tolist()
        return [order[start:end] for start, end in pairwise(self.offsets.tolist())]


@dataclass(frozen=True, eq=False)
class Graph:
    proposers: End
    receivers: End
    entries: Integers  # each pair's entry in the market's proposers' lists

    def __len__(self) -> int:
        return len(self.entries)

    def keeping(self, pairs: Flags | Integers) -> "Graph":
        return Graph(self.proposers.keeping(pairs), self.receivers.keeping(pairs), self.entries[pairs])


def graph_of(tables: Tables, seed: int) -> Graph:
    """People are numbered by the lottery and pairs by their people, so the order of the input is lost."""
    ours, theirs = tables.proposers, tables.receivers
    entries = np.flatnonzero(tables.twins >= 0)
    graph = Graph(
        _end(ours, entries, tables.quotas, _lottery(ours, "proposers", seed)),
        _end(theirs, tables.twins[entries], tables.capacities, _lottery(theirs, "receivers", seed)),
        entries,
    )
    proposers, receivers = graph.proposers, graph.receivers
    order = np.lexsort((receivers.person, proposers.person))
    has_room = (proposers.quota[proposers.person] > 0) & (receivers.quota[receivers.person] > 0)
    return graph.keeping(order[has_room[order]])


def _lottery(side: Side, drawn: str, seed: int) -> Integers:
    """The people in the order in which they are drawn."""
    tickets = [(ticket(seed, drawn, name), repr(name)) for name in side.names]
    return np.array(sorted(range(len(side)), key=tickets.__getitem__), np.int64)


def _end(side: Side, entries: Integers, quotas: list[int], lottery: Integers) -> End:
    number = np.argsort(lottery)
    # One more than the list holds is as good as any larger quota, and fits an array.
    quota = np.array(list(map(min, quotas, (side.lengths + 1).tolist())), np.int64)
    return End(number[side.owners[entries]], side.ranks[entries], quota[lottery])
