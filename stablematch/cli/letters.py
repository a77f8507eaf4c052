"""A folder with a file for each person."""

import os
import re
import shutil
import tempfile
import unicodedata
from collections.abc import Iterable
from pathlib import Path

from stablematch.support.errors import MarketError
from stablematch.support.saving import refuse_input
from stablematch.support.termination import ending_with
from stablematch.support.words import shown

_MOST_BYTES = 120  # file systems allow 255, and Windows 260 for the whole path


class FileNames:
    """Names that are safe everywhere, and distinct even where case and accents' encodings are not."""

    def __init__(self, suffix: str) -> None:
        self._suffix = suffix
        self._uses: dict[str, int] = {}

    def of(self, role: str, name: object) -> str:
        """The role in front also keeps out hidden files, options, and Windows' reserved names."""
        text = unicodedata.normalize("NFC", str(name))
        kept = "".join(c if unicodedata.category(c)[0] in "LMN" or c in "-." else "_" for c in text)
        stem = f"{role}-{kept}".encode()[:_MOST_BYTES].decode(errors="ignore")
        key = unicodedata.normalize("NFKC", stem).casefold()
        self._uses[key] = uses = self._uses.get(key, 0) + 1
        return stem + (f"~{uses}" if uses > 1 else "") + self._suffix  # no stem has a tilde


def write_letters(folder: Path, letters: Iterable[tuple[str, str]], inputs: list[Path]) -> int:
    """All are drafted before any takes its place. Returns how many older letters are left beside them."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        drafts = Path(tempfile.mkdtemp(prefix=".", suffix=".part", dir=folder))
        with ending_with(lambda: shutil.rmtree(drafts, ignore_errors=True)):
            older = {name for name in os.listdir(folder) if re.match("(proposer|receiver)-", name)}
            for name, text in letters:
                if name in older:
                    refuse_input(folder / name, inputs)
                (drafts / name).write_bytes(f"{text}\n".encode(errors="backslashreplace"))
            for name in os.listdir(drafts):
                os.replace(drafts / name, folder / name)
                older.discard(name)
    except (OSError, UnicodeError) as error:
        reason = error.strerror if isinstance(error, OSError) else "its file system cannot hold these names"
        raise MarketError(f"Cannot write into {shown(folder)}: {reason}. Choose another folder.") from None
    return len(older)
