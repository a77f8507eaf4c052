"""The cells of a `long`, `ranks` or `scores` table as sort keys: the lowest is the best."""

from collections.abc import Iterable

from stablematch.formats.grid import Grid
from stablematch.formats.loading import Say
from stablematch.formats.names import is_padding
from stablematch.formats.numbers import decimal_mark_of, number, rank
from stablematch.support.errors import Faults
from stablematch.support.words import quoted


class Keys:
    def __init__(self, grid: Grid, cells: Iterable[str], are_scores: bool, say: Say, faults: Faults) -> None:
        self._grid, self._are_scores, self._faults = grid, are_scores, faults
        distinct = set(cells)
        mark = decimal_mark_of(distinct, grid.delimiter) if grid.delimiter else "."
        if mark == ",":
            say(f"{grid.source}: numbers have a decimal comma.")
        self._keys: dict[str, float | None] = {}
        for cell in distinct:
            value = number(cell, mark) if are_scores else rank(cell, mark)
            if is_padding(cell) or (are_scores and value == 0):
                self._keys[cell] = None
            elif value is not None and (are_scores or value > 0):
                self._keys[cell] = -value if are_scores else value
        if are_scores and any(key and key > 0 for key in self._keys.values()):
            say(f"{grid.source}: negative scores count as acceptable. Only a blank or 0 does not.")

    def of(self, cell: str, row: int, column: int) -> float | None:
        """None for "unacceptable"."""
        if cell not in self._keys:
            self._keys[cell] = None
            self._faults.add(f"{self._grid.place(row, column)}: {quoted(cell)} {self._fault(cell)}")
        return self._keys[cell]

    def _fault(self, cell: str) -> str:
        if number(cell) is not None and number(cell, None) is None:
            return "could have a decimal mark or a thousands separator. Write it as 1234 or as 1.2340."
        if self._are_scores:
            return "is not a score. Give a number, or leave the cell blank for unacceptable."
        return (
            "is not a rank. The best is 1, and a blank cell is unacceptable; "
            "if a high number is better, use --layout scores."
        )
