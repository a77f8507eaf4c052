"""Ranks, scores and capacities as people type them."""

import math
import re
import unicodedata
from collections.abc import Iterable

from stablematch.formats.headings import choice_number

_PLAIN = re.compile(r"[-+]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][-+]?[0-9]+)?")
_GROUPED = {
    mark: re.compile(rf"[-+]?[1-9]\d{{0,2}}(?:[{mark} ']\d{{3}})+(?:[^\d{mark}]\d+)?") for mark in ".,"
}
_EITHER_WAY = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")


def _tidy(cell: str) -> str:
    return cell if cell.isascii() else unicodedata.normalize("NFKC", cell).replace("−", "-")


def number(cell: str, decimal_mark: str | None = ".") -> float | None:
    """None if it is no number, or if it is like 1,234 and the `decimal_mark` is unknown."""
    text = _tidy(cell).removeprefix("'")
    scale = 100 if text.endswith("%") else 1
    text = text.removesuffix("%").strip()
    if _EITHER_WAY.fullmatch(text):
        if decimal_mark is None:
            return None
        text = text.replace("," if decimal_mark == "." else ".", "")
    elif not _PLAIN.fullmatch(text):
        for mark, grouped in _GROUPED.items():
            if grouped.fullmatch(text):
                text = re.sub(f"[{mark} ']", "", text)
                break
    text = text.replace(",", ".")
    return value / scale if _PLAIN.fullmatch(text) and math.isfinite(value := float(text)) else None


def rank(cell: str, decimal_mark: str | None = ".") -> float | None:
    """A number, or a form's "2nd" or "Second choice"."""
    value = number(cell, decimal_mark)
    return choice_number(cell, alone=True) if value is None and re.search(r"[^\W\d]|#|\.$", cell) else value


def decimal_mark_of(cells: Iterable[str], delimiter: str) -> str | None:
    """How one table means 1,234 and 1.234, going by its other numbers; None if they do not tell."""
    plain, doubtful = set(), set()
    for cell in cells:
        if _EITHER_WAY.fullmatch(cell):
            doubtful.add(cell[-4])
        elif match := re.fullmatch(r"[-+]?\d*([.,])\d+(?:[eE][-+]?\d+)?", cell):
            plain.add(match[1])
    if plain:
        return plain.pop() if len(plain) == 1 else None
    if doubtful == {","} and delimiter == ";":
        return ","
    return None if "," in doubtful else "."


def seats(cell: str) -> int | None:
    """A capacity. 1,000 is a thousand; 1.000 could be one or a thousand, so it is none."""
    text = _tidy(cell).strip()
    if re.fullmatch(r"[0-9]{1,100}", text):
        return int(text)
    value = None if re.fullmatch(r"[1-9]\d{0,2}\.\d{3}", text) or "%" in text else number(text)
    return int(value) if value is not None and value >= 0 and value.is_integer() else None
