"""Writing a file whole or not at all."""

import contextlib
import os
import secrets
import stat
from collections.abc import Iterable, Sequence
from pathlib import Path

from stablematch.support.errors import MarketError
from stablematch.support.termination import ending_with
from stablematch.support.words import shown

_EXTENSIONS = {
    "a spreadsheet": "csv tsv xlsx xlsm xlsb xltx xls ods fods numbers",
    "a document": "pdf ps eps doc docx docm dotx odt rtf pages epub tex ipynb eml msg",
    "a slide show": "ppt pptx odp",
    "a web page": "html htm xhtml mht mhtml",
    "a picture": "png jpg jpeg gif svg webp avif heic bmp tif tiff ico",
    "a recording": "mp3 wav mp4 mov avi mkv webm",
    "an archive": "zip gz tgz bz2 xz zst tar 7z rar jar",
    "a database": "db sqlite sqlite3 mdb accdb dbf sql",
    "a data format": "json jsonl ndjson xml yaml yml toml parquet feather arrow avro orc pkl pickle npy npz "
    "h5 hdf5 mat rds rdata sav dta graphml",
}
_PROMISES = {f".{extension}": kind for kind, names in _EXTENSIONS.items() for extension in names.split()}


def refuse_output(
    path: Path, *, writes: Sequence[str], tolerates: Sequence[str] = (), inputs: Iterable[Path] = ()
) -> None:
    """Call it before the work, so that no result is lost to a slip in a file's name.

    `writes` are the extensions to suggest, and `tolerates` are others that suit the result. One that
    promises no format, such as .log, always does.
    """
    refuse_input(path, inputs)
    suffix = path.suffix.lower()
    if suffix in _PROMISES and suffix not in (*writes, *tolerates):
        raise MarketError(
            f"{shown(path)} is the name of {_PROMISES[suffix]}, but this result cannot be written as "
            f"{suffix}. End the name with {_either(writes)}."
        )
    if os.path.isdir(path):
        raise MarketError(f"Cannot write {shown(path)}: it is a folder. Name a file.")
    if not os.path.isdir(path.parent):
        raise MarketError(f"Cannot write {shown(path)}: there is no such folder. Create it first.")


def _either(words: Sequence[str]) -> str:
    return " or ".join(filter(None, [", ".join(words[:-1]), words[-1]]))


def refuse_input(path: Path, inputs: Iterable[Path]) -> None:
    if os.path.isfile(path) and any(os.path.exists(given) and path.samefile(given) for given in inputs):
        raise MarketError(
            f"{shown(path)} is also an input, and would be lost. Choose another name for the output."
        )


def save(path: Path, chunks: Iterable[bytes], *, inputs: Iterable[Path] = ()) -> None:
    """Replace `path` atomically, unless it is one of the `inputs`. A link and the permissions stay."""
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
    with ending_with(lambda: draft.unlink(missing_ok=True)):
        with draft.open("xb") as file:
            if old:
                with contextlib.suppress(OSError, AttributeError):  # where it is allowed, and not on Windows
                    os.chown(draft, old.st_uid if os.geteuid() == 0 else -1, old.st_gid)
                draft.chmod(stat.S_IMODE(old.st_mode))
            file.writelines(chunks)
            file.flush()
            os.fsync(file.fileno())
        os.replace(draft, path)
