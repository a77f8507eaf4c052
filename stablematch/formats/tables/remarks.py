"""The rows that are nobody: titles, footers, totals, a repeated header. Whoever is listed is somebody."""

from collections.abc import Callable
from math import isclose

import numpy as np

from stablematch.formats import headings
from stablematch.formats.names import Directory, is_padding
from stablematch.formats.numbers import number
from stablematch.formats.tables.anchors import Anchor
from stablematch.formats.tables.grid import Row
from stablematch.support.words import did_you_mean

_EDGE = 5  # titles and footers are looked for in this many rows


class Body:
    """A table's rows below the header. `known` are those whom it may list."""

    def __init__(self, anchor: Anchor, known: Directory, is_listed: Callable[[str], bool]) -> None:
        self.anchor, self.view, self.known, self.is_listed = anchor, anchor.view, known, is_listed
        self.grid, self.rows = anchor.view.grid, anchor.view.rows

    def name(self, row: Row) -> str:
        return " ".join(map(row.cell, self.anchor.reading.name)).strip()

    def _rest(self, row: Row) -> list[str]:
        return [cell for c, cell in enumerate(row.cells[:200]) if cell and c not in self.anchor.reading.name]

    def _lists_somebody(self, row: Row) -> bool:
        return not self.view.is_matrix and any(map(self.known.named_in, self._rest(row)))

    def remarks(self) -> tuple[int, ...]:
        if self.view.skip is not None:
            return tuple(filter(None, self.view.skip))
        found = {row.number for row in self._suspects() if self._is_remark(row)}
        left = self.rows[~np.isin(self.rows, list(found))].tolist() if found else self.rows
        for edge, is_end in ((left[:_EDGE + 2], False), (left[::-1][: _EDGE + 2], True)):
            rows = [self.grid.row(int(at)) for at in edge]
            for at, row in enumerate(rows[: min(_EDGE, len(left) - 1)]):
                is_total = is_end and self._is_total(row)
                if not is_total and not ((is_end or not self.view.header.number) and self._is_title(rows[at:])):
                    break
                found.add(row.number)
        return tuple(sorted(found))

    def _suspects(self) -> list[Row]:
        """Few rows can be a remark in the middle of a table, and their first cells show which."""
        starts = self.grid.rows.searchsorted(self.rows)
        codes = self.grid.codes[starts]
        heading = next(iter(self.view.header.filled), None)
        is_odd = [
            text == heading or text[0] == "#" or (len(text) < 10 and text[0] in "nNrRcC-<—\\" and
            (is_padding(text) or headings.is_remarks(text)))
            for text in (self.grid.spelled(codes))
        ]
        return [self.grid.row(at) for at in self.rows[is_odd].tolist()]

    def _is_remark(self, row: Row) -> bool:
        if self.view.header.number and row.cells == self.grid.row(self.view.header.number).cells:
            return not self.is_listed(self.name(row))
        is_blank = len(row.cells) > 1 and all(map(is_padding, row.cells))
        is_comment = headings.is_remarks(row.filled[0]) and not (self.view.is_matrix and any(map(number, row.cells)))
        is_comment = is_comment and (len(row.filled) > 1 or not row.filled[0].isalpha())
        return (is_blank or is_comment) and not self._lists_somebody(row) and not self.is_listed(self.name(row))

    def _is_total(self, row: Row) -> bool:
        label, numbers = row.filled[0], [cell for cell in row.filled[1:] if number(cell) is not None]
        if not headings.is_total(label) or not numbers or self.name(row) not in ("", label, *numbers[:1]):
            return False
        if self.view.is_matrix:  # both matrices may end in a row of totals, and so name each other's
            return not self.is_listed(label) or self._adds_up(row)
        if self.is_listed(label):
            return False
        choices = [row.cell(c) for c in self.anchor.lists_in or self.anchor.reading.choice if row.cell(c)]
        could_be_a_list = len(set(choices)) == len(choices) > 0 and all(map(self.known.named_in, choices))
        is_numbered = all(number(name) is not None for name in self.anchor.texts[:20] if name != label)
        return not could_be_a_list or (is_numbered and all(cell.isdigit() for cell in choices))

    def _adds_up(self, row: Row) -> bool:
        above = self.rows[self.rows < row.number]
        above = above[[not headings.is_total(name) for name in self.view.names(self.anchor.reading.name, above)]]

        def fits(column: int, total: float) -> bool:
            values = [v for v in map(number, self.view.names((column,), above)) if v is not None]
            options = (sum(values), sum(values) / max(1, len(values)), len(values))
            return any(isclose(total, option, abs_tol=0.051) for option in options)

        totals = [(c, value) for c, cell in enumerate(row.cells[:20]) if (value := number(cell)) is not None]
        return len(above) > 1 and all(fits(*total) for total in totals) and max(total for _, total in totals) > len(totals)

    def _is_title(self, rows: list[Row]) -> bool:
        """Whether the first of these rows, which run from an edge of the table inwards, is a title or a footer."""
        row, name = rows[0], self.name(rows[0])
        is_labelled = row.filled[0].endswith(":") and not self._lists_somebody(row)
        if (len(row.filled) > 1 and not is_labelled) or self.grid.is_turned or self._lists_somebody(row):
            return False
        if name and self.is_listed(name):
            return False
        if not name or is_labelled or not self.view.table.stated.has_lists:
            return self.view.part != "priority" or not name or len(name.split()) > 3
        gaps = np.abs(np.diff([other.number for other in rows[:3]]))
        is_apart = len(gaps) == 2 and gaps[0] > gaps[1]
        people = (self.name(other) for other in self.grid.top if len(other.filled) > 1)
        most_words = max((len(person.split()) for person in people), default=9)
        is_first = row.number < rows[-1].number
        if is_first:
            return bool(is_apart or len(name.split()) > most_words + 1)
        return bool(len(name.split()) > (most_words if is_apart else max(4, most_words + 2)))

    def stranger(self, skip: tuple[int, ...]) -> Row | None:
        """A first row that has nothing to do with the other tables: a header in unknown words, or somebody."""
        row = self.grid.row(next((at for at in self.rows[: _EDGE + 1].tolist() if at not in skip), 0))
        if self.view.header.number or "header" in self.view.table.stated.items or row.number == self.rows[-1]:
            return None
        rest = self._rest(row)
        if not rest or any(number(cell) is not None or headings.is_stamp(cell) for cell in rest):
            return None
        if self._lists_somebody(row) or self.is_listed(self.name(row)):
            return None
        return None if any(did_you_mean(cell, self.known.names) for cell in rest[:3]) else row
