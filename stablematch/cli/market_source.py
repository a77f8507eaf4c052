"""The MARKET argument and the options that go with it, for every command that reads one."""

import functools
from collections.abc import Callable
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Any

import click

from stablematch.cli.output import note
from stablematch.formats.reading import read_market
from stablematch.model.market import Market, strict_tables_of, tables_of
from stablematch.model.ties import METHODS


@dataclass(frozen=True)
class MarketSource:
    market: str | None
    example: str | None
    ties: str | None
    seed: int | None

    @property
    def is_given(self) -> bool:
        return self.market is not None or self.example is not None

    @property
    def files(self) -> list[Path]:
        """The inputs, which no output may replace."""
        return [Path(self.market)] if self.market else []

    def as_given(self) -> Market:
        """The market with its ties."""
        return read_market(self.market, example=self.example)

    def strict(self) -> Market:
        """The market with its ties broken as the options say; unbroken ties are an error."""
        market = self.as_given()
        if self.ties:
            market = market.break_ties(self.ties, self.seed)
        if how := tables_of(market).tie_break:
            note(
                f"Ties were broken by --ties {how.method}"
                + ("." if how.seed is None else f" --seed {how.seed}.")
            )
        strict_tables_of(market)
        return market


def market_options(command: Callable[..., None]) -> Callable[..., None]:
    """Add MARKET and its options; the command receives them as `source`."""

    @click.argument("market", required=False)
    @click.option("--example", metavar="NAME", help="A built-in market, such as three-couples.")
    @click.option("--ties", type=click.Choice(METHODS), help="How to break ties.")
    @click.option("--seed", type=int, help="The seed of the lottery.")
    @functools.wraps(command)
    def with_source(**options: Any) -> None:
        source = MarketSource(**{field.name: options.pop(field.name) for field in fields(MarketSource)})
        command(source=source, **options)

    return with_source
