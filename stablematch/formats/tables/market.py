"""A market from its tables. The default layout is `rows`; a table that plainly has another is read in it."""

from collections.abc import Collection
from contextlib import suppress
from dataclasses import replace
from itertools import product

from stablematch.formats.assembling import Edits
from stablematch.formats.draft import Parts
from stablematch.formats.names import all_folded
from stablematch.formats.numbers import number
from stablematch.formats.tables.gathering import Files, anchors_in, gather
from stablematch.formats.tables.header import plain_label
from stablematch.formats.tables.layouts import (
    facts_layout,
    may_be_columns,
    plain_layout,
    possible_layouts,
    reading_as_pairs,
)
from stablematch.formats.tables.roles import Doubt
from stablematch.formats.tables.settling import Settlement, is_same
from stablematch.formats.tables.view import View
from stablematch.model.tables import Tables
from stablematch.support.errors import MarketError
from stablematch.support.words import listed

Layouts = dict[str, str]


class TabledMarket:
    """`base` is a market from one file, to which the tables add. What is understood goes into `notes`."""

    def __init__(
        self,
        files: Files,
        layout: str | None,
        transposed: Collection[str],
        edits: Edits,
        notes: list[str],
        base: Parts | None,
    ) -> None:
        self.layout, self.edits, self.notes, self.base = layout, edits, notes, base
        self.given = anchors_in(base) if base else {}
        self.tables = gather(files, transposed, [anchor.people for anchor in self.given.values()], notes)
        self.default: Layouts = {}
        self.open = []  # the tables of lists that have no layout of their own
        for part, table in self.tables.items():
            usual = layout or "rows" if table.stated.has_lists else facts_layout(table)
            self.default[part] = table.stated.layout or usual
            self.open += [part] * (table.stated.has_lists and not table.stated.layout)

    def read(self) -> Tables:
        layouts = self.default | {
            part: plain_layout(self.tables[part]) for part in self.open if not self.layout
        }
        notes: list[str] = []
        first = None
        try:
            first = self._settlement(layouts, self.edits)
            tables = self._following(layouts, first, notes)
        except MarketError as error:
            is_settled = isinstance(error, Doubt) and first is not None and first.share > 0.8
            may_differ = not is_settled and (first is None or _may_have_another_layout(first))
            other = self._alternative(layouts, self.edits) if may_differ else None
            if other is None:
                if first and may_differ and not self.layout:
                    self._refuse_possible_pairs(layouts, first)
                self.notes += notes * (not isinstance(error, Doubt))
                raise
            layouts, is_by_words = other
            is_sure = is_by_words and (first is None or first.share < 0.9 or "matrix" not in layouts.values())
            if self.layout or not is_sure:
                raise MarketError(f"{self._misfit(layouts)}\nAs it is: {error}") from None
            second = self._settlement(layouts, self.edits)
            if self.edits.tidy:
                self._refuse_possible_pairs(layouts, second)
            return self._following(layouts, second, self.notes)
        if _is_tidied(notes) and not self.layout and _may_have_another_layout(first):
            # Dropping repeats can make a wrong layout fit, so one that fits as it stands comes first.
            if other := self._alternative(layouts, replace(self.edits, tidy=False)):
                with suppress(Doubt):
                    tables = self._following(
                        other[0], self._settlement(other[0], self.edits), theirs := list[str]()
                    )
                    self.notes += theirs
                    return tables
            self._refuse_possible_pairs(layouts, first)
        self.notes += notes
        return tables

    def _settlement(self, layouts: Layouts, edits: Edits) -> Settlement:
        kinds = {part: "scores" if kind == "matrix" else kind for part, kind in layouts.items()}
        views = {part: View(table, kinds[part]) for part, table in self.tables.items()}
        return Settlement(views, edits, self.given, self.base)

    def _checked(self, settlement: Settlement, notes: list[str]) -> Tables:
        tables = settlement.market(notes)
        is_stated = self.layout and not any(reading.ignore for _, reading in settlement.chosen.values())
        chosen = [settlement.chosen[part][1] for part in self.open]
        is_emptied = self.edits.without and all(reading.choices or reading.choice for reading in chosen)
        if self.open and not is_stated and not is_emptied and not _has_a_pair(tables):
            options = " ".join(anchor.view.option(reading) for anchor, reading in settlement.chosen.values())
            raise MarketError(
                "Nobody can be matched, as no two list each other, so the tables are probably misread. If "
                "the receivers have no lists, give their seats with --capacities and leave out --receivers. "
                f"If they are right as they are, add:\n  {options}"
            )
        if not self.layout:
            self._refuse_possible_matrix(settlement, tables)
            self._refuse_possible_columns(settlement, _is_tidied(notes))
        return tables

    def _following(self, layouts: Layouts, settlement: Settlement, notes: list[str]) -> Tables:
        if "matrix" in layouts.values():
            raise Doubt(f"{self._misfit(layouts)} With ranks, 1 is best; with scores, a high number is.")
        if layouts != self.default:
            notes.insert(0, self._misfit(layouts))
        return self._checked(settlement, notes)

    def _options(self, layouts: Layouts, changed: list[str], matrix: str) -> str:
        chosen = {part: matrix if layouts[part] == "matrix" else layouts[part] for part in self.open}
        if len(set(chosen.values())) == 1:
            return f"--layout {chosen[changed[0]]}"
        return " ".join(f'--{part}-as "layout={chosen[part]}"' for part in changed)

    def _misfit(self, layouts: Layouts) -> str:
        changed = [part for part in layouts if layouts[part] != self.default[part]]
        options = " or ".join(dict.fromkeys(self._options(layouts, changed, m) for m in ("ranks", "scores")))
        sources = listed([self.tables[part].grid.source for part in changed])
        does, fits = ("do", "they fit") if changed[1:] else ("does", "it fits")
        return f"{sources} {does} not fit --layout {self.default[changed[0]]}, but {fits} {options}."

    def _alternative(self, tried: Layouts, edits: Edits) -> tuple[Layouts, bool] | None:
        """Other layouts that read without a fault, and whether by names that cannot fit by chance."""

        def options(part: str) -> list[str]:
            if tried[part] == self.default[part]:
                return [*dict.fromkeys([tried[part], *possible_layouts(self.tables[part])])]
            others = possible_layouts(self.tables[part]) if tried[part] == "matrix" else ()
            return [tried[part], *(layout for layout in others if layout not in ("rows", tried[part]))]

        for chosen in sorted(list(product(*map(options, self.open)))[1:], key=lambda one: len(set(one))):
            layouts = self.default | dict(zip(self.open, chosen, strict=True))
            with suppress(MarketError):
                settlement = self._settlement(layouts, edits)
                with suppress(Doubt):
                    if settlement.share <= 0.8 or not _has_a_pair(settlement.market([])):
                        continue
                sides = (anchor.texts[:50] for anchor in settlement.best[0].values())
                return layouts, any(2 * sum(number(n) is None for n in side) > len(side) for side in sides)
        return None

    def _refuse_possible_pairs(self, layouts: Layouts, first: Settlement) -> None:
        """A row for each choice looks like a form that was sent again, and --tidy would cut the lists."""
        for part in self.open:
            table, anchor = self.tables[part], first.best[0][part]
            are_repeated = 3 * len(anchor.texts) < 2 * len(anchor.view.rows) > 8
            if layouts[part] == "rows" and (reading := reading_as_pairs(table, are_repeated)):
                raise Doubt(
                    f"{table.grid.source} has several rows for a name. If each holds one of that name's "
                    f'choices{", best first" * ("rank" in reading)}, add {table.stated.option} "{reading}". '
                    f'If only the last row counts, add {table.stated.option} "layout=rows" --tidy.'
                )

    def _refuse_possible_columns(self, settlement: Settlement, is_tidied: bool) -> None:
        """Lists that run down the columns can pass for rows, if columns or repeats are left out."""
        as_read = {part: reading.layout for part, (_, reading) in settlement.chosen.items()}
        for part in self.open:
            (anchor, reading), table = settlement.chosen[part], self.tables[part]
            unused = (anchor.view.sample(column) for column in (*reading.name, *reading.ignore[:50]))
            is_wasteful = sum(bool(cells) and all(map(table.others.has, cells)) for cells in unused) > 1
            is_wasteful = is_wasteful or (is_tidied and len(anchor.view.rows) < 1000)
            if reading.layout in ("rows", "long") and is_wasteful and may_be_columns(table, by_words=False):
                as_columns = as_read | {part: "columns"}
                if "choices" not in anchor.view.fixed and self._fits(as_columns):
                    raise Doubt(
                        f"{table.grid.source}: the first row could be headings or names. Add "
                        f"{anchor.view.option(reading)} if they are headings, or {table.stated.option} "
                        '"layout=columns" if each is a name with its list below.'
                    )

    def _fits(self, layouts: Layouts) -> bool:
        with suppress(MarketError):
            return _has_a_pair(self._settlement(layouts, replace(self.edits, tidy=False)).market([]))
        return False

    def _refuse_possible_matrix(self, settlement: Settlement, tables: Tables) -> None:
        """With numbers for names, "id,1,2,3" heads choices or people, and only the user knows which."""

        def may_hold_ranks(part: str) -> bool:
            anchor, reading = settlement.chosen[part]
            facing = tables.proposers.roster if part == "receivers" else tables.offered
            top = [plain_label(anchor.view.heading(c)).rpartition(" - ")[2] for c in reading.choices]
            rows = [row for row in anchor.view.grid.top if row.number > reading.header]
            cells = [{*all_folded([row.cell(column) for column in reading.choices])} - {""} for row in rows]
            is_headed_by_names = len(top) > 1 and all(
                key.isdigit() and facing.find(key) is not None for key in top
            )
            down = [{*all_folded(anchor.view.sample(column))} - {""} for column in reading.choices[:50]]
            ways = [cells, down] if part == "receivers" else [cells]  # theirs may be turned
            is_ranked = any(all("1" in line and "0" not in line for line in way if line) for way in ways)
            return (
                reading.layout == "rows"
                and "choices" not in anchor.view.fixed
                and is_headed_by_names
                and is_ranked
            )

        suspects = list(filter(may_hold_ranks, self.open))
        as_read = {part: reading.layout for part, (_, reading) in settlement.chosen.items()}
        as_matrix = as_read | dict.fromkeys(suspects, "ranks")
        try:
            if not suspects or is_same(self._settlement(as_matrix, self.edits).market([]), tables):
                return
        except MarketError:
            return
        as_rows, as_ranks = (self._options(layouts, suspects, "") for layouts in (as_read, as_matrix))
        raise Doubt(
            f"{self.tables[suspects[0]].grid.source}: the numbers in the header could count choices or name "
            f"people. Add {as_rows} if the cells are names, or {as_ranks} if they are ranks."
        )


def _is_tidied(notes: list[str]) -> bool:
    return any(note.startswith("--tidy") for note in notes)


def _has_a_pair(tables: Tables) -> bool:
    return bool(len(tables.proposers.targets)) and (tables.is_complete or bool((tables.twins >= 0).any()))


def _may_have_another_layout(settlement: Settlement) -> bool:
    """Trying the others takes time, which a large table with a few misspelt names should not cost."""
    sizes = [(len(anchor.view.rows), len(anchor.texts)) for anchor in settlement.best[0].values()]
    is_small = all(rows < 1000 for rows, _ in sizes)
    return is_small or settlement.share < 0.9 or any(people < 0.8 * rows for rows, people in sizes)
