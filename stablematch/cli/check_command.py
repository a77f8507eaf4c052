import sys

import click

from stablematch.cli.market_source import MarketSource, as_input, market_options
from stablematch.cli.output import Output, note, noted, output_options
from stablematch.formats.loading import split_sheet
from stablematch.formats.matching_reading import read_matching
from stablematch.model.market import tables_of
from stablematch.verdicts.checking import check


@click.command("check")
@market_options
@click.option(
    "--matching",
    metavar="FILE",
    required=True,
    help="What solve wrote, a JSON mapping, or two columns of names; - for standard input.",
)
@output_options
def command(source: MarketSource, matching: str, output: Output) -> None:
    """Judge a matching: exit 0 if it is stable, 1 if not.

    MARKET is a JSON or text file, or - for standard input. Ties are judged as they were given.
    """
    if matching == "-" and "-" in source.paths:
        raise click.UsageError("The market and the matching cannot both come from standard input.")
    market = source.as_given()
    if source.ties and tables_of(market).has_ties:
        note("The matching is judged against the ties as given, so --ties has no effect.")
    with noted("Checking") as say:
        verdict = check(market, read_matching(matching, market, say))
        sides = verdict.optimal_for
    inputs = [*source.files, as_input(split_sheet(matching)[0])]
    if output.format == "json":
        fields = ("status", "blocking_pairs", "problems", "optimal_for")
        output.write_json({field: getattr(verdict, field) for field in fields}, inputs=inputs)
    else:
        best = "the only stable matching" if len(sides) > 1 else f"the best one for the {''.join(sides)}"
        output.write([str(verdict), *([f"It is {best}."] if sides else [])], inputs=inputs)
    if output.path:
        note(str(verdict).partition("\n")[0])
    if not verdict:
        sys.exit(1)
