"""A table of receivers and their capacities."""

from stablematch.formats import headings
from stablematch.formats.draft import Capacity
from stablematch.formats.grid import NO_HEADER, TOP_ROWS, Grid, Row
from stablematch.formats.loading import Say
from stablematch.formats.names import Directory, is_padding
from stablematch.formats.numbers import number
from stablematch.support.errors import MarketError


def read_capacities(grid: Grid, receivers: Directory, say: Say) -> list[Capacity]:
    if _runs_across(grid, receivers):
        grid = grid.turned()

    def is_data(row: Row) -> bool:
        has_number = any(number(cell) is not None for cell in row.filled)
        return any(map(receivers.fitting, row.filled)) or (has_number and not _has_heading(row))

    wide = [row for row in grid.rows[:TOP_ROWS] if len(row.filled) > 1]
    header = next((row for row in wide if _has_heading(row) and not is_data(row)), None)
    header = header or (wide[0] if wide and not is_data(wide[0]) else NO_HEADER)
    start = next((row.number for row in grid.rows if any(map(receivers.fitting, row.filled))), 0)
    body: list[Row] = []
    skipped: list[Row] = []
    for row in grid.rows:
        named = any(receivers.fitting(cell) for cell in row.filled[:1])
        is_title = row.number < header.number or (row.number < start and not is_data(row))
        is_remark = len(row.filled) == 1 or any(map(headings.is_total, row.cells))
        if row is not header and (named or not all(map(is_padding, row.cells))):
            aside = is_title or row.cells == header.cells or (is_remark and not named)
            (skipped if aside else body).append(row)
    columns = [c for c in range(min(grid.width, 100)) if any(row.cell(c) for row in body)]
    if len(columns) < 2:
        raise MarketError(f"{grid.source} needs a row for each receiver, with its name and its capacity.")

    def as_names(column: int) -> tuple[bool, int, bool]:
        found = {receivers.find(row.cell(column)) for row in body} - {None}
        heading = header.cell(column)
        return bool(found) and not headings.is_capacity(heading), len(found), bool(heading)

    names = max(columns, key=as_names)
    columns.remove(names)
    numeric = [c for c in columns if any(number(row.cell(c)) is not None for row in body)] or columns[:1]
    headed = [c for c in columns if headings.is_capacity(header.cell(c))]
    seats = capacity_column(grid, header, [c for c in headed if c in numeric] or headed or numeric)
    grid.say_skipped(skipped, say)
    grid.say_ignored([column for column in columns if column != seats], header, say)
    return [Capacity(row.cell(names), row.cell(seats), grid.place(row.number, seats)) for row in body]


def capacity_column(grid: Grid, header: Row, candidates: list[int]) -> int:
    candidates = [c for c in candidates if not headings.says(headings.MINIMUM, header.cell(c))] or candidates
    candidates = [c for c in candidates if header.cell(c).lower() == "capacity"] or candidates
    if len(candidates) > 1:
        raise MarketError(
            f"{grid.source}: the capacities could be in {grid.column_name(candidates[0])} or "
            f'{grid.column_name(candidates[1])}. Head the right one "Capacity".'
        )
    return candidates[0]


def _has_heading(row: Row) -> bool:
    return any(headings.CAPACITY.fullmatch(headings.words(cell)) for cell in row.filled[:100])


def _runs_across(grid: Grid, receivers: Directory) -> bool:
    """The names in one row and the numbers under them, as the `columns` layout suggests."""
    if len(grid.rows) != 2:
        return False
    along = {receivers.find(cell) for cell in grid.rows[0].filled} - {None}
    down = ({receivers.find(row.cell(column)) for row in grid.rows} - {None} for column in range(grid.width))
    return len(along) > max(map(len, down))
