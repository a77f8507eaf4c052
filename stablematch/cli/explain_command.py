from dataclasses import asdict

import click

from stablematch.cli.market_source import MarketSource, market_options
from stablematch.cli.output import Output, note, output_options
from stablematch.solvers.solving import OPTIMA
from stablematch.support.progress import progress
from stablematch.verdicts.explanation import explain


@click.command("explain")
@market_options
@click.option("--who", required=True, metavar="NAME", help="A proposer or a receiver.")
@click.option("--side", metavar="[proposers|receivers]", help="Needed if the name is on both sides.")
@click.option(
    "--optimal", type=click.Choice(OPTIMA), default="proposers", help="Which stable matching, as for solve."
)
@output_options
def command(source: MarketSource, who: str, side: str | None, optimal: str, output: Output) -> None:
    """Tell one person why they got their result.

    The words can be sent to that person: they name nobody else on the same side.
    """
    market = source.strict()
    with progress("Solving"):
        explanation = explain(market, who=who, side=side, optimal=optimal)
    if explanation.ties and explanation.ties.seed is not None and source.seed is None:
        note("That is a new draw. To explain a result that you already have, give the --seed that made it.")
    if output.format == "json":
        output.write_json(asdict(explanation), inputs=source.files)
    else:
        output.write([str(explanation)], inputs=source.files)
