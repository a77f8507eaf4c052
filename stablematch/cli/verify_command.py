import sys
from pathlib import Path
from typing import Any

import click

from stablematch.cli.output import Output, output_options
from stablematch.oracle.features import FEATURES
from stablematch.oracle.options import DEFAULT_SIZE, EXPECTATIONS
from stablematch.oracle.programs.convention import IDS, PROTOCOLS, RESULTS
from stablematch.oracle.verifying import examine, inputs_of, refuse_output
from stablematch.support.progress import progress

_FILE = click.Path(dir_okay=False, path_type=Path)


class _WithCommand(click.Command):
    """Click drops the `--`, which is what tells a command from a function."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        split = args.index("--") if "--" in args else len(args)
        ctx.meta["command"] = args[split + 1 :]
        return super().parse_args(ctx, args[:split])


@click.command("verify", cls=_WithCommand)
@click.argument("function", nargs=-1, metavar="FILE.py:FUNCTION | MODULE:FUNCTION | -- COMMAND...")
@click.option(
    "--args", metavar="LIST", help="Its arguments, from n, proposers, receivers, capacities, with commas."
)
@click.option("--ids", type=click.Choice(IDS), help="Dicts of strings, or lists from 0 or 1. Detected.")
@click.option("--ranks", is_flag=True, default=None, help="Cell j holds the rank of partner j.")
@click.option("--result", type=click.Choice(RESULTS), help="The shape of its answer. Detected.")
@click.option("--expect", type=click.Choice(EXPECTATIONS), help="Proposer-optimal (default), or any stable.")
@click.option("--features", metavar="LIST", help=f"What else it handles: {', '.join(FEATURES)}.")
@click.option("--protocol", type=click.Choice(PROTOCOLS), help="How a command reads and answers. Detected.")
@click.option("--max-size", type=int, metavar="N", help=f"The largest market (default {DEFAULT_SIZE}).")
@click.option("--timeout", type=float, metavar="S", help="Seconds for one market (default 5 + n/4).")
@click.option("--seed", type=int, metavar="N", help="Chooses the random markets (default 0).")
@click.option("--junit", type=_FILE, help="Also write the result as JUnit XML.")
@click.option("--replay", type=_FILE, help="Run only the markets of a saved failure.")
@click.option("--growth", is_flag=True, help="Estimate how its time grows with n (advice only).")
@output_options
def command(function: tuple[str, ...], output: Output, **options: Any) -> None:
    """Test your own implementation, and show the smallest market that it gets wrong.

    Exit 0: it passed. Exit 1: it failed. Exit 2: it could not be loaded or understood.
    The program runs with your rights: this is not a sandbox.
    """
    words = click.get_current_context().meta["command"]
    if len(function) + bool(words) != 1:
        raise click.UsageError("Give one FILE.py:FUNCTION, or -- and then a command.")
    program = words or function[0]
    refuse_output(output.path, inputs_of(program, options["replay"]))
    if output.path and options["junit"] and output.path.resolve() == options["junit"].resolve():
        raise click.UsageError("-o and --junit name the same file. Give each its own.")
    with progress("Verifying") as update:
        report = examine(program, update, **options)
    if output.format == "json":
        output.write_json(report.as_json())
    else:
        output.write([str(report)])
    sys.exit(0 if report.passed else 1)
