import sys

import click

from stablematch.cli.claim_source import claim_option, read_claim
from stablematch.cli.market_source import MarketSource, market_options
from stablematch.cli.output import Output, note, output_options
from stablematch.model.market import tables_of
from stablematch.solvers.certifying import STABILITIES
from stablematch.solvers.solving import OPTIMA
from stablematch.support.progress import progress
from stablematch.verdicts.checking import check


@click.command("check")
@market_options
@claim_option(
    "What solve wrote, a JSON mapping, or two columns of names; - for standard input.", required=True
)
@click.option(
    "--stability",
    type=click.Choice(STABILITIES),
    default="weak",
    show_default=True,
    help="Whether a tie can block: not at all, on one side, or on both.",
)
@click.option(
    "--optimal",
    type=click.Choice(OPTIMA),
    help="It must also be the matching that solve gives with these options, --ties and --seed included.",
)
@output_options
def command(source: MarketSource, matching: str, stability: str, optimal: str | None, output: Output) -> None:
    """Judge a matching: exit 0 if it is stable, 1 if not.

    MARKET is a JSON or text file, or - for standard input. Ties are judged as they were given.
    """
    market = source.as_given()
    has_ties = tables_of(market).has_ties
    if source.ties and has_ties and not optimal:
        note(
            "The matching is judged against the ties as given, so --ties has no effect. "
            "To certify the draw as well, add --optimal proposers."
        )
    claim, inputs = read_claim(matching, market, source)
    with progress("Checking"):
        verdict = check(
            market, claim, stability=stability, optimal=optimal, ties=source.ties, seed=source.seed
        )
        sides = verdict.optimal_for
    if output.format == "json":
        fields = ("status", "blocking_pairs", "problems", "optimal_for")
        document = {field: getattr(verdict, field) for field in fields}
        if optimal:
            document |= {"is_optimal": bool(verdict), "differences": verdict.differences}
        output.write_json(document, inputs=inputs)
    else:
        lines = [str(verdict)]
        if sides:
            best = "the only stable matching" if len(sides) > 1 else f"the best one for the {sides[0]}"
            lines.append(f"It is {best}.")
        if optimal and verdict:
            used = {"--optimal": optimal, "--stability": None if stability == "weak" else stability}
            used |= {"--ties": source.ties, "--seed": None if source.seed is None else str(source.seed)}
            options = " ".join(f"{option} {value}" for option, value in used.items() if value)
            lines.append(f"It is the matching that solve gives with {options}.")
        output.write(lines, inputs=inputs)
    if output.path:
        note(str(verdict).partition("\n")[0])
    if not verdict:
        sys.exit(1)
