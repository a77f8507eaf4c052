"""How a market is handed to a program."""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from stablematch.oracle.suite.case import Case, Names, Rows

ARGUMENTS = ("n", "proposers", "receivers", "capacities")
IDS = ("names", "0", "1")
RESULTS = ("by-proposer", "by-receiver", "pairs", "reversed-pairs", "both")
PROTOCOLS = ("jsonl", "matrix", "spoj")


@dataclass(frozen=True)
class Convention:
    protocol: str | None  # None for a Python function
    args: tuple[str, ...]
    ids: str
    first_rank: int | None  # the rank of a first choice, or None for lists in order
    result: str

    def __str__(self) -> str:
        """The options that state it."""
        words = [f"--protocol {self.protocol}"] if self.protocol else []
        if self.protocol != "jsonl":
            words += [f"--args {','.join(self.args)}", f"--ids {self.ids}"]
        words += ["--ranks"] * (self.first_rank is not None)
        return " ".join([*words, f"--result {self.result}"])

    def ids_of(self, case: Case) -> tuple[Sequence[Any], Sequence[Any]]:
        """What the program calls the proposers and the receivers."""
        if self.ids == "names":
            return case.names
        first = int(self.ids)
        return range(first, first + len(case.proposers)), range(first, first + len(case.receivers))

    def names_of(self, case: Case) -> Names:
        ours, theirs = self.ids_of(case)
        return list(map(str, ours)), list(map(str, theirs))

    def arguments(self, case: Case) -> list[Any]:
        ours, theirs = self.ids_of(case)
        values = {
            "n": len(ours),
            "proposers": self._table(case.proposers, ours, theirs),
            "receivers": self._table(case.receivers, theirs, ours),
        }
        if "capacities" in self.args:
            values["capacities"] = self._keyed(theirs, list(case.seats))
        return [values[name] for name in self.args]

    def standard_input(self, cases: Sequence[Case]) -> str:
        """What a command reads."""
        if self.protocol == "jsonl":
            markets = (dict(zip(self.args, self.arguments(case), strict=True)) for case in cases)
            return "".join(json.dumps(market) + "\n" for market in markets)
        spoj = self.protocol == "spoj"
        lines = [[len(cases)]] if spoj else []
        for case in cases:
            lines.append([case.size])
            for table in self.arguments(case):
                lines += [[owner, *row] for owner, row in enumerate(table, int(self.ids))] if spoj else table
        return "".join(" ".join(map(str, line)) + "\n" for line in lines)

    def _table(self, rows: Rows, owners: Sequence[Any], others: Sequence[Any]) -> Any:
        if self.first_rank is None:
            return self._keyed(owners, [[others[other] for other in row] for row in rows])
        ranks = [{other: rank for rank, other in enumerate(row, self.first_rank)} for row in rows]
        if self.ids == "names":
            return self._keyed(
                owners, [{others[other]: row[other] for other in sorted(row)} for row in ranks]
            )
        return [[row.get(other) for other in range(len(others))] for row in ranks]

    def _keyed(self, owners: Sequence[Any], values: list[Any]) -> Any:
        return dict(zip(owners, values, strict=True)) if self.ids == "names" else values
