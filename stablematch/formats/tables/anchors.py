"""Which column of each table holds its people. Each table is the others' key: its names are what they list.

An `Anchor` is one possibility for one table. The anchors of all the tables are chosen together.
"""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache, cached_property
from itertools import permutations, product

import numpy as np

from stablematch.formats import headings
from stablematch.formats.names import Directory, all_canonical, all_folded, folded, is_padding, may_be_a_list
from stablematch.formats.numbers import number, rank
from stablematch.formats.tables.header import is_value, plain_label
from stablematch.formats.tables.reading import Columns, Reading
from stablematch.formats.tables.view import View
from stablematch.support.errors import MarketError

Links = Sequence[tuple[str, str]]  # the first table names the people of the second
FACTS = ("capacities", "priority")  # they list nobody: their own people are those of another table
_MOST_ANCHORS = 12
_UNLIKELY = -4.0
_INDEX = ("", "id", "no", "nr", "n", "index", "row", "x", "serial")
_HALVES = (r"(first|given|fore) ?name|prenom|vorname", r"(last|family|sur) ?name|^nom$|nachname")


@dataclass(eq=False)
class Anchor:
    view: View
    reading: Reading
    texts: list[str]  # its people
    mentions: set[str]  # folded; of a table in rows, only a sample
    points: float  # what its headings and its shape say for it
    lists_in: Sequence[int] = ()  # the columns that the sample is from
    side: str = ""  # what its heading calls its people, where that tells which way round it is
    is_regular: bool = field(default=True)  # in a long table, everyone's best rank is 1

    @cached_property
    def people(self) -> Directory:
        return Directory(all_canonical(self.texts))

    def lists(self, name: str, among: Directory) -> bool:
        """Whether somebody lists this one of the people `among`."""
        if (key := folded(name)) in self.mentions or not self.lists_in or not key:
            return key in self.mentions
        grid = self.view.grid
        alike = [code for code, text in enumerate(all_folded(grid.texts)) if key in text]
        alike = sorted(alike, key=lambda code: len(grid.texts[code]) > len(name))[:100]
        codes = [code for code in alike if key in all_folded(among.named_in(grid.texts[code]))]
        at = np.flatnonzero(np.isin(grid.codes, codes))
        is_in_list = np.isin(grid.columns[at], self.lists_in) | (
            grid.columns[at] > max(99, self.lists_in[-1])
        )
        return bool((is_in_list & (grid.rows[at] > self.view.header.number)).any())


def anchors_of(view: View) -> list[Anchor]:
    found = list(
        _in_matrix(view) if view.is_matrix else _in_long(view) if view.layout == "long" else _in_rows(view)
    )
    if not found and view.is_matrix:
        raise MarketError(
            f"{view.grid.place(view.header.number, 0)}: this looks like a value, not the corner of a matrix. "
            "Put names along the top and down the side."
        )
    if not found:
        raise MarketError(
            f"{view.grid.source} has no column left for the names. Check {view.table.stated.option}."
        )
    return found


def _name_points(view: View, columns: Columns) -> float:
    if len(columns) > 1:
        return 5
    column, heading = columns[0], view.heading(columns[0])
    cells = view.sample(column)
    are_addresses = any("@" in cell for cell in cells[:5])
    if (
        headings.is_aside(heading)
        or headings.counts(heading)
        or (view.is_stamps(column) and not are_addresses)
    ):
        return _UNLIKELY + 3 * are_addresses
    if not view.header.number:
        is_index = view.is_serial(column) and not any(map(view.others.named_in, view.sample(column + 1)))
        return (
            -column / 100
            - are_addresses / 2
            - (is_index and view.table.stated.has_lists and bool(view.sample(column + 1)))
        )
    if headings.choice_number(heading) is not None and (column or not heading[0].isdigit()):
        return _UNLIKELY if heading[0].isdigit() or headings.is_choice(heading) else -0.5
    if headings.is_choice(heading) or (
        view.part == "projects" and headings.says(headings.SUPERVISOR, heading)
    ):
        return _UNLIKELY
    side = headings.side_of(heading)
    is_ours = bool(side) and (side == "proposers") == (view.part in ("proposers", "priority", "people"))
    points = 2.0 * headings.is_person(heading) + headings.is_only_a_heading(heading) + is_ours
    points += 1.25 * headings.says(headings.NAME, heading)
    points -= (headings.words(heading) in _INDEX and bool(heading) and view.is_serial(column)) * 2.5
    points -= any(map(headings.is_choice, view.header.cells[:column]))
    if view.layout != "long":  # everyone has a name, and a different one
        codes = view.grid.column(column, view.rows)
        filled = codes[codes >= 0]
        points -= 0.5 * (np.bincount(filled).max(initial=0) > 1) + (len(filled) < 0.7 * len(codes))
    return points


def _name_columns(view: View) -> list[Columns]:
    if "name" in view.fixed:
        return [view.fixed["name"]]
    if view.layout == "columns":  # the first row that is no title
        rows, width = view.table.grid.top, view.table.grid.width
        wide = (row for row in rows if 2 * len(row.filled) > min(width, 4) or len(row.cells) == width)
        is_titled = (
            width == 1 and rows[1:] and rows[1].number > rows[0].number + 1 and " " in rows[0].cells[0]
        )
        first = (rows[1] if is_titled else next(wide, rows[0])).number - 1
        found = [c for c in view.free if c == first or (c > first and view.header.number)]
        return [(column,) for column in found[:3]]
    free = [column for column in view.free if column not in view.reserved]
    headed = [column for column in free[30:300] if headings.is_person(view.heading(column))]
    columns = [*free[: 30 if view.header.number else 6], *headed, *free[30:][-1:]]
    halves = [[c for c in columns if re.search(half, headings.words(view.heading(c)))] for half in _HALVES]
    joined = [
        both for first, last in product(*halves) for both in ((first, last), (last, first)) if first != last
    ]
    return [*joined, *((column,) for column in dict.fromkeys(columns))]


def _best_names(view: View) -> list[tuple[Columns, float]]:
    """With their points. In a wide table, only those that have the most for them."""
    scored = [(columns, _name_points(view, columns)) for columns in _name_columns(view)]

    def promise(one: tuple[Columns, float]) -> tuple[bool, float]:
        is_named = any(map(view.others.has, view.sample(one[0][0])[:20])) and not view.is_numeric(one[0][0])
        return is_named and one[1] > _UNLIKELY, one[1]

    best = sorted(scored, key=promise, reverse=True)[:_MOST_ANCHORS]
    return [one for one in scored if one in best]


def _people_in(view: View, columns: Columns) -> list[str]:
    if len(columns) > 1:
        return list(filter(None, view.names(columns, view.rows)))
    return view.grid.distinct(view.grid.column(columns[0], view.rows))


def _in_rows(view: View) -> Iterator[Anchor]:
    @cache
    def mentions_in(column: int) -> set[str]:
        cells = (
            cell
            for cell in set(view.sample(column)[:: 1 + len(view.free) // 20])
            if not is_padding(cell) or view.others.has(cell)
        )
        named = (
            [*view.others.named_in(cell), *[cell] * (not may_be_a_list(cell))] or [cell] for cell in cells
        )
        return {folded(name) for names in named for name in names}

    def may_list(column: int) -> bool:
        heading = view.heading(column)
        is_data = (
            headings.is_aside(heading) or headings.counts(heading) or headings.says(headings.DATA, heading)
        )
        is_data = is_data and not (headings.is_choice(heading) and headings.words(heading) != "rank")
        return not headings.is_commentary(heading) and not (is_data and view.is_numeric(column))

    free = [column for column in view.free[:100] if column not in view.reserved and may_list(column)]
    stems = {
        c: headings.stem(view.heading(c)) for c in free if headings.choice_number(view.heading(c)) is not None
    }
    counts = Counter(stems.values())
    labelled = [c for c in free if headings.is_choice(view.heading(c)) or counts[stems.get(c, "?")] > 1]
    for name, points in _best_names(view):
        is_facts = view.part in FACTS
        lists_in = [
            c for c in free if c not in name and (c > name[0] or c in labelled or view.part == "projects")
        ]
        if labelled and view.part != "projects":
            lists_in = [
                c for c in lists_in if c in labelled or (c > labelled[0] and not view.heading(c))
            ] or lists_in
        lists_in = [*view.fixed.get("choices", view.fixed.get("supervisor", lists_in))][:100]
        people = _people_in(view, name)
        mentions = set(all_folded(people[:300])) if is_facts else set().union(*map(mentions_in, lists_in))
        reading = Reading(view.layout, view.header.number, name)
        yield Anchor(view, reading, people, mentions, points, () if is_facts else sorted(lists_in))


def _value_points(view: View, column: int) -> float:
    """How much a column of numbers in a long table looks like the ranks."""
    heading = view.heading(column)
    if headings.says(headings.RANK, heading) and not headings.is_aside(heading):
        return 3 if headings.is_only_a_heading(heading) else 2.5
    if headings.is_choice(heading):
        people = sum(headings.is_person(view.heading(other)) for other in view.free if other != column)
        is_named = all(map(view.others.has, view.sample(column)))
        return 3 if people > 1 or not is_named else -1
    if headings.says(headings.SCORE, heading):
        return 2
    is_index = not heading and view.header.number and view.is_serial(column)
    is_other = headings.is_person(heading) or headings.is_aside(heading) or headings.counts(heading)
    return -2 if is_other or is_index else -0.5 * headings.says(headings.DATA, heading)


def _in_long(view: View) -> Iterator[Anchor]:
    grid, fixed = view.grid, view.fixed
    free = view.free[:30] + [c for c in range(max(3, len(view.header.cells))) if c not in view.free]
    free = [c for c in free if not any(c in columns for columns in fixed.values())]
    if len(free) + len(fixed.keys() & {"name", "choice", "rank", "score"}) < 3 or (
        grid.width == 2 and not view.header.cell(2) and not fixed.keys() & {"rank", "score"}
    ):
        raise MarketError(
            f"{grid.source} needs three columns for --layout long: name, choice and rank. If the order of "
            f'the rows is the order of preference, add {view.table.stated.option} "rank=none".'
        )
    numeric = [c for c in free if view.is_numeric(c) or not view.sample(c)] or free[-1:]
    most = max(_value_points(view, column) for column in numeric) if numeric else 0
    likeliest = [column for column in reversed(numeric) if _value_points(view, column) == most]
    values = [fixed[key] for key in ("rank", "score") if key in fixed] or [(c,) for c in likeliest[:3]]
    points = {
        columns: points for columns, points in _best_names(view) if columns[0] in free or "name" in fixed
    }
    points |= {(c,): _name_points(view, (c,)) for c in free if (c,) not in points}
    people = cache(lambda columns: _people_in(view, columns))
    keys = cache(lambda columns: set(all_folded(people(columns))))

    def promise(columns: Columns) -> tuple[bool, bool, float]:
        is_named = any(map(view.others.has, view.sample(columns[0])))
        is_text = is_named and not view.is_numeric(columns[0])
        return is_text, is_named, points[columns] + 6 * headings.is_choice(view.heading(columns[0]))

    for value in values:
        likely = sorted(sorted(points.keys() - {value}, key=lambda c: (promise(c), -c[0]), reverse=True)[:4])
        for name, choice in permutations(
            dict.fromkeys([*likely, *(fixed[k] for k in fixed if k == "choice")]), 2
        ):
            is_stated = (fixed.get("name", name), fixed.get("choice", choice)) == (name, choice)
            is_forward = name < choice
            if is_stated and not {*name} & {*choice} and not (view.transpose and is_forward and not fixed):
                side, is_regular = headings.side_of(view.heading(name[0])), _is_regular(view, name, value)
                score = min(points[name], 0) + (not headings.is_choice(view.heading(choice[0]))) * min(
                    points[choice], 0
                )
                score += sum(points[c] > 1 or headings.is_choice(view.heading(c[0])) for c in (name, choice))
                score += (side == view.part) * (2 if is_forward else 0.5) + 1.5 * (
                    is_forward and view.part != "receivers"
                )
                score -= 2 * (not is_regular) + 3 * _repeats_pairs(view, name, choice)
                reading = Reading("long", view.header.number, name, choice=choice, rank=value)
                score = round(score) if not view.header.number else score
                yield Anchor(view, reading, people(name), keys(choice), score, (), side, is_regular)


def _is_regular(view: View, name: Columns, value: Columns) -> bool:
    if not value:
        return True
    grid, codes = view.grid, view.grid.column(value[0], view.rows)
    ranks = np.full(len(grid.texts), np.inf)
    for code in np.unique(codes).tolist():
        ranks[code] = rank(grid.texts[code]) or np.inf
    owners = grid.column(name[-1], view.rows)
    owners = owners[np.maximum.accumulate(np.where(owners >= 0, np.arange(len(owners)), 0))]
    best = np.full(len(grid.texts), np.inf)
    np.minimum.at(best, owners, ranks[codes])
    return bool((best[np.isfinite(best)] != 1).sum() <= 0.1 * np.isfinite(best).sum())


def _repeats_pairs(view: View, name: Columns, choice: Columns) -> bool:
    pairs = [
        pair
        for pair in zip(*(view.names(c, view.rows[:500]) for c in (name, choice)), strict=True)
        if all(pair)
    ]
    return len(set(pairs)) < 0.8 * len(pairs)


def _in_matrix(view: View) -> Iterator[Anchor]:
    labels = {
        column: view.others.label(heading) or plain_label(heading)
        for column, heading in enumerate(view.header.cells)
        if heading
        and (view.others.label(heading) or not headings.is_heading(heading))
        and any(map(is_value, view.sample(column)[:5] or [""]))
    }
    asked = {
        c: label
        for c, label in labels.items()
        if view.header.cells[c].endswith((f"[{label}]", f" - {label}"))
    }
    labels = asked or labels  # beside a form's questions, no other column is about somebody
    for name, _ in _best_names(view):
        corner = view.heading(name[0])
        is_text = not all(map(is_value, view.sample(name[0])))
        if (
            number(corner) is not None
            and not is_text
            and (name[0] or 0 < (number(corner) or 0) <= view.grid.width)
        ):
            continue
        is_corner = not corner or headings.is_heading(corner) or name[0] == 0
        points = _name_points(view, name) + (0 if is_corner or is_text else _UNLIKELY)
        down = [plain_label(text) if "," in text else text for text in _people_in(view, name)]
        columns = view.fixed.get("choices") or [
            c for c in labels if c not in name and c not in view.fixed.get("ignore", ())
        ]
        across = [labels[column] for column in columns if column in labels]
        has_seats = any(headings.is_capacity(view.heading(c)) for c in view.free if c not in labels)
        side = headings.side_of(corner)
        for turned in (False, True) if view.transpose is None else (view.transpose,):
            reading = Reading(view.layout, view.header.number, name, turned)
            people, listed = (across, down) if turned else (down, across)
            its_side = {"proposers": "receivers", "receivers": "proposers"}.get(side, "") if turned else side
            cost = turned * (4 * (view.part != "receivers") + has_seats) - (its_side == view.part) / 2
            yield Anchor(view, reading, people, set(all_folded(listed)), points - cost, (), its_side)


def choose(candidates: Mapping[str, list[Anchor]], links: Links) -> tuple[list[dict[str, Anchor]], float]:
    """The best anchors, then any that are as good; and the share of the mentions that they explain."""

    @cache
    def fit(lister: Anchor, listed: Anchor) -> tuple[int, bool, float, float]:
        """How many words it finds; whether it finds anything, as numbers do by chance; and two shares."""
        keys = listed.people.by_folded.last.keys()
        found = keys & lister.mentions
        words = sum(bool(key.strip("0123456789.,;>()[] ")) for key in found)
        is_found = bool(found) and (listed.points > _UNLIKELY or words > 0)
        has_a_row_each = listed.view.layout != "long" and not listed.reading.transpose
        is_repetitive = has_a_row_each and 2 * len(keys) < len(listed.view.rows)
        is_telling = listed.points > _UNLIKELY and not is_repetitive and lister.view.part not in FACTS
        return (
            words * is_telling,
            is_found,
            len(found) / max(1, len(lister.mentions)),
            len(found) / max(1, len(keys)),
        )

    @cache
    def overlap(lister: Anchor, listed: Anchor) -> bool:
        """A column of choices may pass for the names, but for this."""
        names = [name for name in lister.texts[:20] if number(name) is None]
        is_listing = lister is not listed and bool(lister.lists_in or lister.view.table.stated.has_lists)
        return is_listing and 2 * sum(name in listed.people.names for name in names) > len(names)

    def evidence(chosen: dict[str, Anchor]) -> tuple[float, ...]:
        fits = [fit(chosen[lister], chosen[listed]) for lister, listed in links]
        words, numbers, explained, covered = (sum(part) for part in zip(*fits, (0, 0, 0, 0), strict=True))
        sides = [chosen[part].side for part in ("proposers", "receivers") if part in chosen]
        points = sum(anchor.points for anchor in chosen.values()) - 3 * (
            len(sides) == 2 and sides[0] == sides[1] != ""
        )
        points -= sum(overlap(chosen[lister], chosen[listed]) for lister, listed in links)
        return words, numbers, round(points, 3), round(explained, 6), round(covered, 6)

    options = [dict(zip(candidates, anchors, strict=True)) for anchors in product(*candidates.values())]
    scores = list(map(evidence, options))
    most = max(scores)
    best = [option for option, score in zip(options, scores, strict=True) if score == most]
    shares = [fit(best[0][a], best[0][b])[2] for a, b in links if best[0][a].mentions]
    return best, min(shares, default=0)


def without_rows(anchor: Anchor, skip: tuple[int, ...]) -> Anchor:
    reading = replace(anchor.reading, skip=skip)
    if not skip or reading.transpose:
        return replace(anchor, reading=reading) if skip else anchor
    names = anchor.view.names(reading.name, anchor.view.body(reading))
    return replace(anchor, reading=reading, texts=list(filter(None, dict.fromkeys(names))))
