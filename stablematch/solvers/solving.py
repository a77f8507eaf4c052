"""`solve`."""

from collections.abc import Callable
from dataclasses import dataclass
from numbers import Real

from stablematch.model.market import Market, plain_tables_of, strict_tables_of, tables_of
from stablematch.model.matching import Matching, with_bound
from stablematch.model.pairs import Pairs
from stablematch.model.roommates import Roommates
from stablematch.model.tables import Tables
from stablematch.model.ties import checked_seed
from stablematch.solvers.bridge import optimal_pairs
from stablematch.solvers.certifying import STABILITIES, certified
from stablematch.support.errors import MarketError
from stablematch.support.options import one_of
from stablematch.support.words import quoted

SIDES = ("proposers", "receivers")
FAIR_OPTIMA = ("egalitarian", "minimum-regret")
OPTIMA = (*SIDES, *FAIR_OPTIMA, "largest")


def solve(
    market: Market | Roommates,
    *,
    optimal: str = "proposers",
    stability: str = "weak",
    seed: int = 0,
    time_limit: float | None = None,
    invariants: bool = False,
) -> Matching:
    """The stable matching that is best for "proposers" or "receivers", "egalitarian" or "minimum-regret".

    `optimal="largest"` takes unbroken ties and places as many as it can; the result's `at_most` bounds how
    many could be. With `time_limit`, in seconds, an exact search follows, which needs the extra `exact`.
    `stability="strong"` or `"super"` takes unbroken ties too, and may raise `NoStableMatching`.
    Where ties are kept, `seed` draws among equals.

    The judge checks every result, as a post-condition. `invariants=True` also runs the solver's contracts,
    with each loop invariant at each step, which is slow. A broken one raises `icontract.ViolationError`.
    """
    return Goal(optimal, stability, seed, time_limit, invariants).reach(market)


@dataclass(frozen=True)
class Goal:
    """The options of `solve`, checked."""

    optimal: str
    stability: str
    seed: int
    time_limit: float | None
    invariants: bool

    def __post_init__(self) -> None:
        one_of(self.optimal, OPTIMA, "optimal")
        one_of(self.stability, STABILITIES, "stability")
        checked_seed(self.seed)
        limit: object = self.time_limit
        if limit is None:
            return
        if isinstance(limit, bool) or not isinstance(limit, Real) or not float(limit) >= 0:
            raise MarketError(f"The time limit is {quoted(limit)}. Give a number of seconds, such as 60.")
        if self.optimal != "largest":
            raise MarketError(
                "A time limit applies only to the largest matching. Add --optimal largest "
                '(in Python, optimal="largest"), or leave it out.'
            )

    def reach(
        self, market: Market | Roommates, report: Callable[[str], None] = lambda text: None
    ) -> Matching:
        """`report` is told how a long search is going."""
        tables = tables_of(market)
        if tables.has_ties and keeps_ties(self.optimal, self.stability):
            pairs, at_most = self._with_ties(tables, report)
        else:
            pairs, at_most = self._without_ties(market), None
        matching = certified(tables, pairs, self.stability)
        if self.optimal != "largest":
            return matching
        # Only weakly stable matchings can differ in size.
        return with_bound(matching, len(pairs.proposer) if at_most is None else at_most)

    def _with_ties(self, tables: Tables, report: Callable[[str], None]) -> tuple[Pairs, int | None]:
        from stablematch.solvers.ties.largest import largest_pairs
        from stablematch.solvers.ties.stronger import stronger_pairs

        is_weak, seed = self.stability == "weak", int(self.seed)
        if tables.projects:
            work = "The largest matching" if is_weak else f"{self.stability.capitalize()} stability"
            raise MarketError(
                f"{work} does not apply to projects with ties. Leave it out, and break the ties with --ties."
            )
        if is_weak:
            return largest_pairs(tables, seed, self.time_limit, report, invariants=self.invariants)
        if self.optimal in FAIR_OPTIMA:
            raise MarketError(
                f"The {self.optimal} optimum does not apply to {self.stability} stability with ties. "
                "Ask for the best for the proposers or for the receivers."
            )
        return stronger_pairs(
            tables, self.stability, seed, receivers_propose=self.optimal == "receivers"
        ), None

    def _without_ties(self, market: Market | Roommates) -> Pairs:
        tables, optimal, invariants = tables_of(market), self.optimal, self.invariants
        if tables.is_pool:
            from stablematch.solvers.roommates import roommate_pairs

            if optimal != "proposers":
                raise MarketError(f'The "{optimal}" optimum does not apply to roommates. Leave it out.')
            return roommate_pairs(tables)
        if optimal in FAIR_OPTIMA:
            from stablematch.solvers.lattice.fairest import fairest_pairs

            plain = plain_tables_of(market, f"The {optimal} optimum")
            return fairest_pairs(plain, optimal, invariants=invariants)
        strict_tables_of(market)
        if tables.projects:
            from stablematch.solvers.projects import project_pairs

            return project_pairs(tables, supervisors_propose=optimal == "receivers", invariants=invariants)
        return optimal_pairs(tables, receivers_propose=optimal == "receivers", invariants=invariants)


def keeps_ties(optimal: str, stability: str) -> bool:
    return optimal == "largest" or stability != "weak"


def refuse_tie_break(tables: Tables, ties: str | None, optimal: str, stability: str) -> None:
    """With the ties broken first, "largest" or "strongly stable" would be said of another market."""
    if ties is not None and tables.has_ties and keeps_ties(optimal, stability):
        option = "--optimal largest" if optimal == "largest" else f"--stability {stability}"
        raise MarketError(
            f"{option} works on the ties as given, and --ties {ties} would break them first. "
            "Leave out --ties; --seed still draws among equals."
        )
