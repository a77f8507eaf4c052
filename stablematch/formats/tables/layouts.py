"""Which layout each table has. The default is `rows`; a table that plainly has another is read in that."""

from collections.abc import Collection, Iterator, Mapping
from contextlib import suppress
from itertools import product

from stablematch.formats import headings
from stablematch.formats.assembling import Edits
from stablematch.formats.coding import coded
from stablematch.formats.draft import Parts
from stablematch.formats.loading import File
from stablematch.formats.names import all_folded, is_padding
from stablematch.formats.numbers import number, rank
from stablematch.formats.tables.anchors import Anchor, anchors_of
from stablematch.formats.tables.delimited import SEPARATORS, read_grid
from stablematch.formats.tables.grid import Grid, grid_of
from stablematch.formats.tables.header import Vocabulary, header_of_lists, is_value, vocabularies
from stablematch.formats.tables.reading import Reading, Stated
from stablematch.formats.tables.roles import Doubt
from stablematch.formats.tables.settling import Settlement, is_same
from stablematch.formats.tables.view import Table, View
from stablematch.model.tables import Tables
from stablematch.support.errors import MarketError
from stablematch.support.words import listed

Layouts = dict[str, str]


class Tabled:
    """A market's tables. `base` is a market from one file, to which they add."""

    def __init__(
        self,
        files: Mapping[str, tuple[File, Stated]],
        layout: str | None,
        transposed: Collection[str],
        edits: Edits,
        notes: list[str],
        base: Parts | None = None,
    ) -> None:
        self.layout, self.edits, self.notes, self.base = layout, edits, notes, base
        grids = _grids(files, notes)
        self.given = _given(base) if base else {}
        more = [anchor.people for anchor in self.given.values()]
        others = vocabularies(list(dict.fromkeys(grids.values())), more, "people" in grids)
        self.tables = {}
        for part, grid in grids.items():
            stated = files[part][1]
            is_priority = part == "proposers" and grids.get("priority") is grid
            reserved = files["priority"][1] if is_priority else None
            self.tables[part] = Table(part, grid, stated, others[grid], part in transposed, reserved)
        if (
            "receivers" in grids
            and grids["receivers"] is grids["proposers"]
            and not files["receivers"][1].items
        ):
            raise MarketError(
                f"{grids['proposers'].source} is given for both sides. Give each side its own table, or say "
                "which columns are whose with --proposers-as and --receivers-as."
            )
        self.open = [
            part for part, table in self.tables.items() if table.stated.has_lists and not table.stated.layout
        ]

    def _settlement(self, layouts: Layouts) -> Settlement:
        views = {part: View(table, layouts[part]) for part, table in self.tables.items()}
        return Settlement(views, self.edits, self.given, self.base)

    def market(self) -> Tables:
        default = {
            part: table.stated.layout
            or (self.layout or "rows" if table.stated.has_lists else _facts_layout(table))
            for part, table in self.tables.items()
        }
        plain = {} if self.layout else {part: _plain_layout(self.tables[part]) for part in self.open}
        layouts = default | plain
        if layouts != default:
            return self._instead(layouts, default)
        notes: list[str] = []
        settlement = None
        try:
            settlement = self._settlement(layouts)
            tables = self._matchable(settlement, notes)
        except Doubt:
            raise
        except MarketError as error:
            if settlement is None or _may_have_another_layout(settlement):
                for other, is_sure in self._alternatives(default):
                    is_sure = is_sure and (
                        settlement is None or settlement.share < 0.9 or "matrix" not in other.values()
                    )
                    if is_sure and not self.layout:
                        return self._instead(other, default)
                    raise MarketError(f"{self._misfit(other, default)}\nAs it is: {error}") from None
            self.notes += notes
            raise
        self._refuse_possible_matrix(tables, settlement, default)
        self.notes += notes
        return tables

    def _matchable(self, settlement: Settlement, notes: list[str]) -> Tables:
        tables = settlement.market(notes)
        is_stated = self.layout and not any(reading.ignore for _, reading in settlement.chosen.values())
        if self.open and not is_stated and not self.edits.without and not _has_a_pair(tables):
            options = " ".join(anchor.view.option(reading) for anchor, reading in settlement.chosen.values())
            raise MarketError(
                "Nobody can be matched, as no two list each other, so the tables are probably misread. If "
                "the receivers have no lists, give their seats with --capacities and leave out --receivers. "
                f"If it is right as it is, add: {options}"
            )
        return tables

    def _instead(self, layouts: Layouts, default: Layouts) -> Tables:
        misfit = self._misfit(layouts, default)
        if "matrix" in layouts.values():
            raise Doubt(f"{misfit} With ranks, 1 is best; with scores, a high number is.")
        self.notes.insert(0, misfit)
        return self._matchable(self._settlement(layouts), self.notes)

    def _misfit(self, layouts: Layouts, default: Layouts) -> str:
        changed = [part for part in layouts if layouts[part] != default[part]]

        def option(kind: str) -> str:
            chosen = {part: kind if layouts[part] == "matrix" else layouts[part] for part in self.open}
            if len(set(chosen.values())) == 1:
                return f"--layout {chosen[changed[0]]}"
            return " ".join(f'--{part}-as "layout={chosen[part]}"' for part in changed)

        options = " or ".join(dict.fromkeys(map(option, ("ranks", "scores"))))
        sources = listed([self.tables[part].grid.source for part in changed])
        verbs = ("do", "they fit") if changed[1:] else ("does", "it fits")
        return f"{sources} {verbs[0]} not fit --layout {default[changed[0]]}, but {verbs[1]} {options}."

    def _alternatives(self, default: Layouts) -> Iterator[tuple[Layouts, bool]]:
        """Other layouts that read without a fault, and whether it is by names that cannot fit by chance."""
        options = [
            dict.fromkeys([default[part], *_possible_layouts(self.tables[part])]) for part in self.open
        ]
        others = [default | dict(zip(self.open, chosen, strict=True)) for chosen in product(*options)][1:]
        for layouts in sorted(others, key=lambda layouts: len({layouts[part] for part in self.open})):
            with suppress(MarketError):
                settlement = self._settlement(
                    {p: "scores" if kind == "matrix" else kind for p, kind in layouts.items()}
                )
                names = (name for anchor in settlement.best[0].values() for name in anchor.texts[:50])
                is_sure = any(number(name) is None for name in names)
                if settlement.share > 0.8:
                    with suppress(Doubt):
                        if not _has_a_pair(settlement.market([])):
                            continue
                    yield layouts, is_sure

    def _refuse_possible_matrix(self, tables: Tables, settlement: Settlement, default: Layouts) -> None:
        """With numbers for names, "id,1,2,3" heads choices or people, and only the user knows which."""

        def is_headed_by_names(part: str) -> bool:
            anchor, reading = settlement.chosen[part]
            facing = tables.offered if part != "receivers" else tables.proposers.roster
            cells = [
                cell
                for column, cell in enumerate(anchor.view.header.cells)
                if column not in reading.name + reading.capacity
            ]
            names = set(all_folded(list(map(str, facing.names[:999]))))
            return reading.layout == "rows" and all(map(str.isdigit, names)) and names <= {*all_folded(cells)}

        if not self.layout and self.open and all(map(is_headed_by_names, self.open)):
            for kind in ("ranks", "scores"):
                with suppress(MarketError):
                    other = self._settlement(default | dict.fromkeys(self.open, kind)).market([])
                    if not is_same(other, tables) and "0" not in other.offered.names:
                        break
            else:
                return
            raise Doubt(
                f"{self.tables[self.open[0]].grid.source}: the numbers in the header could count choices or "
                "name people. Use --layout rows if the cells are names, or --layout ranks or --layout scores "
                "if they are a matrix."
            )


def _has_a_pair(tables: Tables) -> bool:
    return bool(len(tables.proposers.targets)) and (tables.is_complete or bool((tables.twins >= 0).any()))


def _given(base: Parts) -> dict[str, Anchor]:
    """The sides of a market from one file, as if each were a table of names."""
    offered = base.supervisors.values if base.supervisors else base.proposers.texts
    receivers = base.receivers.names if base.receivers else offered
    sides = {"proposers": base.proposers.names, "receivers": receivers}
    anchors = {}
    for part, names in sides.items():
        grid = grid_of(coded([[part], [part]]), part, "")
        view = View(Table(part, grid, Stated(part, None), Vocabulary(())), "rows", header=1)
        anchors[part] = Anchor(view, Reading("rows", 1, (0,)), list(names), set(), 0)
    return anchors


def _grids(files: Mapping[str, tuple[File, Stated]], notes: list[str]) -> dict[str, Grid]:
    """A table that is given twice is one grid. Text with no separator but spaces is split at those."""
    grids: dict[str, Grid] = {}
    for part, (file, stated) in files.items():
        grid = read_grid(file, part, notes, SEPARATORS.get(stated.items.get("separator", ""), ""))
        same = (
            other for name, other in grids.items() if files[name][0] == file and other.source == grid.source
        )
        grids[part] = next(same, grid)
    spaced = {
        grid: read_grid(files[part][0], part, [], " ")
        for part, grid in grids.items()
        if "separator" not in files[part][1].items and _is_spaced(grid, {*grids.values()} - {grid})
    }
    return {part: spaced.get(grid, grid) for part, grid in grids.items()}


def _is_spaced(grid: Grid, others: Collection[Grid]) -> bool:
    """The other tables know the words of its lines, and not the lines."""
    if grid.width > 1 or grid.separator != "\t":
        return False
    lines = all_folded([row.cells[0] for row in grid.top])
    wide = [line for line in lines if " " in line]
    texts = {text for other in others for text in all_folded(other.texts)}
    is_headed = len(lines) > 1 and len(lines[0].split()) > 2 and headings.is_heading(lines[0].split()[0])
    if 2 * len(wide) < len(lines) or not texts.isdisjoint(wide[is_headed:]):
        return False
    words = {word.strip('"():') for text in texts or lines for word in text.split()}
    found = [word.strip('"():') in words for line in wide for word in line.split()]
    return 3 * sum(found) > len(found)


def _facts_layout(table: Table) -> str:
    """The names may run along one row, with the numbers under them."""
    rows = table.grid.top
    if len(rows) != 2 or table.part == "projects":
        return "rows"
    down = (
        sum(table.others.has(cell) for cell in {row.cell(c) for row in rows}) for c in range(table.grid.width)
    )
    along = sum(map(table.others.has, set(rows[0].filled)))
    is_by_words = along > 0 and all(
        number(cell) is None and table.others.has(cell) for cell in rows[0].filled
    )
    is_across = along > max(down) or (
        is_by_words and all(number(cell) is not None for cell in rows[1].filled)
    )
    return "columns" if is_across and len(rows[0].cells) == len(rows[1].cells) else "rows"


def _plain_layout(table: Table) -> str:
    if table.is_transposed or "choices" in table.stated.items:
        return "rows"
    with suppress(MarketError):
        if (kind := _matrix_kind(table, plainly=True)) is not None:
            return kind
    with suppress(MarketError):
        if _is_long(table, plainly=True):
            return "long"
    return "rows"


def _possible_layouts(table: Table) -> Iterator[str]:
    yield "rows"
    with suppress(MarketError):
        yield from ["long"] * _is_long(table, plainly=False)
    with suppress(MarketError):
        yield from filter(None, [_matrix_kind(table, plainly=False)])
    names = max((row.filled for row in table.grid.top[:3]), key=len)[:200]
    if len(set(names)) == len(names) and 2 * sum(map(table.others.has, names)) >= len(names):
        yield "columns"


def _may_have_another_layout(settlement: Settlement) -> bool:
    anchors = settlement.best[0].values()
    return settlement.share < 0.9 or any(
        len(a.view.rows) < 1000 or len(a.texts) < 0.8 * len(a.view.rows) for a in anchors
    )


def _matrix_kind(table: Table, plainly: bool) -> str | None:
    """People along the top and numbers under them: "ranks" or "scores" if it says which, else "matrix"."""
    view = View(table, "ranks")
    others = Vocabulary(view.others.directories)
    labels = {
        column: others.label(heading) for column, heading in enumerate(view.header.cells[:200]) if heading
    }
    named = [
        column for column, label in labels.items() if label and not (plainly and number(label) is not None)
    ]
    values = [cell for column in named for cell in view.sample(column)[:30] if not is_padding(cell)]
    if not values or sum(map(is_value, values)) < 0.9 * len(values):
        return None
    is_somebody = 0 in named or 0 < header_of_lists(view.grid, others) < view.header.number
    numbered = [c for c in labels if c not in named and headings.choice_number(view.heading(c)) is not None]
    is_worded = len(numbered) > len(named) or all(headings.is_heading(labels[column]) for column in named)
    is_series = all(headings.choice_number(view.heading(column)) is not None for column in named)
    if plainly and (is_somebody or is_worded or (is_series and all(map(others.has, values)))):
        return None  # a row of names with a number in it, or names that are numbers
    question = view.heading(named[-1]).replace(labels[named[-1]], "")
    if all(number(cell) is None and rank(cell) for cell in values) or headings.says(headings.RANK, question):
        return "ranks"
    return "scores" if headings.says(headings.SCORE, question) else "matrix"


def _is_long(table: Table, plainly: bool) -> bool:
    """A row for each pair, with a number that differs between somebody's rows."""
    if not 3 <= table.grid.width <= 30:
        return False
    view = View(table, "long")
    numbered = [cell for cell in view.header.cells if headings.choice_number(cell) is not None]
    is_headed = all(view.heading(column) for column in view.free[1:])
    if len(numbered) > 1 or not any(map(view.is_numeric, view.free)):
        return False
    if not (is_headed if view.header.number else view.grid.width == 3):
        return False
    anchors = sorted(anchors_of(view), key=lambda anchor: -anchor.points)
    if plainly and not view.header.number:  # in `rows`, the first column would not repeat
        anchors = [anchor for anchor in anchors if anchor.reading.name == (0,)]
    for anchor in anchors[: 1 + (table.part == "receivers")]:
        name, choice, value = anchor.reading.name, anchor.reading.choice, anchor.reading.rank
        cells = zip(
            *(view.names(columns, view.rows[:5000]) for columns in (name, choice, value)), strict=True
        )
        rows = [row for row in cells if all(row)]
        owners, pairs, values = (len({(row[0], row[k]) for row in rows}) for k in range(3))
        heading = view.heading(value[0])
        is_worded = headings.says(headings.RANK, heading) or headings.says(headings.SCORE, heading)
        is_worded = is_worded or headings.words(heading) == "preference"
        is_clear = anchor.is_regular and (not view.is_numeric(choice[0]) or 3 * owners <= 2 * pairs)
        is_clear = is_clear and not headings.is_person(heading)
        is_plain = not numbered and (is_worded or is_clear) and anchor.points >= 0
        is_possible = owners < min(pairs, values) and view.is_numeric(value[0])
        if is_possible and not view.is_stamps(choice[0]) and (is_plain or not plainly):
            return True
    return False
