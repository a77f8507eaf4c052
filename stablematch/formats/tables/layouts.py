"""Which layouts a table's shape allows. "matrix" stands for `ranks` or `scores`, where it does not say."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import pairwise

from stablematch.formats import headings
from stablematch.formats.names import is_padding
from stablematch.formats.numbers import number, rank
from stablematch.formats.tables.anchors import Anchor
from stablematch.formats.tables.header import Vocabulary, header_of_lists, is_value
from stablematch.formats.tables.long_anchors import in_long
from stablematch.formats.tables.view import Table, View
from stablematch.support.errors import MarketError


def facts_layout(table: Table) -> str:
    """The names may run along one row, with the numbers under them."""
    rows, has = table.grid.top, table.others.has
    if len(rows) != 2 or table.part == "projects" or len(rows[0].cells) != len(rows[1].cells):
        return "rows"
    down = max(sum(map(has, set(column))) for column in zip(rows[0].cells, rows[1].cells, strict=True))
    are_names = len(rows[0].filled) > 2 or all(map(has, rows[0].filled))
    are_names = are_names and all(number(c) is None and not headings.is_heading(c) for c in rows[0].filled)
    are_numbers = all(number(cell) is not None for cell in rows[1].filled)
    return "columns" if sum(map(has, set(rows[0].filled))) > down or (are_names and are_numbers) else "rows"


def plain_layout(table: Table) -> str:
    """`rows`, unless the table is plainly something else."""
    if table.is_transposed or "choices" in table.stated.items:
        return "rows"
    with suppress(MarketError):
        if kind := _matrix_kind(table, plainly=True):
            return kind
    with suppress(MarketError):
        if _is_long(table, plainly=True):
            return "long"
    return "rows"


def possible_layouts(table: Table) -> Iterator[str]:
    yield "rows"
    with suppress(MarketError):
        yield from ["long"] * _is_long(table, plainly=False)
    with suppress(MarketError):
        yield from filter(None, [_matrix_kind(table, plainly=False)])
    yield from ["columns"] * may_be_columns(table)


def may_be_columns(table: Table, by_words: bool = True) -> bool:
    """Names run along the top. Nobody lists them if the receivers have no lists; then the cells tell."""
    top = max(table.grid.top[:3], key=lambda row: len(row.cells))
    names, under = top.filled[:200], table.grid.row(top.number + 1).filled[-1:]
    known = sum(map(table.others.has, names))
    are_unlisted = (
        not known and len(names) > 2 and 2 * sum(map(headings.is_choice, names[1:])) < len(names) - 1
    )
    are_unlisted = are_unlisted and not (by_words and any(map(is_value, under)))  # numbers may be a matrix's
    return len(set(names)) == len(names) and (2 * known >= len(names) or are_unlisted)


def reading_as_pairs(table: Table, are_repeated: bool) -> str:
    """What to state, if the rows that share a name may each hold one of its choices; otherwise ""."""
    with suppress(MarketError):
        view = View(table, "rows")
        plain = [c for c in view.free if not view.is_serial(c) or not view.free[2:]]
        plain = [c for c in plain if not any(map(_is_date, view.sample(c)[:1]))]
        if len(plain) == 2 and all(len(view.others.named_in(cell)) < 2 for cell in view.sample(plain[1])):
            names = view.names((plain[0],), view.rows[:5000])
            if (
                are_repeated
                or 5 * sum(name in ("", above) for above, name in pairwise(names)) > len(names) > 4
            ):
                return "layout=long; rank=none"
        if are_repeated and _is_long(table, plainly=False):
            return "layout=long"
    return ""


def _is_date(cell: str) -> bool:
    return headings.is_stamp(cell) and "@" not in cell


def _matrix_kind(table: Table, plainly: bool) -> str:
    """It is a matrix if it has people along the top and numbers under them; otherwise ""."""
    view, others = View(table, "ranks"), Vocabulary(table.others.directories)
    labels = {c: others.label(heading) for c, heading in enumerate(view.header.cells[:200]) if heading}
    corner = min(view.free, default=0)
    if headings.words(view.heading(corner)) in ("rank", "choice", "preference") and view.is_serial(corner):
        return ""  # the places in lists that run down the columns
    for c, label in labels.items():  # a word that heads a column in another table too
        if headings.choice_number(label) is None and any(label in top.names for top in table.others.headings):
            labels[c] = "" if label == view.heading(c) and not headings.is_heading(label) else label
    named = [
        c
        for c, label in labels.items()
        if label and (not plainly or label != view.heading(c) or number(label) is None)
    ]
    is_somebodys_row = 0 in named or 0 < header_of_lists(view.grid, others) < view.header.number
    if not is_somebodys_row:  # both tables may have a column of contacts, say
        named = [c for c in named if not view.sample(c) or any(map(is_value, view.sample(c)[:30]))]
    values = [cell for column in named for cell in view.sample(column)[:30] if not is_padding(cell)]
    if not values or sum(map(is_value, values)) < 0.9 * len(values):
        return ""
    numbered = {c for c in labels if headings.choice_number(view.heading(c)) is not None}
    counted = sorted(number(labels[c]) or 0 for c in named if labels[c].isdigit())
    may_count = len(counted) == len(named) and counted[-1] <= len(numbered)  # "Rank 1"
    doubts = (
        is_somebodys_row,
        len(named) == 1 and _is_long(table, plainly=False),
        len(numbered.difference(named)) > len(named),
        all(headings.is_heading(labels[c]) or headings.SCORE.fullmatch(labels[c].lower()) for c in named),
        may_count and 2 * sum(map(others.has, values)) > len(values),
    )
    if plainly and any(doubts):
        return ""
    question = view.heading(named[-1]).replace(labels[named[-1]], "")
    if all(number(cell) is None and rank(cell) for cell in values) or headings.says(headings.RANK, question):
        return "ranks"
    return "scores" if headings.says(headings.SCORE, question) else "matrix"


def _is_long(table: Table, plainly: bool) -> bool:
    if not 3 <= table.grid.width <= 30:
        return False
    view = View(table, "long")
    numbered = sum(headings.choice_number(cell) is not None for cell in view.header.cells)
    is_shaped = all(map(view.heading, view.free[1:])) if view.header.number else view.grid.width == 3
    if numbered > (not plainly) or not is_shaped or not any(map(view.is_numeric, view.free)):
        return False
    if any(_holds_lists(view, column) for column in view.free):
        return False
    anchors = sorted(in_long(view), key=lambda anchor: -anchor.points)
    if plainly and not view.header.number:  # in `rows`, the first column would not repeat
        anchors = [anchor for anchor in anchors if anchor.reading.name == (0,)]
    return any(_has_a_row_for_each_pair(one, plainly) for one in anchors[: 1 + (table.part == "receivers")])


def _holds_lists(view: View, column: int) -> bool:
    """Whole lists, each in one cell, under a heading that says so."""
    cells = view.sample(column)[:20] if headings.is_choice(view.heading(column)) else []
    return 3 * sum(len(view.others.named_in(cell)) > 1 for cell in cells) > len(cells)


def _has_a_row_for_each_pair(anchor: Anchor, plainly: bool) -> bool:
    """Somebody has several rows, with different choices and different numbers."""
    view, reading = anchor.view, anchor.reading
    columns = [view.names(role, view.rows[:5000]) for role in (reading.name, reading.choice, reading.rank)]
    for at in range(1, len(columns[0])):
        columns[0][at] = columns[0][at] or columns[0][at - 1]  # a name may stand in its first row alone
    rows = list(filter(all, zip(*columns, strict=True)))
    people, pairs, values = (len({(row[0], row[k]) for row in rows}) for k in range(3))
    if (
        people >= min(pairs, values)
        or not view.is_numeric(reading.rank[0])
        or view.is_stamps(reading.choice[0])
    ):
        return False
    heading = view.heading(reading.rank[0])
    is_worded = headings.is_measure(heading) or headings.words(heading) == "preference"
    is_evident = not view.is_numeric(reading.choice[0]) or 3 * people <= 2 * pairs
    is_evident = is_evident and anchor.is_regular and not headings.is_person(heading)
    return not plainly or ((is_worded or is_evident) and (anchor.points >= 0 or not heading))
