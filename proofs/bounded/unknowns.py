"""Markets whose ranks and capacities are symbolic integers. Each stands for every market of its shape."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import combinations
from typing import Any

from crosshair.core import realize
from crosshair.libimpl.builtinslib import SymbolicInt
from crosshair.statespace import context_statespace
from crosshair.tracers import NoTracing

Ranks = dict[int, int]  # the position, from 0, of each acceptable partner


@dataclass(frozen=True)
class SymbolicMarket:
    his_rank: list[Ranks]
    her_rank: list[Ranks]
    seats: list[int]
    turns: list[int] = field(default_factory=list)  # the position in the waiting list picked at each turn

    def example(self) -> dict[str, Any]:
        """One of the markets that take the current path, in the JSON market form."""

        def lists(side: list[Ranks], own: str, facing: str) -> dict[str, list[str]]:
            rows = [sorted((realize(rank), other) for other, rank in ranks.items()) for ranks in side]
            return {f"{own}{x}": [f"{facing}{other}" for _, other in row] for x, row in enumerate(rows)}

        return {
            "proposers": lists(self.his_rank, "p", "r"),
            "receivers": lists(self.her_rank, "r", "p"),
            "capacities": {f"r{r}": realize(seats) for r, seats in enumerate(self.seats)},
        }


def any_market(acceptable: Sequence[Sequence[int]], receivers: int, *, any_seats: bool) -> SymbolicMarket:
    """Proposer p and the receivers in `acceptable[p]` list each other, in any order."""
    suitors = [[p for p, row in enumerate(acceptable) if r in row] for r in range(receivers)]
    return SymbolicMarket(
        [_any_ranks(row) for row in acceptable],
        [_any_ranks(row) for row in suitors],
        [any_natural() if any_seats else 1 for _ in range(receivers)],
    )


def any_below(limit: int) -> int:
    """A plain integer from 0 to limit - 1. The search takes a path for each."""
    if limit < 1:  # a contradiction would leave the solver with no path at all
        raise ValueError("there is nothing to choose from")
    number = any_natural(limit)
    return next(value for value in range(limit) if number == value)


class Choices(Sequence[int]):
    """A list, best first, that is settled only as far as it is read. That saves most of the paths."""

    def __init__(self, ranks: Ranks) -> None:
        self._ranks = ranks
        self._settled: list[int] = []

    def __len__(self) -> int:
        return len(self._ranks)

    def __getitem__(self, index: Any) -> Any:
        if isinstance(index, slice):
            return [self[k] for k in range(len(self))[index]]
        if not 0 <= index < len(self):
            raise IndexError(f"position {index} is outside the list")
        while len(self._settled) <= index:
            others = [other for other in self._ranks if other not in self._settled]
            self._settled.append(next(x for x in others if self._ranks[x] == len(self._settled)))
        return self._settled[index]


# The domains are told to the solver. A pre-condition in their place could drop inputs without a word.


def any_natural(limit: int | None = None) -> Any:
    with NoTracing():  # type: ignore[no-untyped-call]
        space = context_statespace()
        number: Any = SymbolicInt("unknown" + space.uniq())  # type: ignore[no-untyped-call]
    space.add(number >= 0)
    if limit is not None:
        space.add(number < limit)
    return number


def _any_ranks(others: Sequence[int]) -> Ranks:
    ranks = {other: any_natural(len(others)) for other in others}
    for one, another in combinations(ranks.values(), 2):
        context_statespace().add(one != another)
    return ranks
