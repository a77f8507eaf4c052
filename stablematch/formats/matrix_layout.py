"""The `ranks` and `scores` layouts: one side down the edge, the other along the top."""

import re
from collections.abc import Collection
from dataclasses import dataclass

from stablematch.formats import headings
from stablematch.formats.capacities import capacity_column
from stablematch.formats.draft import Capacity, Draft, Person, in_order
from stablematch.formats.grid import TOP_ROWS, Grid, Row
from stablematch.formats.loading import Say
from stablematch.formats.names import canonical, folded, is_padding
from stablematch.formats.numbers import number, rank
from stablematch.formats.values import Keys
from stablematch.support.errors import Faults, MarketError
from stablematch.support.words import quoted


@dataclass(frozen=True)
class _Matrix:
    grid: Grid
    header: Row
    label_column: int
    across: dict[int, str]  # the name at the top of each column of values
    body: list[Row]
    sizes: list[int]  # the columns headed as capacities

    def label(self, row: Row) -> str:
        return _label(row.cell(self.label_column))

    def axes(self, turned: bool) -> tuple[set[str], set[str]]:
        """The owners of the lists, and those whom they rank."""
        down, across = {folded(self.label(row)) for row in self.body}, set(map(folded, self.across.values()))
        return (across, down) if turned else (down, across)


def _label(cell: str) -> str:
    return canonical(re.sub(r"^(\d+),0$", r"\1", cell))


def _in_brackets(heading: str) -> str:
    """A form's grid question is exported as "Rank the clubs [Chess]"."""
    match = re.fullmatch(r"[^\[]*\[(.+)\]", heading)
    return match[1].strip() if match else heading


def matrix_drafts(
    grids: tuple[Grid, Grid], are_scores: bool, transposed: Collection[str], say: Say, faults: Faults
) -> tuple[Draft, Draft]:
    ours, theirs = _matrix(grids[0], grids[1], say), _matrix(grids[1], grids[0], say)
    proposers, receivers = ours.axes("proposers" in transposed)

    def fit(turned: bool) -> float:
        owners, ranked = theirs.axes(turned)
        return _likeness(owners, receivers) + _likeness(ranked, proposers)

    turned = "receivers" in transposed or fit(True) > fit(False)
    if "receivers" not in transposed and turned:
        say(f"{theirs.grid.source}: turned, since the receivers are its columns.")
    elif not turned and fit(True) == fit(False):
        say(
            f"{theirs.grid.source}: the labels fit either way, so the rows are taken as the receivers. "
            "If the columns are, use --transpose receivers."
        )
    a = _draft(ours, "proposers" in transposed, are_scores, say, faults)
    b = _draft(theirs, turned, are_scores, say, faults)
    seats = [capacity_column(theirs.grid, theirs.header, theirs.sizes)] if theirs.sizes and not turned else []
    b.capacities = [
        Capacity(theirs.label(row), row.cell(column), theirs.grid.place(row.number, column))
        for column in seats
        for row in theirs.body
    ]
    ours.grid.say_ignored(ours.sizes, ours.header, say)
    theirs.grid.say_ignored([column for column in theirs.sizes if column not in seats], theirs.header, say)
    return a, b


def _likeness(a: set[str], b: set[str]) -> float:
    return 2 if a == b else 1 if a <= b or b <= a else len(a & b) / len(a | b)


def _labels_in(grid: Grid) -> set[str]:
    """Folded, all that could be a name: the top rows, and the cells at the two edges."""
    top = {_in_brackets(cell) for row in grid.rows[:TOP_ROWS] for cell in row.cells}
    edges = {cell for row in grid.rows for cell in (*row.cells[:8], row.cells[-1])}
    return {folded(_label(cell)) for cell in top | edges if cell}


def _is_value(cell: str) -> bool:
    return is_padding(cell) or rank(cell) is not None


def _header_index(grid: Grid, known: set[str]) -> int:
    top = grid.rows[:TOP_ROWS]
    widths = [len(row.filled) - bool(row.cells[0]) for row in top]
    at = next(at for at, width in enumerate(widths) if 2 * width > max(widths) or not max(widths))

    def names_in(row: Row) -> int:
        return sum(not _is_value(cell) and folded(_in_brackets(cell)) in known for cell in row.cells[1:])

    def is_lower_header(row: Row) -> bool:
        return names_in(row) >= min(2, widths[at]) > 0 and all(rank(cell) is None for cell in row.cells)

    def is_banner(row: Row) -> bool:
        return len(row.cells) > 2 and len(set(row.cells[1:])) == 1

    while at + 2 < len(top) and (
        is_banner(top[at]) or (is_lower_header(top[at + 1]) and any(map(rank, top[at + 2].cells)))
    ):
        at += 1
    return at


def _matrix(grid: Grid, facing: Grid, say: Say) -> _Matrix:
    known = _labels_in(facing)
    at = _header_index(grid, known)
    header, rows = grid.rows[at], grid.rows[at + 1 :]
    if grid.width == len(header.cells) + 1 and header.cells[0] and not headings.is_person(header.cells[0]):
        overhang = [row.cells[-1] for row in rows if len(row.cells) == grid.width]
        if folded(header.cells[0]) in known and all(map(_is_value, overhang)):  # R writes no corner cell
            header = Row(header.number, ["", *header.cells])
    columns = grid.width
    sample = [{row.cell(column) for row in rows[:200]} - {""} for column in range(min(columns, 10_000))]

    def as_labels(column: int) -> tuple[int, int, bool, int, bool]:
        heading, cells = header.cell(column), sample[column]
        names = {cell for cell in cells if folded(_label(cell)) in known}
        corner = not heading or headings.is_only_a_heading(heading)
        named = sum(not _is_value(name) and not headings.is_stamp(name) for name in names)
        addresses = sum("@" in name for name in names)
        return named, addresses, corner and bool(cells), len(names) * corner, corner and bool(heading)

    label_column = max(range(len(sample)), key=as_labels)
    if 0 < (number(header.cell(label_column)) or 0) <= columns:
        raise MarketError(
            f"{grid.place(header.number, label_column)}: this looks like a value, not the corner of a "
            "matrix. Put names along the top and down the side."
        )
    facing_top = {folded(_in_brackets(cell)) for cell in facing.rows[_header_index(facing, set())].cells}
    facing_edge = {folded(cell) for row in facing.rows[1:] for cell in row.cells[:8]}
    across, ignored, sizes = {}, [], []
    for column in range(columns):
        heading, cells = header.cell(column), sample[column] if column < len(sample) else set()
        name = _label(heading if folded(heading) in facing_edge else _in_brackets(heading))
        is_named = bool(name) and folded(name) in facing_edge and not headings.is_total(name)
        if column == label_column or not (heading or cells):
            continue
        is_shared = folded(name) in facing_top
        if not is_named and not is_shared and headings.CAPACITY.fullmatch(headings.words(name)):
            sizes.append(column)
        elif not is_named and _is_aside(name, cells, column < label_column, is_shared):
            ignored.append(column)
        else:
            across[column] = name
    body: list[Row] = []
    skipped = grid.rows[:at]
    last = next((row for row in reversed(rows) if not headings.is_total(row.cell(label_column))), header)
    for row in rows:
        label = row.cell(label_column)
        lone = len(row.filled) == 1 and folded(_label(label)) not in known and len(label.split()) > 3
        is_blank = all(map(is_padding, row.cells)) and (not label or folded(label) not in facing_top)
        is_total = row.number > last.number
        (skipped if lone or is_blank or is_total or row.cells == header.cells else body).append(row)
    grid.say_header(header, [f"names in {grid.column_name(label_column)}"], say)
    grid.say_skipped(skipped, say)
    grid.say_ignored(ignored, header, say)
    return _Matrix(grid, header, label_column, across, body, sizes)


def _is_aside(name: str, cells: set[str], left_of_labels: bool, shared: bool) -> bool:
    if not name:
        return left_of_labels or not any(map(_is_value, cells))
    if cells and not any(map(_is_value, cells)):
        return True
    if shared:  # when both matrices have the same side along the top, only the words can tell
        return headings.is_only_an_aside(name)
    return headings.is_aside(name) or headings.is_only_a_heading(name)


def _draft(matrix: _Matrix, turned: bool, are_scores: bool, say: Say, faults: Faults) -> Draft:
    grid, across = matrix.grid, matrix.across
    cells = (cell for row in matrix.body for column, cell in enumerate(row.cells) if column in across)
    keys = Keys(grid, cells, are_scores, say, faults)
    down = {row.number: matrix.label(row) for row in matrix.body}
    for at in (at for at, name in down.items() if not name):
        faults.add(f"{grid.place(at, matrix.label_column)}: the name is missing. Fill it in.")
    for column in (column for column, name in across.items() if not name):
        faults.add(f"{grid.place(matrix.header.number, column)}: the name is missing. Fill it in.")
    owners, ranked = (across, down) if turned else (down, across)

    def place(owner: int, other: int | None) -> str:
        if turned:
            return grid.place(matrix.header.number if other is None else other, owner)
        return grid.place(owner, other)

    first: dict[str, int] = {}
    for at, name in ranked.items():
        if name and first.setdefault(name, at) != at:
            line = grid.row_name if turned else grid.column_name
            faults.add(
                f"{grid.source}: {quoted(name)} appears twice, in {line(first[name])} and {line(at)}. "
                "Keep one, or tell the two apart."
            )
    found: dict[int, tuple[list[float], list[int]]] = {owner: ([], []) for owner in owners}
    for row in matrix.body:
        for column, cell in enumerate(row.cells):
            if cell and column in across and (key := keys.of(cell, row.number, column)) is not None:
                its_keys, spots = found[column if turned else row.number]
                its_keys.append(key)
                spots.append(row.number if turned else column)
    draft = Draft([], place)
    for owner, (its_keys, spots) in found.items():
        choices, spots = in_order([ranked[spot] for spot in spots], its_keys, spots)
        draft.people.append(Person(owners[owner], choices, owner, spots))
    return draft
