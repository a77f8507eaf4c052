"""The `long` layout: a row for each name, choice and rank."""

from collections.abc import Collection
from dataclasses import dataclass, replace

from stablematch.formats import headings
from stablematch.formats.draft import Draft, Person, in_order
from stablematch.formats.grid import NO_HEADER, TOP_ROWS, Grid, Row
from stablematch.formats.loading import Say
from stablematch.formats.names import Directory, canonical, folded, is_padding
from stablematch.formats.numbers import rank
from stablematch.formats.values import Keys
from stablematch.support.errors import Faults, MarketError
from stablematch.support.words import quoted


@dataclass(frozen=True)
class _Long:
    grid: Grid
    header: Row
    body: list[Row]
    name: int
    choice: int
    rank: int

    def swapped(self) -> "_Long":
        return replace(self, name=self.choice, choice=self.name)

    def roles(self) -> int:
        """1 under headings such as "student, school", -1 under "school, student", and otherwise 0."""
        one, other = self.header.cell(self.name), self.header.cell(self.choice)
        return sum(
            sign * (headings.says(headings.PROPOSERS, a) and headings.says(headings.RECEIVERS, b))
            for sign, a, b in ((1, one, other), (-1, other, one))
        )

    def column(self, column: int) -> set[str]:
        return set(map(folded, {row.cell(column) for row in self.body} - {""}))


def long_drafts(
    grids: tuple[Grid, Grid], transposed: Collection[str], say: Say, faults: Faults
) -> tuple[Draft, Draft]:
    ours, theirs = _long(grids[0], grids[1], say), _long(grids[1], grids[0], say)
    ours = ours.swapped() if "proposers" in transposed else ours
    if "receivers" in transposed or _is_backwards(theirs, ours):
        theirs = theirs.swapped()
    return _draft(ours, theirs, say, faults), _draft(theirs, ours, say, faults)


def _is_backwards(theirs: _Long, ours: _Long) -> bool:
    """Both files may have the proposers first."""
    proposers, receivers = ours.column(ours.name), ours.column(ours.choice)
    first, second = theirs.column(theirs.name), theirs.column(theirs.choice)
    straight = len(second - proposers) + len(receivers - first)
    backwards = len(first - proposers) + len(receivers - second)
    if straight < backwards or not first & receivers:
        return backwards < straight
    if theirs.roles():  # the sides share names, so a fault in the content must not overrule the headings
        return theirs.roles() == (ours.roles() or 1)
    return backwards == 0 < straight and not headings.is_choice(theirs.header.cell(theirs.choice))


def _long(grid: Grid, facing: Grid, say: Say) -> _Long:
    def is_data(row: Row) -> bool:
        return len(row.filled) > 2 and any(rank(cell) is not None for cell in row.filled)

    top = grid.rows[:TOP_ROWS]
    start = next((at for at, row in enumerate(top) if is_data(row)), len(top))
    wide = [row for row in top[:start] if len(row.filled) > 2 and not all(map(is_padding, row.cells[-1:]))]
    header = next((row for row in reversed(wide) if any(map(headings.is_only_a_heading, row.cells))), None)
    known = set(map(folded, {cell for row in facing.rows for cell in row.cells}))
    if header is None and wide:  # in unknown words, unless it is a listing whose rank is wrong or missing
        below = {folded(cell) for row in grid.rows[start:] for cell in row.cells if cell}
        header = None if below.intersection(map(folded, wide[0].filled)) else wide[0]
    header = header or NO_HEADER
    is_apart = len(top) > 2 and top[1].number - top[0].number > top[2].number - top[1].number
    body: list[Row] = []
    skipped: list[Row] = []
    for row in grid.rows:
        is_total = row is grid.rows[-1] and headings.is_total(row.filled[0]) and len(row.filled) < 3
        is_title = row is top[0] and len(row.cells) == 1 and (len(row.cells[0].split()) > 3 or is_apart)
        is_title = row.number < header.number or (is_title and folded(row.cells[0]) not in known)
        is_remark = is_title or row.cells == header.cells or is_total
        if row is not header and not (len(row.cells) > 2 and all(map(is_padding, row.cells))):
            (skipped if is_remark else body).append(row)
    sample = [row for row in body[:2000] if len(row.filled) > 2]
    columns = [c for c in range(min(grid.width, 100)) if header.cell(c) or any(r.cell(c) for r in sample)]
    if grid.width == 1:  # nobody lists anyone
        columns = [0, 1, 2]
    if len(columns) < 3:
        raise MarketError(f"{grid.source} needs three columns for --layout long: name, choice and rank.")

    def as_rank(column: int) -> tuple[bool, bool, bool, bool, int]:
        heading = header.cell(column)
        numeric = 2 * sum(rank(row.cell(column)) is not None for row in sample) >= len(sample)
        headed = headings.says(headings.SCORE, heading)
        return numeric, headings.says(headings.RANK, heading), headed, not headings.is_aside(heading), column

    def as_names(column: int) -> tuple[bool, bool, bool, bool]:
        heading, cells = header.cell(column), {row.cell(column) for row in sample} - {""}
        found = [cell for cell in cells if folded(cell) in known]
        plain = not headings.is_aside(heading) and not any(map(headings.is_stamp, cells))
        return bool(found), plain, any(rank(cell) is None for cell in found), bool(heading)

    ranks = max(columns, key=as_rank)
    columns.remove(ranks)
    name, choice = sorted(sorted(columns, key=as_names, reverse=True)[:2])
    if headings.is_choice(header.cell(name)) and not headings.is_choice(header.cell(choice)):
        name, choice = choice, name
    grid.say_skipped(skipped, say)
    grid.say_ignored([column for column in columns if column not in (name, choice)], header, say)
    return _Long(grid, header, body, name, choice, ranks)


def _draft(table: _Long, facing: _Long, say: Say, faults: Faults) -> Draft:
    grid = table.grid
    heading = table.header.cell(table.rank)
    are_scores = headings.says(headings.SCORE, heading) and not headings.says(headings.RANK, heading)
    columns = {"names": table.name, "choices": table.choice}
    columns["scores (high is best)" if are_scores else "ranks"] = table.rank
    grid.say_header(table.header, (f"{what} in {grid.column_name(c)}" for what, c in columns.items()), say)
    keys = Keys(grid, (row.cell(table.rank) for row in table.body), are_scores, say, faults)
    others = {row.cell(facing.name) for row in facing.body} - {""}
    listed = {canonical(cell) for cell in {row.cell(facing.choice) for row in facing.body}}
    spellings = Directory(listed)
    owner_of: dict[str, str] = {}
    first_spelling: dict[object, str] = {}
    rows: dict[str, tuple[int, list[str], list[float], list[int]]] = {}
    owner, continued, unranked = "", [], []
    for row in table.body:
        name, choice, value = row.cell(table.name), row.cell(table.choice), row.cell(table.rank)
        if name and name not in owner_of:  # "Ann" and "ann" are one person unless the other side lists both
            key = spellings.find(name) or (folded(name),)
            owner_of[name] = first_spelling.setdefault(key, canonical(name))
        if not name and not owner:
            faults.add(f"{grid.place(row.number, table.name)}: the name is missing. Fill it in.")
            continue
        continued += [row.number] * (not name)
        owner = owner_of[name] if name else owner
        _, choices, its_keys, spots = rows.setdefault(owner, (row.number, [], [], []))
        if is_padding(choice) and choice not in others:
            continue
        if (key_value := keys.of(value, row.number, table.rank)) is not None:
            choices.append(choice)
            its_keys.append(key_value)
            spots.append(row.number)
        elif is_padding(value):
            unranked.append((row.number, choice))
    if continued:
        say(f"{grid.place(continued[0])}: a row without a name continues the person above it.")
    if unranked:
        number, choice = unranked[0]
        say(f"{grid.place(number)}: a choice without a rank, such as {quoted(choice)}, is unacceptable.")
    draft = Draft([], lambda at, spot: grid.place(spot or at, table.choice if spot else None))
    for name, (at, choices, its_keys, spots) in rows.items():
        ordered, spots = in_order(choices, its_keys, spots)
        draft.people.append(Person(name, ordered, at, spots))
    return draft
