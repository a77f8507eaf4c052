"""The MARKET argument and the options that go with it, for every command that reads one."""

import functools
from collections.abc import Callable
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Any

import click

from stablematch.cli.output import note, noted
from stablematch.formats.reading import INPUT_FORMATS, LAYOUTS, TRANSPOSE, Request
from stablematch.model.market import Market, strict_tables_of, tables_of
from stablematch.model.ties import METHODS
from stablematch.support.progress import progress

_OPTIONS = (
    click.argument("market", required=False),
    click.option("--example", metavar="NAME", help="A built-in market, such as three-couples."),
    click.option("--input-format", type=click.Choice(INPUT_FORMATS), help="If MARKET's form cannot be told."),
    click.option("--proposers", metavar="FILE", help="The proposers' table: CSV, TSV, xlsx or ods."),
    click.option("--receivers", metavar="FILE", help="The receivers' table."),
    click.option("--capacities", metavar="FILE", help="A table of receivers and their numbers of seats."),
    click.option("--layout", type=click.Choice(LAYOUTS), help="The shape of the tables.  [default: rows]"),
    click.option(
        "--transpose",
        type=click.Choice(TRANSPOSE),
        multiple=True,
        callback=lambda context, option, sides: "both" if len(set(sides)) > 1 else next(iter(sides), None),
        help="The columns own this side's preferences.",
    ),
    click.option(
        "--ties",
        type=click.Choice(METHODS),
        help="Break ties as written, by one draw for each side, or by one for each list.",
    ),
    click.option(
        "--seed",
        type=int,
        help="The seed of a lottery (else drawn and printed) and of trace --order random (else 0).",
    ),
)


def as_input(path: str) -> Path:
    """The file behind an argument; standard input may be redirected from one."""
    return Path("/dev/stdin" if path == "-" else path)


@dataclass(frozen=True)
class MarketSource(Request):
    ties: str | None = None
    seed: int | None = None

    @property
    def is_given(self) -> bool:
        return bool(self.paths) or self.example is not None

    @property
    def files(self) -> list[Path]:
        """The inputs, which no output may replace."""
        return list(map(as_input, self.paths))

    def as_given(self) -> Market:
        """The market with its ties."""
        with noted("Reading the market") as say:
            return self.read(say)

    def strict(self) -> Market:
        """The market with its ties broken as the options say; unbroken ties are an error."""
        market = self.as_given()
        if self.ties:
            with progress("Breaking ties"):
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

    @functools.wraps(command)
    def with_source(**options: Any) -> None:
        source = MarketSource(**{field.name: options.pop(field.name) for field in fields(MarketSource)})
        command(source=source, **options)

    for option in reversed(_OPTIONS):
        option(with_source)
    return with_source
