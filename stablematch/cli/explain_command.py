import json
from collections.abc import Iterator
from pathlib import Path

import click

from stablematch.cli.claim_source import claim_option, read_claim
from stablematch.cli.letters import FileNames, write_letters
from stablematch.cli.market_source import MarketSource, market_options
from stablematch.cli.output import Output, note, table
from stablematch.model.market import tables_of
from stablematch.model.ties import with_ties_restored
from stablematch.solvers.solving import OPTIMA, refuse_tie_break
from stablematch.support.progress import progress
from stablematch.support.words import counted, shown
from stablematch.verdicts.explaining import Explainer

_BETWEEN_LETTERS = f"\n\n{'-' * 40}\n\n"


@click.command("explain")
@market_options
@click.option("--who", multiple=True, metavar="NAME", help="A proposer or a receiver. It may be repeated.")
@click.option("--all", "everyone", is_flag=True, help="A letter for everyone, in the folder that -o names.")
@click.option("--side", metavar="[proposers|receivers]", help="For a name on both sides, or to narrow --all.")
@click.option(
    "--optimal", type=click.Choice(OPTIMA), default="proposers", help="Which stable matching, as for solve."
)
@claim_option("Explain this matching instead of ours; as for check.")
@click.option("--format", "form", type=click.Choice(["text", "json"]), help="json is for programs.")
@click.option(
    "-o",
    "--output",
    "path",
    metavar="PATH",
    type=click.Path(readable=False, path_type=Path),
    help="Write to this file, .json or text by its extension; with --all, into this folder.",
)
def command(
    source: MarketSource,
    who: tuple[str, ...],
    everyone: bool,
    side: str | None,
    optimal: str,
    matching: str | None,
    form: str | None,
    path: Path | None,
) -> None:
    """Tell people why they got their result.

    The words can be sent to that person: they name nobody else on the same side.
    """
    if bool(who) == everyone:
        raise click.UsageError("Give --who NAME for one person, or --all -o FOLDER for everyone.")
    if everyone and path in (None, Path("-")):
        raise click.UsageError("--all writes a file for each person. Name their folder with -o.")
    output = None if everyone else Output.of(form, path)
    explainer, inputs = _explainer(source, optimal, matching)
    if output is not None:
        people = dict.fromkeys(explainer.find(name, side) for name in who)
        with progress("Solving"):
            letters = [explainer.explain(*person) for person in people]
        if output.format == "text":
            output.write([_BETWEEN_LETTERS.join(map(str, letters))], inputs=inputs)
        else:
            documents = [letter.as_json() for letter in letters]
            output.write_json(documents[0] if len(who) == 1 else {"explanations": documents}, inputs=inputs)
    elif path is not None:
        _write_all(explainer, side, form == "json", path, inputs)
    if explainer.blocking_as_given:
        pairs = counted(len(explainer.blocking_as_given), "blocking pair")
        note(f"That matching is not stable: it has {pairs}, which check lists. The letters say so.")
    elif explainer.blocking:
        note(
            "That matching is stable with the ties as given, but does not follow this tie-break. "
            "The letters say so. If another draw made it, give that one's --seed, or leave out --ties."
        )


def _explainer(source: MarketSource, optimal: str, matching: str | None) -> tuple[Explainer, list[Path]]:
    if matching is not None and source.ties in ("lottery", "lotteries") and source.seed is None:
        raise click.UsageError("Give the --seed of the draw that made this matching, or leave out --ties.")
    keeps_ties = not source.ties and (matching is not None or optimal == "largest")
    market = source.as_given() if keeps_ties else source.strict()
    if optimal == "largest" and tables_of(market).tie_break:
        refuse_tie_break(with_ties_restored(tables_of(market)), source.ties, optimal, "weak")
    claim, inputs = (None, source.files) if matching is None else read_claim(matching, market, source)
    how = tables_of(market).tie_break
    if how and how.seed is not None and source.seed is None:
        note("That is a new draw. To explain a result that you already have, give the --seed that made it.")
    return Explainer(market, optimal, source.seed or 0, claim), inputs


def _write_all(
    explainer: Explainer, side: str | None, as_json: bool, folder: Path, inputs: list[Path]
) -> None:
    people, names = list(explainer.everyone(side)), FileNames(".json" if as_json else ".txt")
    respelt: list[tuple[object, str]] = []
    with progress("Solving") as report:
        _ = explainer.matching  # a matching that is refused leaves no folder behind

        def letters() -> Iterator[tuple[str, str]]:
            for count, person in enumerate(people, 1):
                letter = explainer.explain(*person)
                name = names.of(letter.side[:-1], letter.who)
                if Path(name).stem != f"{letter.side[:-1]}-{letter.who}".replace(" ", "_"):
                    respelt.append((letter.who, name))
                report(f"Writing letter {count:,} of {len(people):,}")
                yield name, json.dumps(letter.as_json()) if as_json else str(letter)

        older = write_letters(folder, letters(), inputs)
    if respelt:
        Output("text", None).write(table(["Name", "File"], respelt))
    note(f"Wrote {counted(len(people), 'letter')} into {shown(folder)}.")
    if older:
        note(f"It also holds {counted(older, 'letter')} from before, which this run did not replace.")
