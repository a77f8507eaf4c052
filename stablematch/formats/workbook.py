"""One sheet of an xlsx, xls or ods workbook as text."""

import io
import posixpath
import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any
from xml.etree import ElementTree

from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from stablematch.formats import headings
from stablematch.formats.loading import MOST_BYTES, Say, too_large
from stablematch.formats.names import Directory
from stablematch.support.errors import MarketError
from stablematch.support.words import listed, quoted

MOST_CELLS = 100_000_000  # in the rectangle from A1 to the last value, which the library allocates
_TITLES = {
    "proposers": headings.PROPOSERS,
    "receivers": headings.RECEIVERS,
    "capacities": headings.CAPACITY,
    "matching": headings.PARTNER,
}
_PROSE = re.compile(r"\b(?:note|read ?me|instruction|about|help|info|cover|legend|summary|change ?log)s?\b")
_FILLED_CELL = re.compile(rb"""<(?:\w+:)?c\s[^<>]*?\br=["']([A-Z]+)(\d+)["'][^<>]*(?<!/)>""")
_ERROR_CELL = re.compile(rb'<c r="([A-Z]+)(\d+)"[^<>]* t="e"[^<>]*>(?:<f[^<]*(?:</f>)?)?<v>([^<]*)')
_UNCOMPUTED_CELL = re.compile(
    rb'<c r="([A-Z]+)(\d+)"(?![^<>]* t="str")[^<>]*><f[^<]*(?:</f>)?(?:<v ?/>|<v></v>)?</c>'
)


def read_sheet(
    data: bytes, source: str, title: str | None, wanted: str, say: Say
) -> tuple[str, list[list[str]]]:
    """The sheet's name for messages, and its rows from A1 on."""
    with _opened(data, source) as (book, parts):
        title = _named(book, title, source) if title else _likeliest(book, wanted, source)
        if len(book.sheet_names) > 1:
            say(f"{source}: reading the {wanted} from sheet {quoted(title)}.")
            source = f"{source}, sheet {quoted(title)}"
        return source, _with_missing_values(_cells(book.get_sheet_by_name(title)), parts.get(title, b""))


def sheets_for(data: bytes, source: str) -> set[str]:
    """Which of proposers, receivers and capacities have a sheet named after them."""
    with _opened(data, source) as (book, _):
        return {key for key, kind in _TITLES.items() for t in book.sheet_names if headings.says(kind, t)}


@contextmanager
def _opened(data: bytes, source: str) -> Iterator[tuple[CalamineWorkbook, dict[str, bytes]]]:
    try:
        parts = _inspected_sheets(data, source) if data.startswith(b"PK") else {}
        yield CalamineWorkbook.from_filelike(io.BytesIO(data)), parts
    except (MarketError, KeyboardInterrupt, MemoryError):
        raise
    except BaseException as error:  # a panic in the library is no Exception
        raise MarketError(
            f"{source} cannot be read as a workbook ({quoted(error)}). "
            "Save it again as xlsx, ods or CSV, without a password."
        ) from None


def _inspected_sheets(data: bytes, source: str) -> dict[str, bytes]:
    """Each xlsx sheet's XML, once it is known that the workbook can be unpacked within the limits."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(member.file_size for member in archive.infolist()) > MOST_BYTES:
            raise too_large(f"{source}, unpacked,")
        parts = {name: archive.read(name) for name in archive.namelist()}
    if "xl/workbook.xml" not in parts:
        return {}
    links = ElementTree.fromstring(parts["xl/_rels/workbook.xml.rels"])
    paths = {link.get("Id"): posixpath.join("/xl", link.get("Target", ""))[1:] for link in links}
    sheets = {}
    for sheet in ElementTree.fromstring(parts["xl/workbook.xml"]).iterfind(".//{*}sheet"):
        link = next(value for key, value in sheet.items() if key.endswith("}id"))
        sheets[sheet.attrib["name"]] = xml = parts.get(paths[link], b"")
        cells = _FILLED_CELL.findall(xml)
        letters = max({column for column, _ in cells}, key=lambda text: (len(text), text), default=b"")
        height = max((int(row) for _, row in cells), default=0)
        if _column_number(letters) * height > MOST_CELLS:
            raise MarketError(
                f"{source}: sheet {quoted(sheet.attrib['name'])} reaches to {letters.decode()}{height}, "
                f"past the limit of {MOST_CELLS:,} cells. Delete the stray cells far from the table."
            )
    return sheets


def _with_missing_values(rows: list[list[str]], xml: bytes) -> list[list[str]]:
    """The library reports errors and uncalculated formulas as blank, which would mean "unacceptable"."""
    marked = _ERROR_CELL.findall(xml) if b't="e"' in xml else []
    if b"<f" in xml:
        marked += [(*cell, b"#FORMULA NOT CALCULATED") for cell in _UNCOMPUTED_CELL.findall(xml)]
    for letters, number, text in marked:
        rows += [[] for _ in range(int(number) - len(rows))]
        row, column = rows[int(number) - 1], _column_number(letters)
        row += [""] * (column - len(row))
        row[column - 1] = text.decode()
    return rows


def _column_number(letters: bytes) -> int:
    return sum((letter - ord("@")) * int(26**power) for power, letter in enumerate(reversed(letters)))


def _named(book: CalamineWorkbook, title: str, source: str) -> str:
    found = Directory(book.sheet_names).find(title)
    if found is None:
        titles = listed([quoted(name) for name in book.sheet_names])
        raise MarketError(f"{source} has no sheet {quoted(title)}. Use one of {titles}.")
    return found


def _likeliest(book: CalamineWorkbook, wanted: str, source: str) -> str:
    sheets = {
        about.name: book.get_sheet_by_name(about.name)
        for about in book.sheets_metadata
        if about.typ == SheetTypeEnum.WorkSheet and about.visible == SheetVisibleEnum.Visible
    }
    titles = [title for title, sheet in sheets.items() if sheet.height] or book.sheet_names[:1]
    for fits in (
        lambda title: not headings.says(_PROSE, title),
        lambda title: headings.says(_TITLES[wanted], title),
        lambda title: wanted == "capacities" or not headings.says(headings.CAPACITY, title),
        lambda title: sheets[title].width > 1,
    ):
        if len(titles) > 1:
            titles = list(filter(fits, titles)) or titles
    if len(titles) > 1:
        raise MarketError(
            f"{source} has several sheets that could hold the {wanted}: {listed(list(map(quoted, titles)))}. "
            f"Name one after the file, as in {quoted(posixpath.basename(source) + '#' + titles[0])}."
        )
    return titles[0]


def _cells(sheet: CalamineSheet) -> list[list[str]]:
    rows = sheet.to_python(skip_empty_area=False)
    for (top, left), (bottom, right) in sheet.merged_cell_ranges or []:
        if top < len(rows) and left < len(rows[top]):
            # A value holds for all the cells that it covers, but a title across the table is one cell.
            value = rows[top][left]
            across = isinstance(value, int | float) and any(rows[top][:left])
            for row in rows[top : bottom + 1] if across or left == right else []:
                row[left : right + 1] = [value] * len(row[left : right + 1])
    return [[cell if type(cell) is str else _text(cell) for cell in row] for row in rows]


def _text(value: Any) -> str:
    if not isinstance(value, float):
        return str(value)
    if value.is_integer() and abs(value) < 1e18:
        return str(int(value))
    return repr(value)
