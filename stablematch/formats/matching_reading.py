"""A claimed matching as pairs. Repeated and unknown names are kept, for `check` to report."""

import json
import re
from typing import Any

from stablematch.formats import headings
from stablematch.formats.grid import NO_HEADER, TOP_ROWS, Grid, Row, grid_of
from stablematch.formats.json_form import Members, described, parse_as_text
from stablematch.formats.loading import Say, decode, is_workbook, lines_of, load, source_name, split_sheet
from stablematch.formats.names import Directory, canonical, folded, is_padding
from stablematch.model.market import Market, tables_of
from stablematch.support.errors import MarketError
from stablematch.support.words import counted, listed, quoted

Pairs = list[tuple[str, str | None]]
HEADER = ["Proposer", "Receiver", "Choice", "Ranked"]
NOBODY = "-"
PLAIN_NAME = r'[^\s"]\S*(?: \S+)*'
FORMULA = re.compile(r"'*(?:\s*[=+\-@]|[\t\r])")  # in a CSV, an apostrophe in front keeps such a name text

_CELL = re.compile(rf'"(?:[^"\\]|\\.)*"|{PLAIN_NAME}|"')
_SUMMARY = re.compile(r"[\d,]+ placed, [\d,]+ unplaced; [\d,]+ got their first choice\.")
_SINGLE = {"unmatched", "unplaced", "unassigned", "single", "nobody", "no match", "not placed"}
_SHAPES = 'Give what solve writes, a JSON object such as {"A": "X", "B": null}, or two columns of names.'


def read_matching(path: str, market: Market, say: Say) -> Pairs:
    file, sheet = split_sheet(path)
    pairs = pairs_of(load(file), source_name(file), market, say, sheet)
    present = {proposer for proposer, _ in pairs}
    if absent := [quoted(name) for name in tables_of(market).proposers.names if name not in present]:
        say(
            f"{source_name(file)} leaves out {counted(len(absent), 'proposer')}, "
            f"taken as unmatched: {listed(absent, most=5)}."
        )
    return pairs


def pairs_of(data: bytes, source: str, market: Market, say: Say, sheet: str | None = None) -> Pairs:
    tables = tables_of(market)
    proposers, receivers = (Directory(map(str, side.names)) for side in (tables.proposers, tables.receivers))
    text = "" if is_workbook(data) else decode(data, source, say)
    if source.lower().endswith(".json") or re.match(r'\s*(\[\s*)?(\{\s*["}]|\[\s*[\[\]])', text):
        pairs = _from_json(parse_as_text(text, source), source, proposers)
    elif re.match(rf"\s*{' +'.join(HEADER)}\s+--", text):
        pairs = _from_report(text, source)
    else:
        grid = grid_of(text or data, source, "matching", say, sheet=sheet, strip=False)
        pairs = _from_grid(grid, proposers, receivers, say)
    return [(proposers.find(p) or p, r and (receivers.find(r) or r)) for p, r in pairs]


def _from_json(document: Any, source: str, proposers: Directory) -> Pairs:
    if isinstance(document, Members):
        inner = [value for key, value in document if key == "matching" and isinstance(value, Members | list)]
        if len(inner) > 1:
            raise MarketError(f'{source}: "matching" appears twice. Keep one of the two.')
        for key, value in document if inner else ():
            if isinstance(value, str) and proposers.fitting(key):
                raise MarketError(f'{source}: {quoted(key)} stands outside "matching". Move it inside.')
        document = inner[0] if inner else document
    if not isinstance(document, Members | list):
        raise MarketError(f"{source} holds {described(document)}. {_SHAPES}")
    for item in document:
        if type(item) not in (tuple, list) or len(item) != 2 or not isinstance(item[0], str):
            raise MarketError(f"{source} holds {described(item)} that is not a pair of names. {_SHAPES}")
        if not isinstance(item[1], str | None):
            raise MarketError(f"{source}: {quoted(item[0])} is matched with {described(item[1])}. {_SHAPES}")
    return [(proposer, receiver) for proposer, receiver in document]


def _from_report(text: str, source: str) -> Pairs:
    """The table that `solve` prints."""
    lines = [(number, line.strip()) for number, line in enumerate(lines_of(text), 1) if line.strip()]
    pairs: Pairs = []
    for number, line in lines[2:]:
        if _SUMMARY.fullmatch(folded(line)):
            continue
        cells = _CELL.findall(line)
        try:
            proposer, receiver = (json.loads(cell) if cell[0] == '"' else cell for cell in cells[:2])
            if not all(re.fullmatch(r"\d+(st|nd|rd|th)", cell) for cell in cells[2:]):
                raise ValueError
        except ValueError:
            raise MarketError(
                f"{source}, line {number}: {quoted(line)} is not a row of the table. "
                f"Give a proposer and a receiver (or {NOBODY}), at least two spaces apart."
            ) from None
        pairs.append((proposer, None if cells[1] == NOBODY else receiver))
    return pairs


def _from_grid(grid: Grid, proposers: Directory, receivers: Directory, say: Say) -> Pairs:
    rows = grid.rows
    if grid.width == 1:
        rows = [row._replace(cells=_split(row.cells[0], proposers)) for row in rows]
    header = _header(rows, proposers, receivers)
    grid.say_skipped([row for row in rows if row.number < header.number], say)
    rows = [row for row in rows if row.number > header.number]
    left, right = _columns(grid, header, rows, proposers, receivers, say)

    def name(cell: str, known: Directory) -> str:
        guarded = grid.delimiter and cell.startswith("'") and FORMULA.match(cell)
        return cell[1:] if guarded and known.find(cell[1:]) else cell

    pairs: Pairs = []
    for row in rows:
        proposer, receiver = name(row.cell(left), proposers), name(row.cell(right), receivers)
        is_empty = is_padding(receiver.strip()) or folded(receiver) in _SINGLE
        is_single = not receiver or (is_empty and receivers.names.isdisjoint({receiver, receiver.strip()}))
        if is_single and receiver.strip() and (alike := receivers.fitting(receiver)):
            raise MarketError(
                f"{grid.place(row.number, right)}: {quoted(receiver)} could be {quoted(alike[0])} or "
                "nobody. Spell the name exactly, or clear the cell."
            )
        is_no_claim = is_single or (receiver.isdigit() and not receivers.fitting(receiver))
        if is_no_claim and (not proposer or headings.is_total(proposer)) and not proposers.fitting(proposer):
            grid.say_skipped([row], say)
        else:
            pairs.append((proposer, None if is_single else receiver))
    return pairs


def _split(line: str, proposers: Directory) -> list[str]:
    """ "A X", "A: X" or "A -> X"."""
    if proposers.find(line):
        return [line]
    parts = re.split(r"->|→|:| - ", line, maxsplit=1)
    return [part.strip() for part in parts] if len(parts) > 1 else line.split(maxsplit=1)


def _header(rows: list[Row], proposers: Directory, receivers: Directory) -> Row:
    """Only a row that reads as headings: any other is a claim about somebody, and is judged."""
    for row in rows[:TOP_ROWS]:
        if row.cells == HEADER:
            return row
        if any(proposers.fitting(cell) or receivers.fitting(cell) for cell in row.filled):
            break
        is_headed = any(headings.is_only_a_heading(cell) for cell in row.filled)
        if len(row.filled) > 1 and (is_headed or all(map(headings.is_person, row.filled))):
            return row
    return NO_HEADER


def _columns(
    grid: Grid, header: Row, rows: list[Row], proposers: Directory, receivers: Directory, say: Say
) -> tuple[int, int]:
    used = {column for row in rows for column, cell in enumerate(row.cells) if cell.strip()}
    headed = {column for column, cell in enumerate(header.cells) if cell.strip()}
    columns = sorted(headed if len(headed) > 1 else used)[:100]
    columns = columns if len(columns) > 1 else [min(columns, default=0), min(columns, default=0) + 1]

    def likeliest(known: Directory, role: str, kinds: list[re.Pattern[str]], among: list[int]) -> int:
        def fit(column: int) -> list[bool]:
            heading, cells = header.cell(column), {row.cell(column) for row in rows[:1000]} - {""}
            is_other = headings.is_choice(heading) or headings.is_aside(heading)
            # Ranks and years look like numbered people.
            found = any(known.fitting(cell) for cell in cells if not (is_other and cell.isdigit()))
            is_exact = headings.words(heading) == role
            return [
                is_exact or found,
                is_exact,
                *(headings.says(kind, heading) for kind in kinds),
                not is_other,
            ]

        best, *rest = sorted(among, key=fit, reverse=True)
        if len(columns) > 2 and header.number and rest and fit(best)[0] and fit(rest[0]) == fit(best):
            raise MarketError(
                f"{grid.source}: the {role}s could be in {grid.column_name(best)} or "
                f'{grid.column_name(rest[0])}. Head the right one, and no other, "{role.capitalize()}".'
            )
        return best

    left = likeliest(
        proposers, "proposer", [headings.PROPOSERS, *[headings.NAME] * (len(columns) > 2)], columns
    )
    others = [column for column in columns if column != left]
    right = likeliest(receivers, "receiver", [headings.PARTNER, headings.RECEIVERS], others)
    ignored = sorted(used - {left, right})
    for column in ignored:
        heading = header.cell(column).strip()
        for row in rows if not (heading and headings.is_aside(heading)) else ():
            cell = row.cell(column).strip()
            is_another = proposers.fitting(cell) not in ([], proposers.fitting(row.cell(left)))
            is_name = not canonical(cell).isdigit() and (is_another or receivers.fitting(cell))
            if cell and (is_name or (not heading and column > left)):
                raise MarketError(
                    f"{grid.place(row.number, column)}: {quoted(cell)} stands beside a pair. Keep two "
                    'columns, a proposer and a receiver, or head this one "Notes".'
                )
    if header.cells != HEADER:
        parts = [f"proposers in {grid.column_name(left)}", f"receivers in {grid.column_name(right)}"]
        grid.say_header(header, parts, say)
        grid.say_ignored(ignored, header, say)
    return left, right
