"""Where the names, the header and the people are, in two tables that have a row for each person.

Each table is the other's key: the names of one side are what the other side lists.
"""

import itertools
import re
from collections import defaultdict
from dataclasses import dataclass, replace

from stablematch.formats import headings
from stablematch.formats.grid import NO_HEADER, TOP_ROWS, Grid, Row
from stablematch.formats.loading import Say
from stablematch.formats.names import Directory, canonical, folded, is_padding, pieces
from stablematch.support.words import did_you_mean, quoted

_MOST_NAME_COLUMNS = 30


@dataclass(frozen=True)
class Shape:
    grid: Grid
    name_column: int
    header: Row
    body: list[Row]

    def directory(self) -> Directory:
        return Directory(canonical(name) for row in self.body if (name := row.cell(self.name_column)))


class _Survey:
    """What stands in each column of one table."""

    def __init__(self, grid: Grid, facing: Grid) -> None:
        labelled = (row for row in grid.rows[:TOP_ROWS] if not grid.is_turned and _is_labelled(row, facing))
        header = next(labelled, NO_HEADER)
        self.grid, self.header = _with_full_names(grid, header)
        self.choice_columns = {c for c, heading in enumerate(header.cells) if headings.is_choice(heading)}
        titles = [row for row in grid.rows[:TOP_ROWS] if _is_all_headings(row)]
        self.columns: defaultdict[int, set[str]] = defaultdict(set)
        for row in self.grid.rows:
            if row.number > header.number and (row.number > TOP_ROWS or row not in titles[:1]):
                for column, cell in enumerate(row.cells):
                    self.columns[column].add(cell)
        self.rightmost: dict[str, int] = {}  # where a name is last mentioned; a choice counts as far right

    def find_mentions(self, facing: "_Survey") -> None:
        whole = set().union(*facing.columns.values())
        seen = {""}
        for column in sorted(self.columns, key=lambda c: (c in self.choice_columns, c), reverse=True):
            for cell in self.columns[column] - seen:
                seen.add(cell)
                is_one_name = cell in whole and not re.fullmatch(r"[\d\W]+", cell)
                at = column + self.grid.width * (column in self.choice_columns)
                for piece in [folded(cell)] if is_one_name or cell.isalnum() else pieces(cell):
                    self.rightmost.setdefault(piece, at)

    def name_columns(self) -> list[int]:
        """The candidates, the likeliest first."""
        if self.grid.is_turned:
            return [min((c for c in self.columns if self.columns[c] - {""}), default=0)]
        columns = [c for c in sorted(self.columns) if c not in self.choice_columns and self.columns[c] - {""}]

        headed = (
            row for row in self.grid.rows[:TOP_ROWS] if any(map(headings.is_only_a_heading, row.cells[:9]))
        )
        header = self.header if self.header.number else next(headed, NO_HEADER)

        def doubt(column: int) -> tuple[bool, bool, bool]:
            heading = header.cell(column)
            stamps = sum(map(headings.is_stamp, self.columns[column])) * 2 >= len(self.columns[column])
            aside = stamps or headings.is_aside(heading) or headings.is_capacity(heading)
            is_serial = headings.words(heading) in ("", "id", "no", "nr", "index", "row")
            is_serial = is_serial and any(map(headings.is_person, header.cells[column + 1 : column + 9]))
            return aside, is_serial, not headings.says(headings.NAME, heading)

        return sorted(columns[:_MOST_NAME_COLUMNS], key=doubt) or [0]

    def mentions(self, name_column: int) -> set[str]:
        return {name for name, column in self.rightmost.items() if column > name_column}

    def evidence(self, column: int, facing: "_Survey") -> list[int]:
        """For each name in the column, how far right the other table mentions it."""
        names = {folded(cell) for cell in self.columns[column] if not is_padding(cell)}
        found = [facing.rightmost[name] for name in names if name in facing.rightmost]
        # Without headings a column of choices can pass for names, so the first that fits at all wins.
        return found if self.choice_columns else [max(found, default=-1)]


def _is_labelled(row: Row, facing: Grid) -> bool:
    """It has headings such as "Name" and "Choice 1", which are not "Student Bob" and "Wish School"."""
    choices = {cell for cell in row.cells[:200] if headings.is_choice(cell)}
    if not choices or any(map(headings.is_only_a_heading, set(row.cells[:200]) - choices)):
        return bool(choices)
    is_headed = any(headings.is_person(cell) or headings.is_aside(cell) for cell in row.cells[:200])
    name, rest = row.cells[0] or None, set(row.cells[1:]) - {""}
    return is_headed and not any(other.cells[0] in rest or name in other.cells[1:] for other in facing.rows)


def _is_all_headings(row: Row) -> bool:
    return len(row.filled) > 1 and all(map(headings.is_only_a_heading, row.filled))


def _with_full_names(grid: Grid, header: Row) -> tuple[Grid, Row]:
    """A form that asks for first and last name gets one more column with both."""
    texts = [headings.words(cell) for cell in header.cells]
    first, last = (
        next((column for column, text in enumerate(texts) if re.search(pattern, text)), None)
        for pattern in (r"(first|given) ?name|prenom|vorname", r"(last|family|sur) ?name|^nom$|nachname")
    )
    if first is None or last is None:
        return grid, header
    rows = []
    for row in grid.rows:
        both = "First and last name" if row is header else f"{row.cell(first)} {row.cell(last)}".strip()
        padding = [""] * (grid.width - len(row.cells))
        rows.append(Row(row.number, [*row.cells, *padding, both]) if row.number >= header.number else row)
    return replace(grid, rows=rows), rows[grid.rows.index(header)]


def find_shapes(ours: Grid, theirs: Grid, say: Say) -> tuple[Shape, Shape]:
    a, b = _Survey(ours, theirs), _Survey(theirs, ours)
    a.find_mentions(b)
    b.find_mentions(a)
    of_a = {column: a.evidence(column, b) for column in a.name_columns()}
    of_b = {column: b.evidence(column, a) for column in b.name_columns()}

    def fit(pair: tuple[int, int]) -> int:
        return sum(at > pair[1] for at in of_a[pair[0]]) + sum(at > pair[0] for at in of_b[pair[1]])

    in_a, in_b = max(itertools.product(of_a, of_b), key=fit)
    return _shape(a, in_a, b, in_b, say), _shape(b, in_b, a, in_a, say)


def _shape(survey: _Survey, name_column: int, facing: _Survey, facing_column: int, say: Say) -> Shape:
    grid, listed = survey.grid, facing.mentions(facing_column)
    others = {folded(cell) for cell in facing.columns[facing_column] if cell}

    def is_listed(row: Row) -> bool:
        return folded(row.cell(name_column)) in listed

    def is_data(row: Row) -> bool:
        name, rest = row.cell(name_column), list(filter(None, row.cells[name_column + 1 :]))
        if rest and list(map(canonical, rest)) == [str(k + 1) for k in range(len(rest))]:  # "Name,1,2,3"
            names = survey.columns[name_column]
            numbered = len(names) > 1 and sum(not canonical(cell).isdigit() for cell in names) == 1
            if not name or headings.is_only_a_heading(name) or (numbered and not canonical(name).isdigit()):
                return bool(name) and is_listed(row)
        if row is survey.header or _is_all_headings(row):
            return is_listed(row)
        if any(folded(cell) in others for cell in rest) or (bool(name) and is_listed(row)):
            return True
        if _has_heading(row):  # "Choice 1" does not list 1, but "Option A, Option B" lists both
            parts = {folded(part) for cell in rest for part in re.split(r"[,;()]", cell)} - {""}
            return bool(parts) and parts <= others
        return any(pieces(cell) & others for cell in rest)

    below = [at + 1 for at, row in enumerate(grid.rows[:TOP_ROWS]) if row is survey.header]
    first = below[0] if below and not is_data(survey.header) else 0
    start = next((at for at in range(first, len(grid.rows)) if is_data(grid.rows[at])), len(grid.rows))
    above = [row for row in grid.rows[: min(start, TOP_ROWS)] if len(row.filled) > 1]
    header = next((row for row in reversed(above) if _has_heading(row)), None)
    if header is None:  # in unknown words, unless it is somebody with misspelt choices
        header = next((row for row in above if not _is_misspelt(row, name_column, others)), NO_HEADER)
    if header is NO_HEADER and start and headings.is_only_a_heading(grid.rows[0].cell(name_column)):
        header = grid.rows[0]
    lower = [row for row in above if row.number == header.number + 1 and not row.cell(name_column)]
    header = lower[0] if lower and not _is_misspelt(lower[0], name_column, others) else header
    sure = (row for row in grid.rows[start : start + 1000] if len(row.filled) > 1 or is_listed(row))
    most_words = max((len(row.cell(name_column).split()) for row in sure), default=9)

    def is_remark(at: int, row: Row) -> bool:
        """A title, a footer, a total, a repeated header, or a row of padding."""
        name = row.cell(name_column)
        if row.number < header.number or row.cells == header.cells:
            return True
        if len(row.cells) > 1 and all(is_padding(c) and folded(c) not in others for c in row.cells):
            return True
        if name and is_listed(row):
            return False
        if headings.is_total(name) or row.filled[0].startswith("# ") or headings.is_remarks(name):
            return not any(folded(cell) in others and not cell.isdigit() for cell in row.cells)
        at_edge = (at < start and header is NO_HEADER) or at == len(grid.rows) - 1
        if not at_edge or len(row.filled) > 1 or grid.is_turned or folded(row.filled[0]) in others:
            return False
        beside = [other.number for other in grid.rows[at + 1 : at + 3] or grid.rows[-3:-1][::-1]]
        is_apart = len(beside) == 2 and abs(row.number - beside[0]) > abs(beside[0] - beside[1])
        is_long = len(name.split()) > most_words + (not is_apart)
        if not name or (is_apart and at == 0) or (is_long and (is_apart or at < start)):
            return True
        if at == 0 or is_long:
            say(f"{grid.place(row.number)}: took {quoted(name)} as somebody who lists nobody, not a title.")
        return False

    body: list[Row] = []
    remarks: list[Row] = []
    for at, row in enumerate(grid.rows):
        if row is not header:
            (remarks if is_remark(at, row) else body).append(row)
    grid.say_skipped(remarks, say)
    return Shape(grid, name_column, _with_upper_headings(header, above), body)


def _has_heading(row: Row) -> bool:
    kinds = (headings.is_choice, headings.is_only_a_heading)
    return any(kind(cell) for cell in row.filled[:100] for kind in kinds)


def _is_misspelt(row: Row, name_column: int, others: set[str]) -> bool:
    cells = [cell for cell in row.cells[name_column + 1 :][:3] if cell and not cell.isdigit()]
    return any(did_you_mean(cell, others) for cell in cells)


def _with_upper_headings(header: Row, above: list[Row]) -> Row:
    """In a header of two rows, a heading may stand in the upper one alone."""
    upper = next((row for row in above if row.number == header.number - 1 and _has_heading(row)), NO_HEADER)
    cells = [a or b for a, b in itertools.zip_longest(header.cells, upper.cells, fillvalue="")]
    return Row(header.number, cells)
