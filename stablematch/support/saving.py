"""Writing a file whole or not at all."""

import contextlib
import os
import secrets
import stat
from collections.abc import Iterable
from pathlib import Path

from stablematch.support.errors import MarketError
from stablematch.support.words import shown

SPREADSHEETS = (".csv", ".tsv", ".xlsx", ".xlsm", ".xls", ".ods")


def refuse_spreadsheet(path: Path) -> None:
    if path.suffix.lower() in SPREADSHEETS:
        raise MarketError(
            f"{shown(path)} is a spreadsheet's name, but this result is not a table. Choose another "
            "extension; only solve writes .csv, .tsv and .xlsx."
        )


def refuse_input(path: Path, inputs: Iterable[Path]) -> None:
    if os.path.isfile(path) and any(os.path.exists(given) and path.samefile(given) for given in inputs):
        raise MarketError(
            f"{shown(path)} is also an input, and would be lost. Choose another name for the output."
        )


def save(path: Path, chunks: Iterable[bytes], *, inputs: Iterable[Path] = (), is_table: bool = False) -> None:
    """Replace `path` atomically, unless it is one of the `inputs`. A link and the permissions stay."""
    if not is_table:
        refuse_spreadsheet(path)
    refuse_input(path, inputs)
    try:
        try:
            old = path.stat()
        except FileNotFoundError:
            old = None
        if old and (not stat.S_ISREG(old.st_mode) or path.parent in (Path("/dev"), Path("/dev/fd"))):
            with path.open("ab") as stream:  # a device or a pipe is written to, not replaced
                stream.writelines(chunks)
        else:
            _replace(Path(os.path.realpath(path)), chunks, old)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise MarketError(f"Cannot write {shown(path)}: {error.strerror}. Choose another place.") from None


def _replace(path: Path, chunks: Iterable[bytes], old: os.stat_result | None) -> None:
    if old:
        os.close(os.open(path, os.O_WRONLY))  # renaming would get round a write protection
    draft = path.with_name(f".{secrets.token_hex(8)}.part")
    try:
        with draft.open("xb") as file:
            if old:
                with contextlib.suppress(OSError, AttributeError):  # where it is allowed, and not on Windows
                    os.chown(draft, old.st_uid if os.geteuid() == 0 else -1, old.st_gid)
                draft.chmod(stat.S_IMODE(old.st_mode))
            file.writelines(chunks)
            file.flush()
            os.fsync(file.fileno())
        os.replace(draft, path)
    finally:
        draft.unlink(missing_ok=True)
