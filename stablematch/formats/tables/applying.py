"""A table and its `Reading` as lists and facts. Nothing is inferred here."""

import re
from dataclasses import replace

import numpy as np

from stablematch.formats import headings
from stablematch.formats.draft import Draft, Facts, draft_of
from stablematch.formats.loading import Findings
from stablematch.formats.names import (
    Choices,
    Directory,
    all_canonical,
    flat,
    is_padding,
    may_be_a_list,
)
from stablematch.formats.numbers import decimal_mark_of, number, rank
from stablematch.formats.tables.header import label, plain_label
from stablematch.formats.tables.reading import Columns, Reading
from stablematch.formats.tables.view import View
from stablematch.model.side import Integers
from stablematch.support.words import counted, quoted

_ERROR = re.compile(
    r"#(?:REF!|DIV/0!|VALUE!|NAME\?|NUM!|NULL!|SPILL!|CALC!|FORMULA NOT CALCULATED)|Err:\d+|#{3,}"
)


class Applied:
    def __init__(self, view: View, reading: Reading, findings: Findings) -> None:
        self.view, self.grid, self.reading, self.findings = view, view.grid, reading, findings
        self.rows = view.body(reading)
        self._refuse_errors()
        self.names = view.names(reading.name, self.rows)
        if "" in self.names:
            self._settle_nameless_rows()

    def _cells(self, columns: Columns) -> tuple[Integers, Integers, Integers]:
        """The filled cells of some columns: each one's index in `rows`, index in `columns`, and code."""
        row_at = np.full(self.grid.numbers[-1] + 1, -1, np.int32)
        row_at[self.rows] = np.arange(len(self.rows))
        column_at = np.full(max([self.grid.width, *columns]) + 1, -1, np.int32)
        column_at[list(columns)] = np.arange(len(columns))
        rows, among = row_at[self.grid.rows], column_at[self.grid.columns]
        is_in = (rows >= 0) & (among >= 0)
        rows, among, codes = rows[is_in], among[is_in], self.grid.codes[is_in]
        order = slice(None) if list(columns) == sorted(columns) else np.lexsort((among, rows))
        return rows[order], among[order], codes[order]

    def _used(self) -> Columns:
        reading = self.reading
        lists = reading.choices + reading.choice + reading.rank + reading.score
        return lists + reading.capacity + reading.places + reading.supervisor

    def _refuse_errors(self) -> None:
        joined = "".join(self.grid.texts)
        if "#" in joined or "Err:" in joined:
            columns = self.reading.name + self._used()
            rows, among, codes = self._cells(columns)
            is_error = np.array([bool(_ERROR.fullmatch(text)) for text in self.grid.texts])
            for at in np.flatnonzero(is_error[codes]).tolist():
                cell = int(self.rows[rows[at]]), columns[among[at]]
                self.findings.add(
                    f"{self.grid.place(*cell)}: cell {self.grid.address(*cell)} holds "
                    f"{self.grid.texts[codes[at]]}. Correct or recalculate it, and save the sheet again."
                )
            if is_error[codes].any():
                self.findings.raise_any()

    def _settle_nameless_rows(self) -> None:
        rows, _, codes = self._cells(self._used())
        is_said = np.array([not is_padding(text) for text in self.grid.texts])
        has_content = np.bincount(rows[is_said[codes]], minlength=len(self.rows)) > 0
        continued = []
        for at in [at for at, name in enumerate(self.names) if not name and has_content[at]]:
            place = self.grid.place(int(self.rows[at]), self.reading.name[0])
            if self.reading.layout == "long" and at and self.names[at - 1]:
                self.names[at] = self.names[at - 1]
                continued.append(place)
            else:
                self.findings.add(f"{place}: the name is missing. Fill it in.")
        if continued:
            self.findings.notes.append(f"{continued[0]}: a row without a name continues the person above it.")
        if empty := self.names.count(""):
            self.findings.notes.append(
                f"{self.grid.source}: passed over {counted(empty, 'row')} without a name."
            )
        self.rows = self.rows[[bool(name) for name in self.names]]
        self.names = list(filter(None, self.names))

    def _row_place(self, at: int) -> str:
        return f"{self.grid.source}, {self.grid.row_name(int(self.rows[at]))}"

    def facts(self, columns: Columns, blank: str = "") -> Facts | None:
        if not columns:
            return None
        names, rows = self.names, self.rows.tolist()
        values = [
            blank if blank and is_padding(value) else value for value in self.view.names(columns, self.rows)
        ]
        if self.reading.layout == "long":  # it may be repeated in each of somebody's rows, or stand in one
            given = zip(names, self.view.names(columns, self.rows), strict=True)
            first = {pair: row for pair, row in zip(given, rows, strict=True) if pair[1]}
            names, values, rows = (
                [name for name, _ in first],
                [value for _, value in first],
                [*first.values()],
            )
        return Facts(names, values, lambda at: self.grid.place(rows[at], columns[0]))

    def priority(self) -> Facts:
        columns = self.reading.rank + self.reading.score
        if not columns:
            return Facts(self.names, range(len(self.names)), self._row_place)
        at = np.arange(len(self.rows))
        keys = self._keys(
            at, np.zeros_like(at), self.grid.column(columns[0], self.rows), columns, any_number=True
        )
        values = [None if key != key else key for key in keys.tolist()]
        return Facts(self.names, values, lambda at: self.grid.place(int(self.rows[at]), columns[0]))

    def lists(self, known: Directory, listed: Directory) -> Draft:
        """`known` are those whom it may list, and `listed` the other tables' spellings of its own people."""
        if self.view.is_matrix:
            return self._matrix(known, listed)
        return self._long(known, listed) if self.reading.layout == "long" else self._in_rows(known)

    def _in_rows(self, known: Directory) -> Draft:
        columns, texts = self.reading.choices, self.grid.texts
        owners, among, codes = self._cells(columns)
        texts, codes = _only_used(texts, codes)
        is_odd = ~np.fromiter(map(known.names.__contains__, texts), bool, len(texts))
        keys = None
        if is_odd.any():  # such a cell may hold several entries, or none
            odd = np.flatnonzero(is_odd[codes])
            odd_codes, first = np.unique(codes[odd], return_index=True)
            cells = [
                (texts[codes[at]], int(self.rows[owners[at]]), columns[among[at]])
                for at in odd[first].tolist()
            ]
            parts = draft_of([], [self._within(*cell, known) for cell in cells], self._row_place, typed=True)
            sizes, starts = np.ones(len(texts), np.int32), np.arange(len(texts), dtype=np.int32)
            sizes[odd_codes] = np.bincount(parts.owners, minlength=len(cells))
            starts[odd_codes] = len(texts) + sizes[odd_codes].cumsum() - sizes[odd_codes]
            cell_of = np.repeat(np.arange(len(codes), dtype=np.int32), sizes[codes])
            at = np.arange(len(cell_of)) + (starts[codes] - sizes[codes].cumsum() + sizes[codes])[cell_of]
            if parts.keys is not None:
                keys = (
                    cell_of.astype(np.int64) << 32
                    | np.concatenate([np.zeros(len(texts), np.int32), parts.keys])[at]
                )
            codes = np.concatenate([np.arange(len(texts), dtype=np.int32), len(texts) + parts.codes])[at]
            owners, among = owners[cell_of], among[cell_of]
            texts, codes = _only_used(texts + parts.texts, codes)

        def place(entry: int) -> str:
            return self.grid.place(int(self.rows[owners[entry]]), columns[among[entry]])

        return Draft(self.names, self._row_place, texts, codes, owners, keys, place)

    def _within(self, cell: str, row: int, column: int, known: Directory) -> Choices:
        """What a cell holds that is not exactly a name."""
        if is_padding(cell):
            if alike := known.fitting(cell):
                self.findings.add(
                    f"{self.grid.place(row, column)}: {quoted(cell)} could be {quoted(alike[0])} or an empty "
                    "cell. Spell the name exactly, or clear the cell."
                )
            return []
        if len(self.reading.choices) == 1:
            return known.split(cell)
        if not may_be_a_list(cell) or known.fitting(cell):
            return [cell]
        place = self.grid.place(row, column)
        if cell.count("(") != cell.count(")") and known.fitting(cell.strip("()")):
            if cell.startswith("("):
                self.findings.add(
                    f"{place}: the tie {quoted(cell)} does not end in its cell. In a CSV file, put quotation "
                    'marks round it: "(X, Z)".'
                )
            if any(other.startswith("(") for other in self.grid.row(row).cells):
                return []
        choices = known.split(cell, at_spaces=False)
        if not all(map(known.fitting, flat(choices))):
            return [cell]
        if len(choices) > 1 and headings.choice_number(self.view.heading(column)) is None:
            self.findings.add(
                f"{place}: {quoted(cell)} could be a tie or an order. Put a tie in parentheses, and "
                "otherwise one name in each cell."
            )
        elif len(choices) > 1:
            self.findings.notes.append(
                f"{self.grid.source}: several names under one heading are taken as a tie."
            )
        return choices if len(choices) <= 1 else [flat(choices)]

    def _keys(
        self, rows: Integers, among: Integers, codes: Integers, columns: Columns, any_number: bool = False
    ) -> np.ndarray:
        """The cells as numbers, the lowest the best; NaN for "unacceptable"."""
        grid, are_scores = self.grid, bool(self.reading.score) or self.reading.layout == "scores"
        used, first = np.unique(codes, return_index=True)
        mark = decimal_mark_of(grid.spelled(used), grid.separator) if grid.separator else "."
        if mark == ",":
            self.findings.notes.append(f"{grid.source}: numbers have a decimal comma.")
        keys = np.full(len(grid.texts), np.nan)
        for at, code in sorted(zip(first.tolist(), used.tolist(), strict=True)):
            value = (number if are_scores else rank)(cell := grid.texts[code], mark)
            if value is not None and (any_number or value > 0 or (are_scores and value < 0)):
                keys[code] = -value if are_scores else value
            elif not is_padding(cell) and not (are_scores and value == 0):
                place = grid.place(int(self.rows[rows[at]]), columns[among[at]])
                self.findings.add(f"{place}: {quoted(cell)} {self._no_number(cell, are_scores)}")
        if are_scores and not any_number and (keys > 0).any():
            self.findings.notes.append(
                f"{grid.source}: negative scores count as acceptable. Only a blank or 0 does not."
            )
        return keys[codes]

    def _no_number(self, cell: str, are_scores: bool) -> str:
        if number(cell) is not None and number(cell, None) is None:
            return "could have a decimal mark or a thousands separator. Write it as 1234 or as 1.2340."
        if are_scores:
            return "is not a score. Give a number, or leave the cell blank."
        cure = (
            "--layout scores"
            if self.view.is_matrix
            else self.view.option(replace(self.reading, rank=(), score=self.reading.rank))
        )
        return f"is not a rank. The best is 1, and a blank is unacceptable. If high is best, use {cure}."

    def _long(self, known: Directory, listed: Directory) -> Draft:
        grid, reading = self.grid, self.reading
        spellings = dict.fromkeys(self.names)
        person_of = dict(zip(spellings, all_canonical(list(spellings)), strict=True))
        for alike in Directory(person_of.values()).by_folded.shared.values():
            if not listed.names >= set(alike):  # "Ann" and "ann" are one, unless the other side lists both
                person_of |= dict.fromkeys(alike, alike[0])
        index = {person: at for at, person in enumerate(dict.fromkeys(person_of.values()))}
        number_of = {spelling: index[person] for spelling, person in person_of.items()}
        owners = np.fromiter(map(number_of.__getitem__, self.names), np.int32, len(self.names))
        choices = draft_of(
            [], [list(self.view.names(reading.choice, self.rows))], self._row_place, typed=True
        )
        is_choice = np.array([not is_padding(text) or text in known.names for text in choices.texts], bool)
        rows = np.flatnonzero(is_choice[choices.codes])
        keys = rows.astype(float)
        if columns := reading.rank + reading.score:
            values = grid.column(columns[0], self.rows[rows])
            keys = self._keys(rows, np.zeros_like(rows), values, columns)
            if (values < 0).any():
                place = self._row_place(rows[values < 0][0])
                self.findings.notes.append(f"{place}: a choice without a rank is unacceptable.")
        order = _best_first(owners[rows], keys)
        rows = rows[order]
        return Draft(
            list(index),
            lambda person: self._row_place(int((owners == person).argmax())),
            *_only_used(choices.texts, choices.codes[rows]),
            owners[rows],
            keys[order],
            lambda entry: grid.place(int(self.rows[rows[entry]]), reading.choice[0]),
        )

    def _matrix(self, known: Directory, listed: Directory) -> Draft:
        grid, columns, header = self.grid, self.reading.choices, self.view.header
        is_turned = self.reading.transpose
        down = [plain_label(name) if name.endswith(",0") else name for name in self.names]
        across = [header.cell(column) for column in columns]
        across = [
            label(heading, listed if is_turned else known) or plain_label(heading) for heading in across
        ]
        for column in (column for column in columns if not header.cell(column)):
            self.findings.add(
                f"{grid.place(max(header.number, 1), column)}: the name is missing. Fill it in."
            )
        first: dict[str, int] = {}
        for at, name in enumerate(all_canonical(across)):
            if name and first.setdefault(name, at) != at:
                both = " and ".join(grid.column_name(columns[k]) for k in (first[name], at))
                self.findings.add(
                    f"{grid.source}: {quoted(name)} appears twice, in {both}. "
                    "Keep one, or tell the two apart."
                )
        self.findings.raise_any()
        rows, among, codes = self._cells(columns)
        keys = self._keys(rows, among, codes, columns)
        order = _best_first(among if is_turned else rows, keys)
        rows, among = rows[order], among[order]

        def place(entry: int) -> str:
            return grid.place(int(self.rows[rows[entry]]), columns[among[entry]])

        if is_turned:
            return Draft(
                across,
                lambda at: grid.place(header.number, columns[at]),
                *_only_used(down, rows),
                among,
                keys[order],
                place,
            )
        return Draft(down, self._row_place, *_only_used(across, among), rows, keys[order], place)


def _best_first(owners: Integers, keys: np.ndarray) -> Integers:
    """The acceptable entries by owner and key. Equal keys stay as written."""
    acceptable = np.flatnonzero(~np.isnan(keys))
    return acceptable[np.lexsort((keys[acceptable], owners[acceptable]))]


def _only_used(texts: list[str], codes: Integers) -> tuple[list[str], Integers]:
    is_used = np.zeros(len(texts), bool)
    is_used[codes] = True
    return [texts[at] for at in np.flatnonzero(is_used).tolist()], (is_used.cumsum(dtype=np.int32) - 1)[codes]
