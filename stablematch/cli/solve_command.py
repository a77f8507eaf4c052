import click

from stablematch.cli.market_source import MarketSource, market_options
from stablematch.cli.output import Output, output_options, table
from stablematch.cli.progress import progress
from stablematch.model.matching import given_ranks
from stablematch.model.words import ordinal
from stablematch.solving import OPTIMA, solve


@click.command("solve")
@market_options
@click.option("--optimal", type=click.Choice(OPTIMA), default="proposers", help="Which stable matching.")
@click.option("--invariants", is_flag=True, help="Check every loop invariant at every step (slow).")
@output_options
def command(source: MarketSource, optimal: str, invariants: bool, output: Output) -> None:
    """Find a stable matching."""
    market = source.strict()
    with progress("Solving"):
        matching = solve(market, optimal=optimal, invariants=invariants)
    if output.format == "json":
        output.write_json({"matching": dict(matching.items())}, inputs=source.files)
        return
    his, its = given_ranks(matching)
    rows = [
        (p, r, ordinal(a), ordinal(b)) if a and b else (p, "-", "", "")
        for (p, r), a, b in zip(matching.items(), his, its, strict=True)
    ]
    unplaced = his.count(None)
    summary = f"{len(his) - unplaced} placed, {unplaced} unplaced; {his.count(1)} got their first choice."
    output.write(
        [*table(["Proposer", "Receiver", "Choice", "Ranked"], rows), "", summary], inputs=source.files
    )
