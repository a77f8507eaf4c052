"""A weakly stable matching that places as many as can be found, with a bound on how many could be."""

from collections.abc import Callable
from importlib.util import find_spec

import numpy as np

from stablematch.solvers.ties.bound import upper_bound, without_hopeless_pairs
from stablematch.solvers.ties.copies import best_for_proposers, three_copies
from stablematch.solvers.ties.graph import Flags, Graph
from stablematch.solvers.ties.walk import larger_matchings
from stablematch.support.errors import MarketError


class Best:
    """The largest matching and the lowest bound so far."""

    def __init__(self, graph: Graph, matched: Flags, at_most: int, report: Callable[[str], None]) -> None:
        self.graph, self.matched, self.at_most = graph, matched, at_most
        self.size = int(matched.sum())
        self.was_interrupted = False
        self._report = report
        self._doing = "Searching"

    def announce(self, doing: str | None = None) -> None:
        self._doing = doing or self._doing
        self._report(f"{self._doing}: {self.size:,} placed, of at most {self.at_most:,}")

    def consider(self, matched: Flags) -> None:
        if (size := int(np.count_nonzero(matched))) > self.size:
            self.matched, self.size = matched, size
            self.announce()

    def tighten(self, at_most: int) -> None:
        self.at_most = min(self.at_most, at_most)
        self.announce()


def largest_matching(
    graph: Graph, seed: int, time_limit: float | None, report: Callable[[str], None], *, invariants: bool
) -> Best:
    """With a time limit, Ctrl-C ends the search and keeps the best. Without one, the seed alone decides."""
    if time_limit is not None and find_spec("ortools") is None:
        raise MarketError(
            'A time limit starts the exact search, which needs OR-Tools: pip install "stablematch[exact]". '
            "Or leave out the time limit."
        )
    graph = without_hopeless_pairs(graph)
    matched = three_copies(graph, invariants=invariants)
    # Without ties, all stable matchings are equally large.
    has_ties = graph.proposers.has_ties or graph.receivers.has_ties
    best = Best(graph, matched, upper_bound(graph, matched) if has_ties else int(matched.sum()), report)
    try:
        if best.size < best.at_most:
            _walk(best, seed)
        if best.size < best.at_most and time_limit:
            _search_exactly(best, time_limit)
    except KeyboardInterrupt:
        if time_limit is None:
            raise
        best.was_interrupted = True
    best.matched = best_for_proposers(graph, best.matched, invariants=invariants)
    if not int(best.matched.sum()) == best.size <= best.at_most:
        raise RuntimeError("The search for the largest matching contradicts itself.")
    return best


def _walk(best: Best, seed: int) -> None:
    best.announce()
    for matched in larger_matchings(best.graph, best.matched, seed):
        best.consider(matched)
        if best.size == best.at_most:
            return


def _search_exactly(best: Best, seconds: float) -> None:
    best.announce("Exact search (Ctrl-C keeps the best so far)")
    from stablematch.solvers.ties.exact import search_exactly

    search_exactly(
        best.graph, best.matched, best.at_most, seconds, on_matching=best.consider, on_bound=best.tighten
    )
