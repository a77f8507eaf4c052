"""From a path to bytes, and from bytes to text, however it was saved."""

import codecs
import os
import re
import sys
from collections.abc import Callable
from typing import BinaryIO

from stablematch.support.errors import MarketError
from stablematch.support.words import shown

Say = Callable[[str], None]  # receives a note on what was understood
MOST_BYTES = 1 << 30

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),  # before UTF-16, whose mark it starts with
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)


def source_name(path: str) -> str:
    return "standard input" if path == "-" else shown(path)


def split_sheet(path: str) -> tuple[str, str | None]:
    """ "book.xlsx#Students" names one sheet of a workbook."""
    match = re.fullmatch(r"(.+?\.(?:xls[xmb]?|ods))#(.+)", path, re.IGNORECASE)
    return (match[1], match[2]) if match and not os.path.exists(path) else (path, None)


def load(path: str) -> bytes:
    try:
        if path == "-":
            return _within_limit(sys.stdin.buffer, path)
        with open(path, "rb") as file:
            if os.fstat(file.fileno()).st_size > MOST_BYTES:
                raise too_large(source_name(path))
            return _within_limit(file, path)
    except OSError as error:
        raise MarketError(f"Cannot read {source_name(path)}: {error.strerror}. Check the name.") from None


def _within_limit(file: BinaryIO, path: str) -> bytes:
    chunks, size = [], 0
    while chunk := file.read(1 << 22):
        chunks.append(chunk)
        if (size := size + len(chunk)) > MOST_BYTES:
            raise too_large(source_name(path))
    return b"".join(chunks)


def too_large(what: str) -> MarketError:
    return MarketError(f"{what} is larger than the limit of 1 GiB. Check that it is the right file.")


def is_workbook(data: bytes) -> bool:
    return data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def decode(data: bytes, source: str, say: Say) -> str:
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    if encoding is None and 10 * data[:200].count(0) > len(data[:200]):
        encoding = "utf-16-be" if data[:200:2].count(0) > data[1:200:2].count(0) else "utf-16-le"
    try:
        try:
            text = data.decode(encoding or "utf-8")
        except UnicodeDecodeError:
            if encoding:
                raise
            text = data.decode("cp1252")
            say(f"{source}: not UTF-8, so read as Windows-1252.")
    except UnicodeDecodeError as error:
        raise MarketError(f"{source} is not text (see byte {error.start:,}). Save it as UTF-8.") from None
    if "\0" in text:
        raise MarketError(f"{source} is not text: it holds a zero byte. Save it as UTF-8.")
    text = text.lstrip("\ufeff").rstrip("\x1a")
    if not text.strip():
        raise MarketError(f"{source} is empty. Save or export it again.")
    if (fence := re.match(r"\s*```\w*(?=[\r\n])", text)) and text.rstrip().endswith("```"):
        return text.rstrip()[fence.end() : -3]  # pasted from Markdown; the line numbers stay
    return text


def lines_of(text: str) -> list[str]:
    """Unlike `splitlines`, this counts lines as an editor does."""
    return re.split(r"\r\n?|\n", text)
