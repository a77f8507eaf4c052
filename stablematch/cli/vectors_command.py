from pathlib import Path

import click

from stablematch.cli.output import note
from stablematch.oracle.reports.gradebook import make_folder
from stablematch.oracle.suite.vectors import SCHEMA, documents, text_of
from stablematch.support.progress import progress
from stablematch.support.saving import save
from stablematch.support.words import counted, shown


@click.command("vectors")
@click.option(
    "-o",
    "--output",
    "folder",
    metavar="DIR",
    required=True,
    type=click.Path(file_okay=False, path_type=Path),
    help="The folder to write to. It is made if need be.",
)
def command(folder: Path) -> None:
    """Write test vectors: small markets and their right answers, in JSON, for any language."""
    make_folder(folder)
    with progress("Solving the markets"):
        files = dict(documents())
    for name, document in files.items():
        save(folder / name, [text_of(document).encode()])
    save(folder / SCHEMA.name, [SCHEMA.read_bytes()])
    count = sum(len(document["tests"]) for document in files.values())
    note(
        f"Wrote {counted(count, 'market')} in {counted(len(files), 'file')} and a schema to {shown(folder)}."
    )
