import functools
import sys
from dataclasses import asdict

import click

from stablematch.cli.market_source import MarketSource, market_options
from stablematch.cli.output import Output, note, output_options, table
from stablematch.formats.results.writing import spreadsheet, text_rows
from stablematch.model.claims import headings
from stablematch.model.market import tables_of
from stablematch.model.matching import summary
from stablematch.solvers.solving import OPTIMA, solve
from stablematch.support.errors import NoStableMatching
from stablematch.support.progress import progress
from stablematch.support.saving import refuse_input, save
from stablematch.support.words import shown


@click.command("solve")
@market_options
@click.option(
    "--optimal",
    type=click.Choice(OPTIMA),
    default="proposers",
    show_default=True,
    help="Which stable matching: the best for one side, or the fairest.",
)
@click.option("--invariants", is_flag=True, help="Check every loop invariant at every step (slow).")
@functools.partial(output_options, tables=(".csv", ".tsv", ".xlsx"))
def command(source: MarketSource, optimal: str, invariants: bool, output: Output) -> None:
    """Find a stable matching.

    MARKET is a JSON or text file, or - for standard input. In the result, Choice is the rank that the
    proposer gave the receiver, and Ranked is the rank that the receiver gave the proposer.
    """
    if output.path:
        refuse_input(output.path, source.files)
    market = source.strict()
    try:
        with progress("Solving"):
            matching = solve(market, optimal=optimal, invariants=invariants)
    except NoStableMatching as none:
        _say_there_is_none(none, output)
        sys.exit(1)
    if output.format == "json":
        how = tables_of(market).tie_break
        output.write_json({"matching": dict(matching.items()), "ties": how and asdict(how)})
    elif output.format == "table" and output.path:
        with progress("Writing"):
            save(output.path, [spreadsheet(matching, market, output.path)])
    else:
        with progress("Laying out the table"):
            lines = [*table(headings(tables_of(market)), text_rows(matching)), "", summary(matching)]
        output.write(lines)
    if output.path:
        note(f"Wrote {shown(output.path)}: {summary(matching)}")


def _say_there_is_none(none: NoStableMatching, output: Output) -> None:
    if output.format == "json":
        evidence = {"odd_rings": none.odd_rings} if none.odd_rings else {}
        output.write_json({"matching": None, "ties": None, "reason": str(none), **evidence})
    elif output.format == "text":
        output.write([str(none)])
    if output.path:
        note(str(none) + f" {shown(output.path)} was not written." * (output.format == "table"))
