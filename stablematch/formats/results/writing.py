"""A matching as a table for people, or as a spreadsheet."""

import csv
import io
import json
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

from stablematch.formats.matching_reading import FORMULA, HEADER, NOBODY, PLAIN_NAME, pairs_of
from stablematch.model.market import Market
from stablematch.model.matching import Matching, result_columns
from stablematch.support.errors import MarketError
from stablematch.support.words import ordinal, shown

Record = tuple[str, str | None, int | None, int | None]


def _records(matching: Matching) -> list[Record]:
    return list(zip(*result_columns(matching), strict=True))


def text_rows(matching: Matching) -> list[list[str]]:
    return [
        [_spelled(p), NOBODY, "", ""]
        if r is None
        else [_spelled(p), _spelled(r), ordinal(a or 0), ordinal(b or 0)]
        for p, r, a, b in _records(matching)
    ]


def _spelled(name: str) -> str:
    """In quotes, as in JSON, if it would not read back from aligned columns as it is."""
    is_safe = shown(name) == name
    if is_safe and name != NOBODY and re.fullmatch(PLAIN_NAME, name):
        return name
    return json.dumps(name, ensure_ascii=not is_safe).replace("\x7f", "\\u007f")


def spreadsheet(
    matching: Matching, market: Market, path: Path, more_sheets: Callable[[Any], None] | None = None
) -> bytes:
    """CSV, TSV or xlsx by the extension. It is read back, so that no name is lost on the way."""
    suffix, records = path.suffix.lower(), _records(matching)
    try:
        data = (
            _workbook(records, more_sheets)
            if suffix == ".xlsx"
            else _delimited(records, "\t" if suffix == ".tsv" else ",")
        )
        if pairs_of(data, shown(path), market, lambda note: None) == [record[:2] for record in records]:
            return data
    except ValueError:
        pass
    raise MarketError(
        f"{shown(path)} cannot hold this matching: it has too many rows, or a name that is empty, very long "
        "or not text. Write a .json file instead."
    )


def _delimited(records: list[Record], delimiter: str) -> bytes:
    def as_text(name: str | None) -> str:
        return "" if name is None else "'" + name if FORMULA.match(name) else name

    rows = [(as_text(p), as_text(r), a, b) for p, r, a, b in records]
    is_odd = any(re.search(r"^\s|[,;|\t]", name) for row in rows for name in row[:2])
    text = io.StringIO(newline="")
    writer = csv.writer(text, delimiter=delimiter, quoting=csv.QUOTE_ALL if is_odd else csv.QUOTE_MINIMAL)
    writer.writerows([HEADER, *rows])
    return text.getvalue().encode("utf-8-sig")  # without the mark, Excel takes it for Windows-1252


def _workbook(records: list[Record], more_sheets: Callable[[Any], None] | None) -> bytes:
    import xlsxwriter

    data = io.BytesIO()
    with xlsxwriter.Workbook(data, {"in_memory": True}) as book:
        sheet = book.add_worksheet("Matching")
        sheet.write_row(0, 0, HEADER, book.add_format({"bold": True}))
        sheet.freeze_panes(1, 0)
        for row, record in enumerate(records, 1):
            for column, value in enumerate(record):
                if value is not None:
                    (sheet.write_string if isinstance(value, str) else sheet.write_number)(row, column, value)
        sheet.autofit()
        if more_sheets:
            more_sheets(book)
    return data.getvalue()
