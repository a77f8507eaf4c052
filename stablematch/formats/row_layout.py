"""The `rows` layout: a name, then choices in order. The `columns` layout is the same, turned."""

import re
from collections import Counter, defaultdict
from dataclasses import replace

from stablematch.formats import headings
from stablematch.formats.capacities import capacity_column
from stablematch.formats.draft import Capacity, Draft, Person
from stablematch.formats.grid import Grid, Row
from stablematch.formats.loading import Say
from stablematch.formats.names import Choices, Directory, is_padding
from stablematch.formats.numbers import number
from stablematch.formats.row_shape import Shape, find_shapes
from stablematch.support.errors import Faults, MarketError
from stablematch.support.words import did_you_mean, listed, quoted


def as_rows(grid: Grid, say: Say) -> Grid:
    """A table in the `columns` layout, turned, without the titles above it."""
    top = 0
    while 2 * len(grid.rows[top].filled) <= min(grid.width, 4) and len(grid.rows[top].cells) < grid.width:
        top += 1
    if grid.width == 1 and grid.rows[1:] and grid.rows[1].number > grid.rows[0].number + 1:
        top = int(" " in grid.rows[0].cells[0])  # above one person, a title shows by its blank line
    grid.say_skipped(grid.rows[:top], say)
    if len((names := grid.rows[top]).cells) < grid.width:
        raise MarketError(f"{grid.place(names.number, grid.width - 1)}: the name is missing. Fill it in.")
    return replace(grid, rows=grid.rows[top:]).turned()


def row_drafts(ours: Grid, theirs: Grid, say: Say, faults: Faults) -> tuple[Draft, Draft]:
    a, b = find_shapes(ours, theirs, say)
    return _draft(a, b.directory(), False, say, faults), _draft(b, a.directory(), True, say, faults)


def _draft(shape: Shape, known: Directory, has_seats: bool, say: Say, faults: Faults) -> Draft:
    grid, header, name_column = shape.grid, shape.header, shape.name_column
    values: defaultdict[int, set[str]] = defaultdict(set)
    for row in shape.body:
        for column, cell in enumerate(row.cells):
            if cell and column != name_column:
                values[column].add(cell)
    sizes = [c for c in sorted(values) if _holds_sizes(header.cell(c), values[c], known)]
    seats = [capacity_column(grid, header, sizes)] if sizes and has_seats else []
    columns = _choice_columns(shape, {c: values[c] for c in sorted(values) if c not in sizes}, known)
    numbers = {
        c: n for c in columns if header.cell(c) and (n := headings.choice_number(header.cell(c))) is not None
    }
    numbered = len(set(numbers.values())) == len(columns) > 1
    by_number = sorted(numbers, key=numbers.__getitem__)
    if by_number != list(numbers) and len(set(numbers.values())) == len(numbers):
        moved = dict(zip(numbers, by_number, strict=True))
        columns = [moved.get(column, column) for column in columns]
        say(f"{grid.source}: the choices are taken in the order of their headings.")
    parts = [f"names in {grid.title(name_column, header)}"]
    parts += [f"capacities in {grid.title(column, header)}" for column in seats]
    if any(header.cell(column) and column not in numbers for column in columns):
        parts.append(f"choices in {listed([grid.title(column, header) for column in columns])}")
    grid.say_header(header, parts, say)
    grid.say_ignored(sorted(values.keys() - {*columns, *seats}), header, say)
    for name in filter(is_padding, known.names):
        say(f"{grid.source}: {quoted(name)} is somebody's name, so it is not taken as an empty cell.")
    cells = _Cells(shape, known, columns, numbered, faults)
    draft = Draft([], grid.place)
    for row in shape.body:
        if name := row.cell(name_column):
            draft.people.append(cells.person(name, row))
            draft.capacities += [Capacity(name, row.cell(c), grid.place(row.number, c)) for c in seats]
        else:
            faults.add(f"{grid.place(row.number, name_column)}: the name is missing. Fill it in.")
    if cells.shared:
        say(f"{cells.shared}: several names under one heading are taken as a tie, here and elsewhere.")
    return draft


def _holds_sizes(heading: str, cells: set[str], known: Directory) -> bool:
    """ "Seats" does, but not a "Preferred position" full of names."""
    return headings.is_capacity(heading) and not any(number(c) is None and known.fitting(c) for c in cells)


def _choice_columns(shape: Shape, values: dict[int, set[str]], known: Directory) -> list[int]:
    header = shape.header
    labelled = {column for column, heading in enumerate(header.cells) if headings.is_choice(heading)}
    numbered = {column for column in values if headings.choice_number(header.cell(column)) is not None}

    def share_known(column: int) -> float:
        cells = [cell for cell in sorted(values[column])[:200] if not is_padding(cell) or cell in known.names]
        lists = (known.split(cell[:500])[:1] for cell in cells)
        found = sum(isinstance(first, list) or bool(known.fitting(first)) for one in lists for first in one)
        return found / max(1, len(cells))

    def stem(column: int) -> str:
        return re.sub(r"\d+", "", headings.words(header.cell(column)))

    def might_be_names(column: int) -> bool:
        """A misspelt name must come to light, not be ignored with its column."""
        if chosen and stem(chosen[-1]) == stem(column):
            return True
        return share_known(column) > 0 or bool(did_you_mean(min(values[column]), known.names))

    def is_choice(column: int) -> bool:
        heading = header.cell(column)
        if column in labelled and column in numbered:
            return True
        if headings.is_commentary(heading) or (column < shape.name_column and column not in labelled):
            return False
        if not heading or heading.startswith("Unnamed: "):  # under a merged heading, or past the last
            is_stamps = all(headings.is_stamp(cell) and not known.fitting(cell) for cell in values[column])
            return column > leftmost and not is_stamps
        if column in numbered:
            return share_known(column) > 0.5 if headings.is_aside(heading) else might_be_names(column)
        are_numbers = all(cell.isdigit() for cell in values[column])
        if column < first_numbered and (are_numbers or column not in labelled):  # "Class rank"
            return False
        if headings.is_aside(heading) and (are_numbers or share_known(column) <= 0.5):
            return False
        if column in labelled or not labelled:
            return might_be_names(column)
        if share_known(column) > 0.5:
            raise MarketError(
                f"{shape.grid.place(header.number, column)}: {quoted(heading)} holds names from the other "
                'side, but is not headed as a choice. Call it "Choice" if it is one, and "Notes" if not.'
            )
        return False

    chosen: list[int] = []
    stems = Counter(map(stem, labelled))
    doubtful = (column for column in labelled - numbered if column in values and stems[stem(column)] == 1)
    strays = {column for column in doubtful if not might_be_names(column)}  # "Dietary preferences"
    labelled -= strays
    leftmost = min(labelled, default=shape.name_column)
    first_numbered = min(labelled & numbered, default=leftmost)
    for column in values:
        if column not in strays and is_choice(column):
            chosen.append(column)
    return chosen or [c for c in values if c > shape.name_column and not headings.is_aside(header.cell(c))]


class _Cells:
    """Reads the choices of each row."""

    def __init__(self, shape: Shape, known: Directory, columns: list[int], numbered: bool, faults: Faults):
        self.grid, self.known, self.numbered, self.faults = shape.grid, known, numbered, faults
        self.columns, self.last = columns, {column: at for at, column in enumerate(columns)}
        self.shared = ""  # the place of a cell whose names are tied because they share a heading

    def person(self, name: str, row: Row) -> Person:
        columns = self.columns
        if len(row.cells) < len(columns):  # one very long list must not slow down all the short ones
            columns = sorted(self.last.keys() & range(len(row.cells)), key=self.last.__getitem__)
        choices: Choices = []
        spots: list[int] = []
        for column in columns:
            if (cell := row.cell(column)) in self.known.names:
                choices.append(cell)
                spots.append(column)
            elif cell:
                for choice in self._within(cell, row, column):
                    choices.append(choice)
                    spots += [column] * (len(choice) if isinstance(choice, list) else 1)
        return Person(name, choices, row.number, spots)

    def _within(self, cell: str, row: Row, column: int) -> Choices:
        if is_padding(cell):
            if alike := self.known.fitting(cell):
                self.faults.add(
                    f"{self.grid.place(row.number, column)}: {quoted(cell)} could be {quoted(alike[0])} or "
                    "an empty cell. Spell the name exactly, or clear the cell."
                )
            return []
        if len(self.columns) == 1:
            return self.known.split(cell)
        if self.known.fitting(cell):
            return [cell]
        if cell.count("(") != cell.count(")") and self.known.fitting(cell.strip("()")):
            if cell.startswith("("):
                self.faults.add(
                    f"{self.grid.place(row.number, column)}: the tie {quoted(cell)} does not end in its "
                    'cell. In a CSV file, put quotation marks round it: "(X, Z)".'
                )
            if any(other.startswith("(") for other in row.cells):
                return []
        choices = self.known.split(cell, at_spaces=False)
        names = [name for choice in choices for name in (choice if isinstance(choice, list) else [choice])]
        if not all(map(self.known.fitting, names)):
            return [cell]
        if len(choices) <= 1:
            return choices
        place = self.grid.place(row.number, column)
        if self.numbered:
            self.shared = self.shared or place
        else:
            self.faults.add(
                f"{place}: {quoted(cell)} could be a tie or an order. "
                "Put a tie in parentheses, and otherwise one name in each cell."
            )
        return [names]
