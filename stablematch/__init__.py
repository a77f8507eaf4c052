"""The Gale-Shapley algorithm as a formally checked reference implementation."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from stablematch.explanation import explain
    from stablematch.formats.reading import read_market
    from stablematch.lattice.listing import count_stable_matchings, stable_matchings
    from stablematch.model.errors import MarketError
    from stablematch.model.market import Market
    from stablematch.model.matching import Matching
    from stablematch.solving import solve
    from stablematch.teaching.tracing import trace
    from stablematch.verdict import Verdict, check

__version__ = "0.1.0"
__all__ = [
    "Market",
    "MarketError",
    "Matching",
    "Verdict",
    "check",
    "count_stable_matchings",
    "explain",
    "read_market",
    "solve",
    "stable_matchings",
    "trace",
]

# Loaded on first use, so that the core and the oracle's child processes start without NumPy.
_HOMES = {
    "Market": "model.market",
    "MarketError": "model.errors",
    "Matching": "model.matching",
    "Verdict": "verdict",
    "check": "verdict",
    "count_stable_matchings": "lattice.listing",
    "explain": "explanation",
    "read_market": "formats.reading",
    "solve": "solving",
    "stable_matchings": "lattice.listing",
    "trace": "teaching.tracing",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        if name not in _HOMES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        globals()[name] = getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
        return globals()[name]


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
