import functools
import sys
from dataclasses import asdict

import click

from stablematch.cli.market_source import MarketSource, market_options
from stablematch.cli.output import Output, note, output_options, table
from stablematch.cli.solve_record import bound_sentence, facts_of
from stablematch.formats.results.writing import spreadsheet, text_rows
from stablematch.model.claims import headings
from stablematch.model.market import Market, tables_of
from stablematch.model.matching import Matching, summary
from stablematch.solvers.certifying import STABILITIES
from stablematch.solvers.solving import OPTIMA, Goal, keeps_ties, refuse_tie_break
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
    help="Which stable matching: the best for one side, the fairest, or the largest that the ties allow.",
)
@click.option(
    "--stability",
    type=click.Choice(STABILITIES),
    default="weak",
    show_default=True,
    help="strong and super take unbroken ties. There may be no such matching: exit 1.",
)
@click.option(
    "--time-limit",
    type=float,
    metavar="SECONDS",
    help="With --optimal largest: go on to an exact search. Ctrl-C keeps the best so far.",
)
@click.option("--invariants", is_flag=True, help="Check every loop invariant at every step (slow).")
@functools.partial(output_options, tables=(".csv", ".tsv", ".xlsx"))
def command(
    source: MarketSource,
    optimal: str,
    stability: str,
    time_limit: float | None,
    invariants: bool,
    output: Output,
) -> None:
    """Find a stable matching.

    MARKET is a JSON or text file, or - for standard input. In the result, Choice is the rank that the
    proposer gave the receiver, and Ranked is the rank that the receiver gave the proposer. An .xlsx result
    also has a summary, the rosters, the cut-offs and everyone's standing.
    """
    goal = Goal(optimal, stability, source.seed or 0, time_limit, invariants)
    if output.path:
        refuse_input(output.path, source.files)
    if keeps_ties(optimal, stability):
        market = source.as_given()
        refuse_tie_break(tables_of(market), source.ties, optimal, stability)
    else:
        market = source.strict()
    try:
        with progress("Solving") as report:
            matching = goal.reach(market, report)
    except NoStableMatching as none:
        _say_there_is_none(none, output)
        sys.exit(1)
    outcome = " ".join(filter(None, [summary(matching), bound_sentence(matching)]))
    if output.format == "json":
        output.write_json(_document(matching, market, goal))
    elif output.format == "table" and output.path:
        from stablematch.formats.results.audit import add_audit_sheets

        facts = facts_of(matching, goal, source, outcome)
        more_sheets = functools.partial(add_audit_sheets, matching=matching, facts=facts)
        with progress("Writing"):
            save(output.path, [spreadsheet(matching, market, output.path, more_sheets)])
    else:
        with progress("Laying out the table"):
            lines = [*table(headings(tables_of(market)), text_rows(matching)), "", outcome]
        output.write(lines)
    if output.path:
        note(f"Wrote {shown(output.path)}: {outcome}")


def _document(matching: Matching, market: Market, goal: Goal) -> dict[str, object]:
    tables = tables_of(market)
    document: dict[str, object] = {
        "matching": dict(matching.items()),
        "ties": tables.tie_break and asdict(tables.tie_break),
    }
    if matching.at_most is not None:
        document |= {"placed": len(matching.pairs), "at_most": matching.at_most}
    if tables.has_ties:
        document["seed"] = goal.seed
    return document


def _say_there_is_none(none: NoStableMatching, output: Output) -> None:
    if output.format == "json":
        evidence = {"odd_rings": none.odd_rings} if none.odd_rings else {}
        output.write_json({"matching": None, "ties": None, "reason": str(none), **evidence})
    elif output.format == "text":
        output.write([str(none)])
    if output.path:
        note(str(none) + f" {shown(output.path)} was not written." * (output.format == "table"))
