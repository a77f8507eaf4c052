"""A table as rows of text, from CSV, TSV or a workbook."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from stablematch.formats.loading import MOST_BYTES, Say, decode, is_workbook, load, source_name, split_sheet
from stablematch.support.errors import MarketError
from stablematch.support.words import listed, quoted

TOP_ROWS = 30  # a header is looked for this far down
_BRACKETED = re.compile(r"\((?:[^()]|\([^()]*\))*\)")


class Row(NamedTuple):
    number: int  # from 1, as a spreadsheet shows it
    cells: list[str]  # without the empty ones at the end

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""

    @property
    def filled(self) -> list[str]:
        return list(filter(None, self.cells))


NO_HEADER = Row(0, [])


@dataclass(frozen=True)
class Grid:
    source: str
    rows: list[Row]  # without the blank ones
    delimiter: str = ""
    is_turned: bool = False  # these rows are the file's columns

    @cached_property
    def width(self) -> int:
        return max((len(row.cells) for row in self.rows), default=0)

    def row_name(self, number: int) -> str:
        return _column_name(number) if self.is_turned else f"row {number}"

    def column_name(self, column: int) -> str:
        return f"row {column + 1}" if self.is_turned else _column_name(column + 1)

    def place(self, number: int, column: int | None = None) -> str:
        parts = [self.row_name(number)] + ([] if column is None else [self.column_name(column)])
        return ", ".join([self.source, *(parts[::-1] if self.is_turned else parts)])

    def turned(self) -> "Grid":
        columns: list[list[str]] = [[] for _ in range(self.width)]
        for number, cells in self.rows:
            for column, cell in zip(columns, cells, strict=False):
                if cell:
                    column += [""] * (number - 1 - len(column))
                    column.append(cell)
        rows = [Row(number, cells) for number, cells in enumerate(columns, 1) if cells]
        return replace(self, rows=rows, is_turned=not self.is_turned)

    def title(self, column: int, header: Row) -> str:
        return quoted(header.cell(column)) if header.cell(column) else self.column_name(column)

    def say_header(self, header: Row, parts: Iterable[str], say: Say) -> None:
        found = f"header in {self.row_name(header.number)}" if header.number else "no header"
        say(f"{self.source}: {', '.join([found, *parts])}.")

    def say_skipped(self, rows: Sequence[Row], say: Say) -> None:
        if rows:
            described = [
                f"{self.row_name(row.number)} ({quoted(next(iter(row.filled), ''))})" for row in rows
            ]
            say(f"{self.source}: ignored {listed(described)}.")

    def say_ignored(self, columns: Iterable[int], header: Row, say: Say) -> None:
        if described := [self.title(column, header) for column in columns]:
            say(f"{self.source}: ignored the {'rows' if self.is_turned else 'columns'}: {listed(described)}.")


def _column_name(number: int) -> str:
    letters, rest = "", number
    while rest:
        rest, letter = divmod(rest - 1, 26)
        letters = chr(ord("A") + letter) + letters
    return f"column {number} ({letters})"


def read_grid(path: str, wanted: str, say: Say) -> Grid:
    """`wanted` is what the table should hold, which may pick a workbook's sheet."""
    file, sheet = split_sheet(path)
    return grid_of(load(file), source_name(file), wanted, say, sheet=sheet)


def grid_of(
    data: bytes | str, source: str, wanted: str, say: Say, *, sheet: str | None = None, strip: bool = True
) -> Grid:
    delimiter = ""
    if isinstance(data, bytes) and is_workbook(data):
        from stablematch.formats.workbook import read_sheet

        source, records = read_sheet(data, source, sheet, wanted, say)
    else:
        delimiter, records = _delimited(data if isinstance(data, str) else decode(data, source, say), source)
    rows = []
    for number, record in enumerate(records, 1):
        cells = list(map(str.strip, record)) if strip else record
        while cells and not cells[-1]:
            cells.pop()
        if cells and not ((strip or delimiter == "|") and _is_decoration(cells)):
            rows.append(Row(number, cells))
    if not rows:
        raise MarketError(f"{source} is empty. Save or export it again.")
    return Grid(source, rows, delimiter)


def _is_decoration(cells: list[str]) -> bool:
    """A ruled line, or the row of identifiers that Qualtrics puts under its header."""
    return cells[0].startswith('{"ImportId"') or not "".join(cells).strip("-=: \t")


def _delimited(text: str, source: str) -> tuple[str, list[list[str]]]:
    if declared := re.match(r'"?sep=([^\r\n"])"?[,;\t]*(?=[\r\n])', text, re.IGNORECASE):
        delimiter, text = declared[1], text[declared.end() :]
    else:
        delimiter = _likeliest_delimiter(text)
    limit = csv.field_size_limit(MOST_BYTES)  # a whole list may stand in one cell
    try:
        records = _records(text, delimiter, source)
    finally:
        csv.field_size_limit(limit)
    if '="' in text:  # ="007" is how exports keep Excel from dropping the zeros
        records = [[re.sub(r'^="(\d+)"$', r"\1", cell) for cell in record] for record in records]
    return delimiter, records


def _likeliest_delimiter(text: str) -> str:
    """The one in most lines, and most evenly. Of equals, the first to occur, unless a space follows it."""
    bare = re.sub(r'"[^"]*"', "", text[:5_000_000])
    lines = [_BRACKETED.sub("", line[:2000]) for line in bare.splitlines()[:2000]]

    def likelihood(delimiter: str) -> tuple[int, bool, bool, int]:
        holding = [line for line in lines if delimiter in line]
        counts = Counter(line.count(delimiter) for line in holding)
        before, _, after = holding[-1].partition(delimiter) if holding else ("", "", "")
        regularity = 2 * len(holding) + max(counts.values(), default=0)
        return regularity, delimiter == "\t", not after.startswith(" "), -len(before)

    return max("\t;,|", key=likelihood)


def _records(text: str, delimiter: str, source: str) -> list[list[str]]:
    def reader(lines: Iterable[str], strict: bool) -> Iterable[list[str]]:
        return csv.reader(lines, delimiter=delimiter, skipinitialspace=delimiter != " ", strict=strict)

    try:
        return list(reader(io.StringIO(text, newline=""), strict=True))
    except csv.Error:
        pass
    # Loose quoting is harmless within a line, but across lines it would swallow people.
    records = list(reader(io.StringIO(text + "\n", newline=""), strict=False))
    for number, record in enumerate(records, 1):
        if any("\n" in cell or "\r" in cell for cell in record):
            raise MarketError(
                f'{source}, row {number}: a quotation mark (") here or below is not closed. '
                "Close it or remove it."
            )
    return records
