"""A table under its `Reading`: its people, and the cells beside them. Nothing is inferred here."""

import re
from dataclasses import replace
from math import isnan
from typing import NamedTuple

import numpy as np

from stablematch.formats.draft import Facts
from stablematch.formats.loading import Findings
from stablematch.formats.names import is_padding
from stablematch.formats.numbers import decimal_mark_of, number, rank
from stablematch.formats.tables.reading import Columns, Reading
from stablematch.formats.tables.view import View
from stablematch.model.side import Integers
from stablematch.support.words import counted, quoted

_ERROR = re.compile(
    r"#(?:REF!|DIV/0!|VALUE!|NAME\?|NUM!|NULL!|SPILL!|CALC!|FORMULA NOT CALCULATED|##+)|Err:\d+"
)


class Cells(NamedTuple):
    columns: Columns
    rows: Integers  # each cell's index in `Applied.rows`
    among: Integers  # its index in `columns`
    codes: Integers

    def only(self, kept: np.ndarray) -> "Cells":
        return Cells(self.columns, self.rows[kept], self.among[kept], self.codes[kept])


class Applied:
    def __init__(self, view: View, reading: Reading, findings: Findings) -> None:
        self.view, self.grid, self.reading, self.findings = view, view.grid, reading, findings
        self.rows = view.body(reading)
        self._refuse_errors()
        self.names = view.names(reading.name, self.rows)
        if "" in self.names:
            self._settle_nameless_rows()

    def cells(self, columns: Columns) -> Cells:
        """Those that are filled, row by row, in the order of `columns`."""
        row_at = np.full(self.grid.numbers[-1] + 1, -1, np.int32)
        row_at[self.rows] = np.arange(len(self.rows))
        column_at = np.full(max([self.grid.width, *columns]) + 1, -1, np.int32)
        column_at[list(columns)] = np.arange(len(columns))
        cells = Cells(columns, row_at[self.grid.rows], column_at[self.grid.columns], self.grid.codes)
        cells = cells.only((cells.rows >= 0) & (cells.among >= 0))
        return (
            cells if list(columns) == sorted(columns) else cells.only(np.lexsort((cells.among, cells.rows)))
        )

    def column(self, columns: Columns) -> Cells:
        """One cell for each row, filled or not."""
        rows = np.arange(len(self.rows))
        return Cells(columns, rows, np.zeros_like(rows), self.grid.column(columns[0], self.rows))

    def position(self, cells: Cells, at: int) -> tuple[int, int]:
        return int(self.rows[cells.rows[at]]), cells.columns[cells.among[at]]

    def place(self, cells: Cells, at: int) -> str:
        return self.grid.place(*self.position(cells, at))

    def row_place(self, at: int) -> str:
        return f"{self.grid.source}, {self.grid.row_name(int(self.rows[at]))}"

    def _refuse_errors(self) -> None:
        joined = "".join(self.grid.texts)
        if "#" not in joined and "Err:" not in joined:
            return
        cells = self.cells(self.reading.name + self.reading.content)
        is_error = np.array([bool(_ERROR.fullmatch(text)) for text in self.grid.texts])[cells.codes]
        for at in np.flatnonzero(is_error).tolist():
            self.findings.add(
                f"{self.place(cells, at)}: cell {self.grid.address(*self.position(cells, at))} holds "
                f"{self.grid.texts[cells.codes[at]]}. Correct or recalculate it, and save the sheet again."
            )
        if is_error.any():
            self.findings.raise_any()

    def _settle_nameless_rows(self) -> None:
        cells = self.cells(self.reading.content)
        is_said = np.array([not is_padding(text) for text in self.grid.texts])[cells.codes]
        has_content = np.bincount(cells.rows[is_said], minlength=len(self.rows)) > 0
        nameless = [at for at, name in enumerate(self.names) if not name and has_content[at]]
        for at in nameless:
            if self.reading.layout == "long" and at and self.names[at - 1]:
                self.names[at] = self.names[at - 1]
            else:
                place = self.grid.place(int(self.rows[at]), self.reading.name[0])
                self.findings.add(f"{place}: the name is missing. Fill it in.")
        if nameless and self.names[nameless[0]]:
            self.note("a row without a name continues the person above it.")
        if empty := self.names.count("") - sum(not self.names[at] for at in nameless):
            self.note(f"passed over {counted(empty, 'row')} without a name or a choice.")
        self.rows = self.rows[[bool(name) for name in self.names]]
        self.names = list(filter(None, self.names))

    def note(self, text: str) -> None:
        self.findings.notes.append(f"{self.grid.source}: {text}")

    def facts(self, columns: Columns, blank: str = "") -> Facts | None:
        """`blank` is what an empty cell stands for."""
        if not columns:
            return None
        names, values, rows = self.names, self.view.names(columns, self.rows), self.rows.tolist()
        if self.reading.layout == "long":  # it may be repeated in each of somebody's rows, or stand in one
            row_of = {
                (name, value): row for name, value, row in zip(names, values, rows, strict=True) if value
            }
            names, values, rows = (
                [name for name, _ in row_of],
                [value for _, value in row_of],
                [*row_of.values()],
            )
        values = [blank if is_padding(value) else value for value in values] if blank else values
        return Facts(names, values, lambda at: self.grid.place(rows[at], columns[0]))

    def priority(self) -> Facts:
        if not (columns := self.reading.rank + self.reading.score):
            return Facts(self.names, range(len(self.names)), self.row_place)
        keys = self.keys(cells := self.column(columns))
        values = [None if isnan(key) else key for key in keys.tolist()]
        return Facts(self.names, values, lambda at: self.place(cells, at))

    def keys(self, cells: Cells) -> np.ndarray:
        """The cells as numbers, the lowest the best; NaN for "unacceptable"."""
        grid, takes_any = self.grid, self.view.part == "priority"
        are_scores = bool(self.reading.score) or self.reading.layout == "scores"
        used, first = np.unique(cells.codes, return_index=True)
        mark = decimal_mark_of(grid.spelled(used), grid.separator) if grid.separator else "."
        if mark == ",":
            self.note("numbers have a decimal comma.")
        keys = np.full(len(grid.texts), np.nan)
        for at, code in sorted(zip(first.tolist(), used.tolist(), strict=True)):
            value = (number if are_scores else rank)(cell := grid.texts[code], mark)
            if value is not None and (takes_any or value > 0 or (are_scores and value < 0)):
                keys[code] = -value if are_scores else value
            elif not is_padding(cell) and not (are_scores and value == 0):
                self.findings.add(f"{self.place(cells, at)}: {quoted(cell)} {self._fault(cell, are_scores)}")
        if are_scores and not takes_any and (keys > 0).any():
            self.note("negative scores count as acceptable. Only a blank or 0 does not.")
        return keys[cells.codes]

    def _fault(self, cell: str, are_scores: bool) -> str:
        if number(cell) is not None and number(cell, None) is None:
            return "could have a decimal mark or a thousands separator. Write it as 1234 or as 1.2340."
        if are_scores or self.view.part == "priority":
            return f"is not a {'score' if are_scores else 'rank'}. Give a number."
        fault = "is not a rank. The best is 1, and a blank is unacceptable."
        as_scores = self.view.option(replace(self.reading, rank=(), score=self.reading.rank))
        cure = f" If high is best, use {'--layout scores' if self.view.is_matrix else as_scores}."
        return fault + cure * (number(cell) is not None)
