"""`read_market`."""

import gc
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from stablematch.formats.draft import Draft, assemble
from stablematch.formats.json_form import json_drafts
from stablematch.formats.loading import Say, decode, is_workbook, load, source_name, split_sheet
from stablematch.formats.names import Directory, canonical
from stablematch.formats.numeric_forms import NUMERIC_FORMS, is_numeric, numeric_drafts
from stablematch.formats.text_form import text_drafts
from stablematch.model.market import Market, tables_of
from stablematch.support.errors import Faults, MarketError
from stablematch.support.words import counted, did_you_mean, quoted

EXAMPLES = Path(__file__).parent.parent / "examples"
INPUT_FORMATS = ("json", "text", *NUMERIC_FORMS)
LAYOUTS = ("rows", "columns", "long", "ranks", "scores")
TRANSPOSE = ("proposers", "receivers", "both")
File = str | os.PathLike[str]


def read_market(
    path: File | None = None,
    *,
    proposers: File | None = None,
    receivers: File | None = None,
    capacities: File | None = None,
    layout: str | None = None,
    transpose: str | None = None,
    input_format: str | None = None,
    example: str | None = None,
    ties: str | None = None,
    seed: int | None = None,
) -> Market:
    """Read a market from one file ("-" is standard input), from a table for each side, or an example.

    The options are those of the command line. Ties are kept unless `ties` says how to break them.
    """
    files = [_path(file) for file in (path, proposers, receivers, capacities)]
    request = Request(files[0], files[1], files[2], files[3], layout, transpose, input_format, example)
    market = request.read(lambda note: None)
    return market if ties is None else market.break_ties(ties, seed)


def _path(file: File | None) -> str | None:
    if file is not None and (not isinstance(file, str | os.PathLike) or "\0" in os.fsdecode(file)):
        raise MarketError(f"{quoted(file)} is not the name of a file. For data in Python, use Market(...).")
    return None if file is None else os.fsdecode(file)


@contextmanager
def _without_collection() -> Iterator[None]:
    """Readers make many lists and no cycles; searching them again and again would double the time."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


@dataclass(frozen=True)
class Request:
    """Where a market is and how to read it."""

    market: str | None = None
    proposers: str | None = None
    receivers: str | None = None
    capacities: str | None = None
    layout: str | None = None
    transpose: str | None = None
    input_format: str | None = None
    example: str | None = None

    @property
    def paths(self) -> list[str]:
        given = (self.market, self.proposers, self.receivers, self.capacities)
        return [split_sheet(path)[0] for path in given if path is not None]

    @_without_collection()
    def read(self, say: Say) -> Market:
        self._check()
        if self.proposers is not None and self.receivers is not None:
            return self._tables(self.proposers, self.receivers, self.capacities, say)
        path = str(_example(self.example)) if self.market is None else self.market
        data, source, faults = load(path), source_name(path), Faults()
        if is_workbook(data) and path != "-":
            return self._workbook(path, data, say)
        if self.layout or self.transpose or re.search(r"\.[ct]sv$", path, re.IGNORECASE):
            self._refuse_one_table(source)
        text, form = decode(data, source, say), self.input_format
        if form is None and (path.lower().endswith(".json") or re.match(r'\s*(\{|\[\s*[\[{"\]])', text)):
            form = "json"
        if form == "json":
            drafts = json_drafts(text, source, say, faults)
        elif form in NUMERIC_FORMS or (form is None and is_numeric(text)):
            drafts = numeric_drafts(text, source, form, say)
        else:
            drafts = text_drafts(text, source, say)
        market = _finish(drafts, self.capacities, say, faults)
        if form != "json":
            say(f"Read {_counts(market)}.")
        return market

    def _check(self) -> None:
        for option, value, known in (
            ("layout", self.layout, LAYOUTS),
            ("transpose", self.transpose, TRANSPOSE),
            ("input_format", self.input_format, INPUT_FORMATS),
        ):
            if value is not None and value not in known:
                cure = did_you_mean(value, known)
                raise MarketError(f"{option} is {quoted(value)}. Use one of {', '.join(known)}.{cure}")
        if (self.proposers is None) != (self.receivers is None):
            raise MarketError("Each side needs a table. Give both --proposers and --receivers.")
        given = sum(source is not None for source in (self.market, self.proposers, self.example))
        if given != 1:
            raise MarketError(
                f"{'More than one' if given else 'No'} market was given. Name a file, or use "
                "--proposers FILE --receivers FILE, or try --example three-couples."
            )
        if self.proposers is not None and self.input_format:
            raise MarketError("--input-format is for a market in one file. For tables, use --layout.")
        if self.paths.count("-") > 1:
            raise MarketError('Only one file can come from standard input ("-"). Name the others.')

    def _refuse_one_table(self, source: str) -> None:
        if self.layout or self.transpose or not self.input_format:
            raise MarketError(
                f"{source}: tables, and with them --layout and --transpose, come one for each side. "
                "Use --proposers FILE --receivers FILE."
            )

    def _workbook(self, path: str, data: bytes, say: Say) -> Market:
        """One workbook with a sheet for each side."""
        from stablematch.formats.workbook import sheets_for

        found = sheets_for(data, source_name(path))
        if not {"proposers", "receivers"} <= found:
            raise MarketError(
                f'{source_name(path)} has no sheets called "Proposers" and "Receivers". Name a table for '
                'each side, as in --proposers "book.xlsx#Sheet1" --receivers "book.xlsx#Sheet2".'
            )
        return self._tables(path, path, self.capacities or (path if "capacities" in found else None), say)

    def _tables(self, proposers: str, receivers: str, capacities: str | None, say: Say) -> Market:
        from stablematch.formats import table_form
        from stablematch.formats.grid import read_grid

        grids = read_grid(proposers, "proposers", say), read_grid(receivers, "receivers", say)
        if grids[0].source == grids[1].source:
            raise MarketError(f"{grids[0].source} is given for both sides. Give each side its own table.")
        transposed = TRANSPOSE if self.transpose == "both" else [self.transpose or ""]
        layout, faults = self.layout or "rows", Faults()
        try:
            drafts = table_form.table_drafts(grids, layout, transposed, say, faults)
            for grid, draft in zip(grids, drafts, strict=True):
                if not draft.people:
                    raise MarketError(f"{grid.source} has a header but no people. Export it again.")
            market = _finish(drafts, capacities, say, faults)
        except MarketError as error:
            raise MarketError(f"{error}{'' if self.layout else table_form.layout_hint(grids)}") from None
        if self.layout is None:
            table_form.refuse_possible_matrix(grids, market)
        say(f"Read {_counts(market)}, in the {layout} layout.")
        return market


def _example(name: str | None) -> Path:
    examples = {file.stem: file for file in sorted(EXAMPLES.glob("*.json"))}
    if name is None or name not in examples:
        raise MarketError(f"There is no example {quoted(name)}. Use one of {', '.join(examples)}.")
    return examples[name]


def _finish(drafts: tuple[Draft, Draft], capacities: str | None, say: Say, faults: Faults) -> Market:
    ours, theirs = drafts
    if capacities is not None:
        from stablematch.formats.capacities import read_capacities
        from stablematch.formats.grid import read_grid

        if theirs.capacities:
            say(f"The capacities in {source_name(capacities)} replace those given with the receivers.")
        receivers = Directory(canonical(person.name) for person in theirs.people)
        theirs.capacities = read_capacities(read_grid(capacities, "capacities", say), receivers, say)
    return assemble(ours, theirs, say, faults)


def _counts(market: Market) -> str:
    tables = tables_of(market)
    return (
        f"{counted(len(tables.proposers), 'proposer')} and {counted(len(tables.receivers), 'receiver')} "
        f"with {counted(sum(tables.capacities), 'seat')}"
    )
