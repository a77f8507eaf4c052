"""Writing a file whole or not at all."""

import os
import secrets
from collections.abc import Iterable
from pathlib import Path

from stablematch.model.errors import MarketError


def save(path: Path, chunks: Iterable[bytes], *, inputs: Iterable[Path] = ()) -> None:
    """Replace `path` atomically, unless it is one of the `inputs`."""
    if path.exists() and any(given.exists() and path.samefile(given) for given in inputs):
        raise MarketError(f"{path} is also an input, and would be lost. Choose another name for the output.")
    draft = path.with_name(f".{secrets.token_hex(8)}.part")
    try:
        with draft.open("xb") as file:
            file.writelines(chunks)
        os.replace(draft, path)
    except OSError as error:
        raise MarketError(f"Cannot write {path}: {error.strerror}. Choose another place.") from None
    finally:
        draft.unlink(missing_ok=True)
