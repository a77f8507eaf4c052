"""How large a weakly stable matching can be at most."""

import numpy as np

from stablematch.model.side import Integers
from stablematch.solvers.ties.graph import End, Flags, Graph

_MOST_PAIRS_SIFTED = 30_000_000
_MOST_ROUNDS = 500


def without_hopeless_pairs(graph: Graph) -> Graph:
    """A smaller market with the same weakly stable matchings. That holds after any number of rounds."""
    sifted = 0
    for _ in range(_MOST_ROUNDS):
        before = len(graph)
        graph = graph.keeping(~_hopeless(graph.proposers, graph.receivers))
        graph = graph.keeping(~_hopeless(graph.receivers, graph.proposers))
        sifted += before
        if len(graph) == before or sifted > _MOST_PAIRS_SIFTED:
            break
    return graph


def _hopeless(suitors: End, choosers: End) -> Flags:
    """The pairs that a chooser ranks below a full quota of suitors whom he is sure to be able to get.

    He is sure of a suitor who has a place for him and for everyone whom that suitor likes as much or more.
    """
    as_good = np.cumsum(np.bincount(suitors.tie))[suitors.tie] - suitors.offsets[suitors.person]
    is_sure = as_good <= suitors.quota[suitors.person]
    sure_in_tie = np.bincount(choosers.tie[is_sure], minlength=len(is_sure))
    sure_of = choosers.count(is_sure)
    sure_above = _sums_before(sure_in_tie)[choosers.tie] - _sums_before(sure_of)[choosers.person]
    return sure_above >= choosers.quota[choosers.person]


def _sums_before(counts: Integers) -> Integers:
    return np.cumsum(counts) - counts


def upper_bound(graph: Graph, matched: Flags) -> int:
    """The size of the largest matching, stable or not, found by augmenting the given one.

    The number is that of a cut, which no matching can exceed whichever people it is made of.
    """
    flow = _Flow(graph, matched)
    while flow.augment():
        pass
    ours, theirs = graph.proposers, graph.receivers
    our_reach, their_reach = (np.frombuffer(flags, np.bool_) for flags in (flow.our_reach, flow.their_reach))
    crossing = our_reach[ours.person] & ~their_reach[theirs.person]
    return int(ours.quota[~our_reach].sum() + theirs.quota[their_reach].sum() + crossing.sum())


class _Flow:
    def __init__(self, graph: Graph, matched: Flags) -> None:
        ours, theirs = graph.proposers, graph.receivers
        self.proposer: list[int] = ours.person.tolist()
        self.receiver: list[int] = theirs.person.tolist()
        self.choices, self.applicants = ours.lists(), theirs.lists()
        self.is_matched = bytearray(matched.data)
        self.free_places: list[int] = (ours.quota - ours.count(matched)).tolist()
        self.free_seats: list[int] = (theirs.quota - theirs.count(matched)).tolist()
        self.our_reach, self.their_reach = bytearray(), bytearray()

    def augment(self) -> bool:
        """Search from every free place at once, and use each path to a free seat that is still intact."""
        self.our_reach = bytearray(places > 0 for places in self.free_places)
        self.their_reach = bytearray(len(self.free_seats))
        reached = [p for p, is_free in enumerate(self.our_reach) if is_free]
        way_to: dict[int, tuple[int, int]] = {}  # the pair that a proposer would leave, and who would come
        has_grown = False
        for p in reached:
            for pair in self.choices[p]:
                r = self.receiver[pair]
                if self.is_matched[pair] or self.their_reach[r]:
                    continue
                if self.free_seats[r]:
                    has_grown |= self._use_path(pair, way_to)
                    continue
                self.their_reach[r] = True
                for held in filter(self.is_matched.__getitem__, self.applicants[r]):
                    if not self.our_reach[member := self.proposer[held]]:
                        self.our_reach[member] = True
                        way_to[member] = held, pair
                        reached.append(member)
        return has_grown

    def _use_path(self, last: int, way_to: dict[int, tuple[int, int]]) -> bool:
        path = [last]
        while (p := self.proposer[path[-1]]) in way_to:
            leaving, coming = way_to[p]
            if not self.is_matched[leaving] or self.is_matched[coming]:
                return False
            path += leaving, coming
        if not self.free_places[p]:
            return False
        self.free_places[p] -= 1
        self.free_seats[self.receiver[last]] -= 1
        for pair in path:
            self.is_matched[pair] ^= 1
        return True
