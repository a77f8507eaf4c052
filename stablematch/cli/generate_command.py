import functools

import click

from stablematch.cli.output import Output, output_options
from stablematch.formats.json_form import market_as_json_lines
from stablematch.formats.text_form import market_as_text
from stablematch.model.families import FAMILIES, family_market
from stablematch.support.progress import progress

_LARGEST = 7000  # the file of a larger one would pass the limit for reading


@click.command("generate", epilog=f"FAMILY is one of {', '.join(FAMILIES)}.")
@click.argument("family")
@click.option("--size", type=click.IntRange(0, _LARGEST), required=True, help="People on each side.")
@click.option("--seed", type=int, default=0, show_default=True, help="The seed of the random family.")
@functools.partial(output_options, default="json")
def command(family: str, size: int, seed: int, output: Output) -> None:
    """Write a market with complete lists, as JSON unless --format says text."""
    with progress("Generating"):
        market = family_market(family, size, seed)
        lines = list(market_as_json_lines(market) if output.format == "json" else market_as_text(market))
    output.write(lines)
