"""One market from all the tables under given layouts, or a stop where two readings give two markets."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import islice

import numpy as np

from stablematch.formats import headings
from stablematch.formats.assembling import Edits, assemble
from stablematch.formats.draft import Draft, Parts
from stablematch.formats.loading import Findings
from stablematch.formats.names import Directory
from stablematch.formats.tables.anchors import FACTS, Anchor
from stablematch.formats.tables.applying import Applied
from stablematch.formats.tables.choosing import Anchors, anchors_of, choose, targets_among
from stablematch.formats.tables.lists import draft_of_table
from stablematch.formats.tables.reading import Reading
from stablematch.formats.tables.remarks import Body
from stablematch.formats.tables.roles import Doubt, readings
from stablematch.formats.tables.view import View
from stablematch.model.tables import Tables
from stablematch.support.errors import MarketError
from stablematch.support.words import listed, quoted

Choice = dict[str, tuple[Anchor, Reading]]  # one reading for each table
_MOST_RIVALS = 8
_NOBODY = Directory(())


class Settlement:
    """`base` is a market from one file, to which the tables add, and `given` are its people."""

    def __init__(self, views: dict[str, View], edits: Edits, given: Anchors, base: Parts | None) -> None:
        self.views, self.edits, self.given, self.base = views, edits, given, base
        self.targets = targets_among([*views, *given])
        self._anchor()

    def _anchor(self) -> None:
        candidates = {part: anchors_of(view) for part, view in self.views.items()}
        for part, view in self.views.items():
            if not candidates[part]:
                raise MarketError(
                    f"{view.grid.source} has too few columns. Check {view.table.stated.option}."
                )
        self.best, self.share = choose(candidates | {part: [anchor] for part, anchor in self.given.items()})

    def _body(self, part: str, anchors: Anchors) -> Body:
        anchor, facing = anchors[part], anchors[self.targets[part]].people if part in self.targets else None
        if facing and part in FACTS:
            return Body(anchor, _NOBODY, lambda name: bool(facing.fitting(name)))
        listers = [anchors[p] for p, target in self.targets.items() if target == part and p not in FACTS]
        return Body(
            anchor, facing or _NOBODY, lambda name: any(a.lists(name, anchor.people) for a in listers)
        )

    def _find_unknown_headers(self) -> None:
        """A first row that names nobody is a header if the other tables have such a row too."""
        bodies = {part: self._body(part, self.best[0]) for part in self.views}
        strangers = {part: row for part, body in bodies.items() if (row := body.stranger())}
        for part, row in strangers.items():
            view = self.views[part]
            others = [
                other for other in self.views.values() if other is not view and other.table.stated.has_lists
            ]
            is_foreign = any(
                other.part in strangers
                or (other.header.number and not any(map(headings.is_choice, other.header.cells)))
                for other in others
            )
            if (
                not is_foreign
                and not any(map(headings.is_heading, row.filled))
                and view.table.stated.has_lists
            ):
                raise MarketError(
                    f"{view.grid.source}, {view.grid.row_name(row.number)}: "
                    f"{quoted(bodies[part].name(row))} lists {listed([*map(quoted, row.filled[1:])], 3)}, "
                    "but nobody has such a name. If that row is the header, add "
                    f'{view.table.stated.option} "header={row.number}"; if not, correct the names.'
                )
            self.views[part] = View(view.table, view.layout, row.number)
        if strangers:
            self._anchor()

    def _choices(self, anchors: Anchors) -> Iterator[Choice]:
        """The likeliest readings, and then those that differ from them in one table."""
        for parts in (self.views.keys() - FACTS, self.views.keys() & FACTS):  # a footer has no priority
            anchors = anchors | {p: anchors[p].skipping(self._body(p, anchors).remarks()) for p in parts}
        facing = {part: anchors[target] for part, target in self.targets.items()}
        options = {p: readings(anchors[p], facing.get(p), "capacities" in self.views) for p in self.views}
        first = {part: (anchors[part], options[part][0]) for part in self.views}
        yield first
        for part in self.views:
            yield from (first | {part: (anchors[part], reading)} for reading in options[part][1:])

    def _rivals(self) -> Iterator[Choice]:
        """Other anchors count only under headings: without any, the names come first and the ranks last."""

        def is_rival(part: str, anchor: Anchor) -> bool:
            view, ours, theirs = anchor.view, self.best[0][part].reading, anchor.reading
            if view.layout == "long" and ours.rank != theirs.rank:
                return bool(view.header.number)
            is_listed = any(target == part and p not in FACTS for p, target in self.targets.items())
            are_numbers = view.is_numeric(ours.name[0]) and view.is_numeric(theirs.name[0])
            is_headed = ours.name != theirs.name and bool(view.heading(theirs.name[0]))
            return (is_listed or view.layout == "long") and are_numbers and is_headed

        for anchors in self.best[1:]:
            if all(is_rival(p, anchors[p]) for p in self.views if anchors[p] is not self.best[0][p]):
                with suppress(MarketError):
                    yield next(self._choices(anchors))

    def market(self, notes: list[str]) -> Tables:
        self._find_unknown_headers()
        first, *others = self._choices(self.best[0])
        self.chosen, findings = first, Findings()
        findings.notes = notes
        notes += [f"{a.view.grid.source}: read as {a.view.option(reading)}" for a, reading in first.values()]
        notes += _remarks(first, self.best)
        tables = self._applied(first, self.edits, findings)
        found = [(first, tables)]
        for choice in [*others[:_MOST_RIVALS], *islice(self._rivals(), _MOST_RIVALS)]:
            try:
                rival = self._applied(
                    choice, replace(self.edits, tidy=self.edits.tidy or choice in others), Findings()
                )
            except MarketError:
                continue
            if not any(is_same(rival, other) for _, other in found):
                found.append((choice, rival))
        if len(found) > 1:
            raise doubt([choice for choice, _ in found])
        return tables

    def _applied(self, choice: Choice, edits: Edits, findings: Findings) -> Tables:
        applied = {
            part: Applied(anchor.view, reading, findings) for part, (anchor, reading) in choice.items()
        }

        def lists(part: str) -> Draft:
            anchor, facing = choice[part][0], choice[self.targets[part]][0]
            spellings = next(iter(anchor.view.others.directories), _NOBODY)
            return draft_of_table(applied[part], facing.people, spellings)

        if "people" in choice:
            return assemble(Parts(lists("people"), is_pool=True), edits, findings)
        parts = replace(self.base) if self.base else Parts(lists("proposers"))
        if table := applied.get("proposers"):
            parts.places = table.facts(table.reading.places, blank="1")
        if table := applied.get("receivers"):
            parts.capacities = table.facts(table.reading.capacity)
            if _has_lists(table.view, table.reading):
                parts.receivers = lists("receivers")
            else:
                findings.notes.append(f"{table.grid.source} holds no lists, so it gives only the capacities.")
        if table := applied.get("capacities"):
            if parts.capacities:
                findings.notes.append(f"The capacities in {table.grid.source} replace those given before.")
            parts.capacities = table.facts(table.reading.capacity)
        if table := applied.get("priority"):
            parts.priority = table.priority()
        if table := applied.get("projects"):
            parts.supervisors = table.facts(table.reading.supervisor)
            parts.project_capacities = table.facts(table.reading.capacity)
        return assemble(parts, edits, findings)


def _has_lists(view: View, reading: Reading) -> bool:
    """A table of receivers that holds nothing but seats, and perhaps notes, is one of capacities."""
    if reading.layout != "rows" or reading.choices or not reading.capacity:
        return True
    told = {*reading.name, *reading.capacity, *view.fixed.get("ignore", ())}
    rest = [heading for column, heading in enumerate(view.header.cells) if heading and column not in told]
    return not all(headings.is_aside(heading) or headings.DATA.fullmatch(heading.lower()) for heading in rest)


def _remarks(choice: Choice, best: list[Anchors]) -> Iterator[str]:
    for part, (anchor, reading) in choice.items():
        grid = anchor.view.grid
        yield from grid.passed_over(list(map(grid.row, reading.skip)))
        if part == "receivers" and reading.transpose:
            yield f"{grid.source}: turned, since the receivers are its columns."
        elif part == "receivers" and any(other[part].reading.transpose for other in best):
            yield (
                f"{grid.source}: the labels fit either way, so the rows are taken as the receivers. "
                "If the columns are, use --transpose receivers."
            )


def is_same(one: Tables, other: Tables) -> bool:
    def essence(tables: Tables) -> list[object]:
        sides = (tables.proposers, tables.receivers)
        supervisors = tables.projects.supervisor.tolist() if tables.projects else None
        lists = [
            np.asarray(part).tobytes() for side in sides for part in (side.lengths, side.targets, side.ranks)
        ]
        names = [list(roster.names) for roster in (tables.proposers.roster, tables.offered)]
        return [*lists, *names, tables.capacities, tables.seats, tables.quotas, supervisors]

    return essence(one) == essence(other)


def doubt(choices: list[Choice]) -> Doubt:
    parts = [part for part in choices[0] if len({choice[part][1] for choice in choices}) > 1]
    lines = [" ".join(choice[part][0].view.option(choice[part][1]) for part in parts) for choice in choices]
    sources = listed([choices[0][part][0].view.grid.source for part in parts])
    opening = f"{sources} can be read in {len(lines)} ways, which give different markets. Add the right one:"
    return Doubt("\n  ".join([opening, *lines]))
