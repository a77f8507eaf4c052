"""A weakly stable matching that places as many as can be found, with a bound on how many could be."""

from collections.abc import Callable
from importlib import import_module

import numpy as np

from stablematch.core.violation import Violation
from stablematch.model.pairs import Pairs
from stablematch.model.tables import Tables
from stablematch.solvers.ties.bound import upper_bound, without_hopeless_pairs
from stablematch.solvers.ties.copies import best_for_proposers, three_copies
from stablematch.solvers.ties.graph import Flags, Graph, graph_of
from stablematch.solvers.ties.walk import larger_matchings
from stablematch.support.errors import MarketError


def largest_pairs(
    tables: Tables, seed: int, time_limit: float | None, report: Callable[[str], None], *, invariants: bool
) -> tuple[Pairs, int]:
    """With a time limit, Ctrl-C ends the search and keeps the best. Without one, the seed alone decides."""
    if time_limit:
        _require_exact_search()
    graph = without_hopeless_pairs(graph_of(tables, seed))
    search = _Search(graph, three_copies(graph, invariants=invariants), report)
    try:
        if search.is_open:
            search.walk(seed)
        if search.is_open and time_limit:
            search.go_on_exactly(float(time_limit))
    except KeyboardInterrupt:
        if not time_limit:
            raise
    matched = best_for_proposers(graph, search.best, invariants=invariants)
    if not np.count_nonzero(matched) == search.size <= search.at_most:
        raise Violation("The search for the largest matching contradicts itself.")
    return tables.pairs_at(graph.entries[matched]), search.at_most


def _require_exact_search() -> None:
    try:
        import_module("stablematch.solvers.ties.exact")
    except ImportError as error:
        raise MarketError(
            'A time limit starts the exact search, which needs OR-Tools: pip install "stablematch[exact]". '
            "Or leave out the time limit."
        ) from error


class _Search:
    """The largest matching and the least bound so far."""

    def __init__(self, graph: Graph, start: Flags, report: Callable[[str], None]) -> None:
        self._graph, self._report = graph, report
        self._doing = ""
        self.best = start
        has_ties = graph.proposers.has_ties or graph.receivers.has_ties
        # Without ties, all stable matchings are equally large.
        self.at_most = upper_bound(graph, start) if has_ties else self.size

    @property
    def size(self) -> int:
        return int(np.count_nonzero(self.best))

    @property
    def is_open(self) -> bool:
        return self.size < self.at_most

    def walk(self, seed: int) -> None:
        self._begin("Searching")
        for matched in larger_matchings(self._graph, self.best, seed):
            self._consider(matched)
            if not self.is_open:
                return

    def go_on_exactly(self, seconds: float) -> None:
        from stablematch.solvers.ties.exact import search_exactly

        self._begin("Exact search (Ctrl-C keeps the best so far)")
        search_exactly(
            self._graph, self.best, self.at_most, seconds, on_matching=self._consider, on_bound=self._tighten
        )

    def _begin(self, doing: str) -> None:
        self._doing = doing
        self._announce()

    def _consider(self, matched: Flags) -> None:
        if np.count_nonzero(matched) > self.size:
            self.best = matched
            self._announce()

    def _tighten(self, at_most: int) -> None:
        self.at_most = min(self.at_most, at_most)
        self._announce()

    def _announce(self) -> None:
        self._report(f"{self._doing}: {self.size:,} placed, of at most {self.at_most:,}")
