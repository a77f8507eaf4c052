"""`solve`."""

from stablematch.model.market import Market, strict_tables_of
from stablematch.model.matching import Matching
from stablematch.solvers.bridge import optimal_partners
from stablematch.support.errors import MarketError
from stablematch.support.words import did_you_mean, quoted

OPTIMA = ("proposers", "receivers", "egalitarian", "minimum-regret")


def solve(market: Market, *, optimal: str = "proposers", invariants: bool = False) -> Matching:
    """The stable matching that is best for "proposers" or "receivers", "egalitarian" or "minimum-regret".

    Post-conditions run on every call. `invariants=True` also checks the tables, and every loop invariant at
    every step, which is slow. A broken contract raises `icontract.ViolationError`.
    """
    if optimal not in OPTIMA:
        raise MarketError(
            f"optimal is {quoted(optimal)}. Use one of {', '.join(OPTIMA)}.{did_you_mean(optimal, OPTIMA)}"
        )
    tables = strict_tables_of(market)
    if optimal in ("proposers", "receivers"):
        partner = optimal_partners(tables, receivers_propose=optimal == "receivers", invariants=invariants)
        return Matching(tables, partner)
    from stablematch.solvers.lattice.fairest import fairest_matching

    return fairest_matching(tables, optimal, invariants=invariants)
