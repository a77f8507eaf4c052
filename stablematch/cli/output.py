"""Where results and notes go."""

import functools
import json
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import click
from rich.cells import cell_len

from stablematch.formats.saving import save
from stablematch.model.words import shown


def note(message: str) -> None:
    click.echo(message, err=True)


@dataclass(frozen=True)
class Output:
    format: str  # "text" or "json"
    path: Path | None

    def write(self, lines: Iterable[str], *, inputs: Iterable[Path] = ()) -> None:
        """Send lines, as they come, to the file or to standard output."""
        if self.path is None:
            sys.stdout.writelines(line + "\n" for line in lines)
        else:
            save(self.path, (f"{line}\n".encode(errors="backslashreplace") for line in lines), inputs=inputs)

    def write_json(self, document: object, *, inputs: Iterable[Path] = ()) -> None:
        self.write([json.dumps(document)], inputs=inputs)


def output_options(command: Callable[..., None]) -> Callable[..., None]:
    """Add --format and -o; the command receives them as `output`."""

    @click.option("--format", "form", type=click.Choice(["text", "json"]), help="json is for programs.")
    @click.option(
        "-o", "--output", "path", type=click.Path(dir_okay=False, path_type=Path), help="Write here."
    )
    @functools.wraps(command)
    def with_output(form: str | None, path: Path | None, **options: Any) -> None:
        by_extension = "json" if path and path.suffix.lower() == ".json" else "text"
        command(output=Output(form or by_extension, path), **options)

    return with_output


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> Iterator[str]:
    """Aligned columns of plain text."""
    cells = [list(header), *([shown(cell) for cell in row] for row in rows)]
    widths = [max(map(cell_len, column)) for column in zip(*cells, strict=True)]
    cells.insert(1, ["-" * width for width in widths])
    for row in cells:
        padded = (cell + " " * (width - cell_len(cell)) for cell, width in zip(row, widths, strict=True))
        yield "  ".join(padded).rstrip()
