"""`solve`."""

from stablematch.model.market import Market, plain_tables_of, strict_tables_of, tables_of
from stablematch.model.matching import Matching
from stablematch.model.pairs import Pairs
from stablematch.model.roommates import Roommates
from stablematch.model.tables import Tables
from stablematch.solvers.bridge import optimal_pairs
from stablematch.solvers.certifying import certified
from stablematch.support.errors import MarketError
from stablematch.support.options import one_of

SIDES = ("proposers", "receivers")
FAIR_OPTIMA = ("egalitarian", "minimum-regret")
OPTIMA = (*SIDES, *FAIR_OPTIMA)


def solve(market: Market | Roommates, *, optimal: str = "proposers", invariants: bool = False) -> Matching:
    """The stable matching that is best for "proposers" or "receivers", "egalitarian" or "minimum-regret".

    The judge checks every result, as a post-condition. `invariants=True` also runs the solver's contracts,
    with each loop invariant at each step, which is slow. A broken one raises `icontract.ViolationError`.
    """
    one_of(optimal, OPTIMA, "optimal")
    tables = tables_of(market)
    return certified(tables, _search(market, tables, optimal, invariants))


def _search(market: Market | Roommates, tables: Tables, optimal: str, invariants: bool) -> Pairs:
    if tables.is_pool:
        from stablematch.solvers.roommates import roommate_pairs

        if optimal != "proposers":
            raise MarketError(f'The "{optimal}" optimum does not apply to roommates. Leave it out.')
        return roommate_pairs(tables)
    if optimal in FAIR_OPTIMA:
        from stablematch.solvers.lattice.fairest import fairest_pairs

        return fairest_pairs(
            plain_tables_of(market, f"The {optimal} optimum"), optimal, invariants=invariants
        )
    strict_tables_of(market)
    if tables.projects:
        from stablematch.solvers.projects import project_pairs

        return project_pairs(tables, supervisors_propose=optimal == "receivers", invariants=invariants)
    return optimal_pairs(tables, receivers_propose=optimal == "receivers", invariants=invariants)
