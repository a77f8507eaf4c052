"""One market from all the tables under given layouts, or a stop where two readings give two markets."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import partial
from itertools import islice

import numpy as np

from stablematch.formats import headings
from stablematch.formats.assembling import Edits, assemble
from stablematch.formats.draft import Parts
from stablematch.formats.loading import Findings
from stablematch.formats.names import Directory
from stablematch.formats.tables.anchors import FACTS, Anchor, Links, anchors_of, choose, without_rows
from stablematch.formats.tables.applying import Applied
from stablematch.formats.tables.reading import Reading
from stablematch.formats.tables.remarks import Body
from stablematch.formats.tables.roles import Doubt, readings
from stablematch.formats.tables.view import View
from stablematch.model.tables import Tables
from stablematch.support.errors import MarketError
from stablematch.support.words import listed, quoted

Choice = dict[str, tuple[Anchor, Reading]]  # one reading for each table
_MOST_RIVALS = 8


def _links(parts: Mapping[str, object]) -> Links:
    def first(*options: str) -> str:
        return next((part for part in options if part in parts), "")

    links = {
        "people": "people",
        "proposers": first("projects", "receivers", "capacities"),
        "receivers": "proposers",
        "projects": first("receivers", "capacities"),
        "capacities": first("receivers"),
        "priority": "proposers",
    }
    return [(lister, target) for lister, target in links.items() if lister in parts and target in parts]


class Settlement:
    """`given` is a market from one file, to which the tables add."""

    def __init__(
        self, views: dict[str, View], edits: Edits, given: Mapping[str, Anchor], base: Parts | None
    ) -> None:
        self.views, self.edits, self.given, self.base = views, edits, given, base
        self.links = _links({**views, **given})
        self._anchor()

    def _anchor(self) -> None:
        candidates = {part: anchors_of(view) for part, view in self.views.items()}
        self.best, self.share = choose(candidates | {p: [a] for p, a in self.given.items()}, self.links)

    def _body(self, part: str, anchors: Mapping[str, Anchor]) -> Body:
        target = dict(self.links).get(part)
        listers = [anchors[lister] for lister, listed in self.links if listed == part]
        listers = [lister for lister in listers if lister.view.part not in FACTS]
        is_facts = part in FACTS and target

        def is_listed(name: str) -> bool:
            if is_facts and target:
                return bool(anchors[target].people.fitting(name))
            return any(lister.lists(name, anchors[part].people) for lister in listers)

        return Body(
            anchors[part], anchors[target].people if target and not is_facts else Directory(()), is_listed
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

    def _choices(self, anchors: dict[str, Anchor]) -> Iterator[Choice]:
        """The likeliest readings, and then those that differ from them in one table."""
        anchors = anchors | {
            part: without_rows(anchors[part], self._body(part, anchors).remarks()) for part in self.views
        }
        has_capacities = "capacities" in self.views
        facing = {lister: anchors[target] for lister, target in self.links}
        options = {part: readings(anchors[part], facing.get(part), has_capacities) for part in self.views}
        first = {part: (anchors[part], options[part][0]) for part in self.views}
        yield first
        for part in self.views:
            yield from (first | {part: (anchors[part], reading)} for reading in options[part][1:])

    def _rivals(self) -> Iterator[Choice]:
        """Other anchors count only under headings: without any, the names come first and the ranks last."""
        first = self.best[0]

        def is_rival(part: str, anchor: Anchor) -> bool:
            view, ours, theirs = anchor.view, first[part].reading, anchor.reading
            if view.layout == "long" and ours.rank != theirs.rank:
                return bool(view.header.number)
            is_moved = {*ours.name} != {*theirs.name} and (part, part) not in self.links
            is_named = any(target == part for _, target in self.links) or view.layout == "long"
            is_numbered = view.is_numeric(ours.name[0]) and view.is_numeric(theirs.name[0])
            return is_moved and is_named and is_numbered and bool(view.heading(theirs.name[0]))

        for anchors in self.best[1:]:
            changed = [part for part in self.views if anchors[part] is not first[part]]
            if all(is_rival(part, anchors[part]) for part in changed):
                try:
                    yield next(self._choices(anchors))
                except MarketError:
                    continue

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
        anchors = {**self.given, **{part: anchor for part, (anchor, _) in choice.items()}}

        def lists(part: str) -> Parts:
            known = anchors[dict(self.links)[part]].people
            spellings = next(iter(applied[part].view.others.directories), Directory(()))
            return Parts(applied[part].lists(known, spellings), is_pool=part == "people")

        parts = replace(self.base) if self.base else lists("people" if "people" in choice else "proposers")
        for part, table in applied.items():
            reading, facts = table.reading, partial(table.facts)
            if part == "proposers":
                parts.places = facts(reading.places, blank="1")
            elif part == "receivers":
                parts.capacities = facts(reading.capacity)
                if _has_lists(table.view, reading):
                    parts.receivers = lists(part).proposers
                else:
                    findings.notes.append(
                        f"{table.grid.source} holds no lists, so it gives only the capacities."
                    )
            elif part == "capacities":
                if parts.capacities and anchors.get("receivers", anchors[part]).view is not table.view:
                    findings.notes.append(
                        f"The capacities in {table.grid.source} replace those given with the receivers."
                    )
                parts.capacities = facts(reading.capacity)
            elif part == "priority":
                parts.priority = table.priority()
            elif part == "projects":
                parts.supervisors, parts.project_capacities = (
                    facts(reading.supervisor),
                    facts(reading.capacity),
                )
        return assemble(parts, edits, findings)


def _has_lists(view: View, reading: Reading) -> bool:
    """A table of receivers that holds nothing but seats, and perhaps notes, is one of capacities."""
    if reading.layout != "rows" or reading.choices or not reading.capacity:
        return True
    told = {*reading.name, *reading.capacity, *view.fixed.get("ignore", ())}
    rest = [heading for column, heading in enumerate(view.header.cells) if heading and column not in told]
    return not all(headings.is_aside(heading) or headings.DATA.fullmatch(heading.lower()) for heading in rest)


def _remarks(choice: Choice, best: list[dict[str, Anchor]]) -> Iterator[str]:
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
