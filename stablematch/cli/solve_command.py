import functools
from dataclasses import asdict

import click

from stablematch.cli.market_source import MarketSource, market_options
from stablematch.cli.output import Output, note, output_options, table
from stablematch.formats.matching_reading import HEADER
from stablematch.formats.matching_writing import spreadsheet, summary, text_rows
from stablematch.model.market import tables_of
from stablematch.solvers.solving import OPTIMA, solve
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
    with progress("Solving"):
        matching = solve(market, optimal=optimal, invariants=invariants)
    if output.format == "json":
        how = tables_of(market).tie_break
        output.write_json({"matching": dict(matching.items()), "ties": how and asdict(how)})
    elif output.format == "table" and output.path:
        with progress("Writing"):
            save(output.path, [spreadsheet(matching, market, output.path)], is_table=True)
    else:
        with progress("Laying out the table"):
            lines = [*table(HEADER, text_rows(matching)), "", summary(matching)]
        output.write(lines)
    if output.path:
        note(f"Wrote {shown(output.path)}: {summary(matching)}")
