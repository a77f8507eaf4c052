"""A claimed matching as pairs. Repeated and unknown names are kept, for `check` to report."""

import json
import re
from typing import TYPE_CHECKING, Any

from stablematch.formats import headings
from stablematch.formats.json_form import Members, described, parse_as_text
from stablematch.formats.loading import Say, decode, is_workbook, lines_of, load, source_name, split_sheet
from stablematch.formats.names import Directory, folded, is_padding
from stablematch.model.errors import MarketError
from stablematch.model.market import Market, tables_of
from stablematch.model.words import counted, listed, quoted

if TYPE_CHECKING:
    from stablematch.formats.grid import Grid, Row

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
    if source.lower().endswith(".json") or re.match(r'\s*(\{\s*["}]|\[\s*[\[\]])', text):
        pairs = _from_json(parse_as_text(text, source), source)
    elif re.match(rf"\s*{' +'.join(HEADER)}\s+--", text):
        pairs = _from_report(text, source)
    else:
        from stablematch.formats.grid import grid_of

        grid = grid_of(text or data, source, "matching", say, sheet=sheet, strip=False)
        pairs = _from_grid(grid, proposers, receivers, say)
    return [(proposers.find(p) or p, r and (receivers.find(r) or r)) for p, r in pairs]


def _from_json(document: Any, source: str) -> Pairs:
    if isinstance(document, Members):
        inner = [value for key, value in document if key == "matching" and isinstance(value, Members | list)]
        if len(inner) > 1:
            raise MarketError(f'{source}: "matching" appears twice. Keep one of the two.')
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


def _from_grid(grid: "Grid", proposers: Directory, receivers: Directory, say: Say) -> Pairs:
    rows = grid.rows
    if grid.width == 1:
        rows = [row._replace(cells=_split(row.cells[0], proposers)) for row in rows]
    header = _header(rows, proposers, receivers)
    if header:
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
        is_single = not receiver or (is_empty and receiver not in receivers.names)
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


def _header(rows: list["Row"], proposers: Directory, receivers: Directory) -> "Row | None":
    """Only a row that reads as headings: any other is a claim about somebody, and is judged."""
    for row in rows[:30]:
        if row.cells == HEADER:
            return row
        if any(proposers.fitting(cell) or receivers.fitting(cell) for cell in row.filled):
            return None
        is_headed = any(headings.is_only_a_heading(cell) for cell in row.filled)
        if len(row.filled) > 1 and (is_headed or all(map(headings.is_person, row.filled))):
            return row
    return None


def _columns(
    grid: "Grid",
    header: "Row | None",
    rows: list["Row"],
    proposers: Directory,
    receivers: Directory,
    say: Say,
) -> tuple[int, int]:
    if header and header.cells == HEADER and grid.width == len(HEADER):
        return 0, 1
    used = {column for row in rows for column, cell in enumerate(row.cells) if cell.strip()}
    headed = {column for column, cell in enumerate(header.cells if header else []) if cell.strip()}
    columns = sorted(headed if len(headed) > 1 else used)[:100]
    columns = columns if len(columns) > 1 else [min(columns, default=0), min(columns, default=0) + 1]

    def likeliest(known: Directory, role: str, kinds: list[re.Pattern[str]], among: list[int]) -> int:
        def fit(column: int) -> list[bool]:
            heading = header.cell(column) if header else ""
            found = any(known.fitting(row.cell(column)) for row in rows[:1000] if row.cell(column))
            is_other = headings.is_choice(heading) or headings.is_aside(heading)
            return [found, *(headings.says(kind, heading) for kind in kinds), not is_other]

        best, *rest = sorted(among, key=fit, reverse=True)
        if len(columns) > 2 and header and rest and fit(best)[0] and fit(rest[0]) == fit(best):
            raise MarketError(
                f"{grid.source}: the {role}s could be in {grid.column_name(best)} or "
                f'{grid.column_name(rest[0])}. Head the right one, and no other, "{role.capitalize()}".'
            )
        return best

    exactly = [re.compile(f"^{heading.lower()}$") for heading in HEADER]
    left = likeliest(
        proposers,
        "proposer",
        [exactly[0], headings.PROPOSERS, *[headings.NAME] * (len(columns) > 2)],
        columns,
    )
    others = [column for column in columns if column != left]
    right = likeliest(receivers, "receiver", [exactly[1], headings.PARTNER, headings.RECEIVERS], others)
    for column in sorted(used - {left, right}):
        heading = header.cell(column).strip() if header else ""
        cells = ((row.number, row.cell(column).strip()) for row in rows)
        for number, cell in cells:
            is_name = cell and not cell.isdigit() and receivers.fitting(cell)
            if (is_name and not headings.is_aside(heading)) or (cell and not heading and column > left):
                raise MarketError(
                    f"{grid.place(number, column)}: {quoted(cell)} stands beside a pair. Keep two columns, "
                    'a proposer and a receiver, or head this one "Notes".'
                )
    say(
        f"{grid.source}: {f'header in row {header.number}' if header else 'no header'}, proposers in "
        f"{grid.column_name(left)}, receivers in {grid.column_name(right)}."
    )
    if header:
        grid.say_ignored(sorted(used - {left, right}), header, say)
    return left, right
