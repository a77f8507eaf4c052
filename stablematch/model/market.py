"""The public `Market`."""

from collections.abc import Mapping, Sequence
from typing import Any, NoReturn

from numpy.typing import NDArray

from stablematch.model import ties
from stablematch.model.intake import build_tables
from stablematch.model.tables import Tables
from stablematch.support.errors import MarketError
from stablematch.support.words import counted

Preferences = Mapping[Any, Sequence[Any]] | Sequence[Sequence[Any]] | NDArray[Any]


class Market:
    """Two sides' preferences, and the receivers' capacities (1 unless given). Immutable.

    A side is a mapping from each name to a list, best first; or a list of lists or a 2-D integer array,
    whose names are 0, 1, … A nested list is a tie. A pair is acceptable when each lists the other.
    """

    __module__ = "stablematch"
    __slots__ = ("_tables",)
    _tables: Tables

    def __init__(
        self,
        proposers: Preferences,
        receivers: Preferences,
        capacities: Mapping[Any, int] | Sequence[int] | NDArray[Any] | None = None,
    ) -> None:
        object.__setattr__(self, "_tables", build_tables(proposers, receivers, capacities))

    @property
    def proposers(self) -> dict[Any, list[Any]]:
        """A fresh copy of the proposers' lists."""
        return self._tables.proposers.as_dict(self._tables.receivers)

    @property
    def receivers(self) -> dict[Any, list[Any]]:
        """A fresh copy of the receivers' lists."""
        return self._tables.receivers.as_dict(self._tables.proposers)

    @property
    def capacities(self) -> dict[Any, int]:
        """A fresh copy of every receiver's capacity."""
        return dict(zip(self._tables.receivers.names, self._tables.capacities, strict=True))

    def break_ties(self, method: str, seed: int | None = None) -> "Market":
        """A strict market.

        "order" keeps ties as written, "lottery" makes one draw for each side, "lotteries" one for each list.
        A lottery without a seed draws one, which the new market's `repr` shows.
        """
        return market_of(ties.break_ties(self._tables, method, seed))

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise AttributeError("A Market cannot be changed. Build a new one.")

    def __delattr__(self, name: str) -> NoReturn:
        raise AttributeError("A Market cannot be changed. Build a new one.")

    def __reduce__(self) -> tuple[Any, ...]:
        return market_of, (self._tables,)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Market):
            return NotImplemented
        return all(
            getattr(self, part) == getattr(other, part) for part in ("capacities", "proposers", "receivers")
        )

    def __hash__(self) -> int:
        return hash((frozenset(self._tables.proposers.names), frozenset(self.capacities.items())))

    def __repr__(self) -> str:
        tables, how = self._tables, self._tables.tie_break
        parts = [counted(len(tables.proposers), "proposer"), counted(len(tables.receivers), "receiver")]
        parts.append(counted(sum(tables.capacities), "seat"))
        if tables.has_ties:
            parts.append("with ties")
        if how:
            parts.append(
                f"ties broken by {how.method}" + ("" if how.seed is None else f" with seed {how.seed}")
            )
        return f"<Market: {', '.join(parts)}>"


def market_of(tables: Tables) -> Market:
    market = object.__new__(Market)
    object.__setattr__(market, "_tables", tables)
    return market


def tables_of(market: Market) -> Tables:
    """The arrays behind a market, for the rest of this package. They must not be changed."""
    if not isinstance(market, Market):
        raise MarketError(
            f"A Market is needed, not {type(market).__name__}. Build one with Market(proposers, receivers)."
        )
    return market._tables


def strict_tables_of(market: Market) -> Tables:
    """The same, for work that needs ties to have been broken."""
    tables = tables_of(market)
    ties.refuse_ties(tables)
    return tables
