import functools
import sys
from collections.abc import Iterator
from contextlib import nullcontext

import click

from stablematch.cli.output import Output, output_options
from stablematch.model.families import FAMILIES, Rows, family_names, family_rows
from stablematch.support.progress import progress

_LARGEST = 7000  # the file of a larger one would pass the limit for reading


@click.command("generate", epilog=f"FAMILY is one of {', '.join(FAMILIES)}.")
@click.argument("family")
@click.option("--size", type=click.IntRange(0, _LARGEST), required=True, help="People on each side.")
@click.option("--seed", type=int, default=0, show_default=True, help="The seed of the random family.")
@functools.partial(output_options, default="json")
def command(family: str, size: int, seed: int, output: Output) -> None:
    """Write a market with complete lists, as JSON unless --format says text."""
    if output.path and output.path.suffix.lower() in (".jsonl", ".ndjson"):
        raise click.UsageError("This market takes many lines of JSON, not one. End the name with .json.")
    as_lines = _json_lines if output.format == "json" else _text_lines
    on_screen = output.path is None and sys.stdout.isatty()
    with nullcontext() if on_screen else progress("Generating"):
        output.write(as_lines(family_rows(family, size, seed), *family_names(size)))


def _json_lines(rows: Rows, proposers: list[str], receivers: list[str]) -> Iterator[str]:
    yield '{\n  "proposers": {'
    yield from _json_side(rows, proposers, receivers)
    yield '  },\n  "receivers": {'
    yield from _json_side(rows, receivers, proposers)
    yield "  }\n}"


def _json_side(rows: Rows, ours: list[str], theirs: list[str]) -> Iterator[str]:
    for name, choices in _side(rows, ours, theirs, '", "'):
        yield f'    "{name}": ["{choices}"]{"" if name == ours[-1] else ","}'


def _text_lines(rows: Rows, proposers: list[str], receivers: list[str]) -> Iterator[str]:
    for heading, ours, theirs in (("Proposers", proposers, receivers), ("\nReceivers", receivers, proposers)):
        yield heading
        yield from (f"{name}: {choices}" for name, choices in _side(rows, ours, theirs, " "))


def _side(rows: Rows, ours: list[str], theirs: list[str], separator: str) -> Iterator[tuple[str, str]]:
    """Takes one row for each of `ours`, and leaves the rest."""
    for name in ours:
        yield name, separator.join([theirs[choice] for choice in next(rows)])
