import json
import sys
from collections.abc import Callable, Iterator
from contextlib import nullcontext
from dataclasses import asdict
from decimal import Decimal

import click

from stablematch.cli.market_source import MarketSource, market_options
from stablematch.cli.output import Output, output_options
from stablematch.model.market import Market, plain_tables_of, tables_of
from stablematch.model.matching import Matching, result_columns
from stablematch.solvers.lattice.listing import counts_so_far, stable_matchings
from stablematch.support.progress import progress
from stablematch.support.saving import refuse_input
from stablematch.support.words import ordinal, shown


@click.command("list")
@market_options
@click.option("--count", "only_count", is_flag=True, help="Only count them, which is much faster.")
@click.option("--limit", type=click.IntRange(min=0), metavar="N", help="Stop after N matchings.")
@output_options
def command(source: MarketSource, only_count: bool, limit: int | None, output: Output) -> None:
    """List or count every stable matching.

    The first is the best for the proposers.
    """
    if output.path:
        refuse_input(output.path, source.files)
    market = source.strict()
    plain_tables_of(market, "list")  # before anything is written
    tally = _Tally(market, limit)
    as_json = output.format == "json"
    if only_count:
        with progress("Counting") as report:
            tally.count_all(report)
        output.write([f"{{{tally.json_fields()}}}" if as_json else tally.summary()])
        return
    # Matchings that reach the screen, perhaps through a pipe, are their own sign of life.
    to_file = output.path is not None or (sys.stdout.seekable() and not sys.stdout.isatty())
    with progress("Listing") if to_file else nullcontext(lambda text: None) as report:
        lines = _json_lines if as_json else _text_lines
        output.write(lines(tally.matchings(report), tally))


class _Tally:
    """How many matchings were found, up to the limit, and whether those are all."""

    def __init__(self, market: Market, limit: int | None) -> None:
        self.market, self.limit = market, limit
        self.count, self.complete = 0, True
        self.ties = tables_of(market).tie_break

    def matchings(self, report: Callable[[str], None]) -> Iterator[Matching]:
        for matching in stable_matchings(self.market):
            if not self._reach(self.count + 1):
                return
            report(f"Listing: {self.count:,} so far")
            yield matching

    def count_all(self, report: Callable[[str], None]) -> None:
        for count in counts_so_far(self.market):
            if not self._reach(count):
                return
            bits = count.bit_length()
            report(f"Counting: at least {count:,}" if bits < 128 else f"Counting: at least 2^{bits - 1}")

    def _reach(self, count: int) -> bool:
        self.count = count if self.limit is None else min(count, self.limit)
        self.complete = self.count == count
        return self.complete

    # Python refuses to print an int of over 4,300 digits, but not a Decimal.

    def summary(self) -> str:
        found = f"{Decimal(self.count):,} stable matching{'s' * (self.count != 1)}"
        found += " of the market with its ties broken" * (self.ties is not None)
        return f"{found}." if self.complete else f"Stopped at {found}; there are more."

    def json_fields(self) -> str:
        rest = json.dumps({"complete": self.complete, "ties": self.ties and asdict(self.ties)})
        return f'"count": {Decimal(self.count)}, {rest[1:-1]}'


def _json_lines(matchings: Iterator[Matching], tally: _Tally) -> Iterator[str]:
    yield '{"matchings": ['
    for matching in matchings:
        yield ("  " if tally.count == 1 else ", ") + json.dumps(dict(matching.items()))
    yield f"], {tally.json_fields()}}}"


def _text_lines(matchings: Iterator[Matching], tally: _Tally) -> Iterator[str]:
    for matching in matchings:
        his, its = ([rank for rank in ranks if rank] for ranks in result_columns(matching)[2:])
        if his:
            yield (
                f"Matching {tally.count:,}: ranks sum to {sum(his) + sum(its):,} "
                f"(proposers {sum(his):,}, receivers {sum(its):,}); the worst is {ordinal(max(his + its))}"
            )
            yield "  " + ", ".join(
                f"{shown(p)}: {'-' if r is None else shown(r)}" for p, r in matching.items()
            )
        else:
            yield f"Matching {tally.count:,}: nobody is matched"
    if tally.count:
        yield ""
    yield tally.summary()
