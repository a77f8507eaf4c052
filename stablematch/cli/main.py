"""The `stablematch` command. Exit 0: fine. Exit 1: the verdict is negative. Exit 2: bad input or usage."""

import io
import os
import sys
from importlib import import_module
from typing import Any

import click

from stablematch import __version__
from stablematch.support.errors import MarketError

COMMANDS = ("solve", "check", "list", "explain", "trace", "lesson", "generate", "verify")
INTERRUPTED, PIPE_CLOSED = 130, 141  # what a shell reports for these two signals
INTERNAL_ERROR = 70  # Python's own 1 would read as a verdict


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        command: click.Command = import_module(f"stablematch.cli.{cmd_name}_command").command
        return command

    def invoke(self, ctx: click.Context) -> Any:
        try:
            try:
                return super().invoke(ctx)
            finally:
                sys.stdout.flush()
        except MarketError as error:
            click.echo(f"Error: {error}", err=True)
            sys.exit(2)
        except KeyboardInterrupt:
            sys.exit(INTERRUPTED)
        except BrokenPipeError:
            _drop_output()
            sys.exit(PIPE_CLOSED)
        except OSError as error:  # a full disk, say; exit 1 would read as a verdict
            _drop_output()
            click.echo(f"Error: {error}", err=True)
            sys.exit(2)
        except MemoryError:
            click.echo("Error: out of memory. Use a smaller market or a larger machine.", err=True)
            sys.exit(2)
        except (click.ClickException, click.Abort, click.exceptions.Exit):
            raise
        except Exception:
            sys.excepthook(*sys.exc_info())
            click.echo("This is a fault in stablematch, not in your input. There is no result.", err=True)
            sys.exit(INTERNAL_ERROR)


def _drop_output() -> None:
    """Python flushes standard output again as it exits, and would complain."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


@click.group(
    cls=_Commands, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110}
)
@click.version_option(__version__, prog_name="stablematch", message="%(prog)s %(version)s")
def cli() -> None:
    """Stable matching by the Gale-Shapley algorithm, checked against its theorems.

    Try: stablematch solve --example three-couples
    """


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # a name that the terminal cannot show must not crash
            stream.reconfigure(errors="backslashreplace")
    cli(prog_name="stablematch")
