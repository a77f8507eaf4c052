"""One test market, in a form that is cheap enough to make by the ten thousand."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cache, cached_property
from typing import Any

from stablematch.core.contracts import unchecked
from stablematch.core.marriage import stable_marriage
from stablematch.core.marriage_laws import Preferences
from stablematch.model.families import family_lists
from stablematch.model.market import Market
from stablematch.solvers.solving import solve

Rows = Sequence[Sequence[int]]
Names = tuple[Sequence[str], Sequence[str]]
NOBODY = -1
SMALL = 8  # the most people on a side of a market that is printed whole

_bare_marriage = unchecked(stable_marriage)


@cache
def plain_names(height: int, width: int, first: int = 1) -> Names:
    return tuple(f"p{i + first}" for i in range(height)), tuple(f"r{i + first}" for i in range(width))


@dataclass(frozen=True)
class Case:
    """Lists of indices, best first. `group` says which part of the plan it comes from."""

    proposers: Rows
    receivers: Rows
    capacities: Sequence[int] | None = None
    labels: Names | None = None
    group: str = field(default="", compare=False)

    @property
    def size(self) -> int:
        return max(len(self.proposers), len(self.receivers))

    @property
    def names(self) -> Names:
        return self.labels or plain_names(len(self.proposers), len(self.receivers))

    @property
    def seats(self) -> Sequence[int]:
        return self.capacities or [1] * len(self.receivers)

    @property
    def is_marriage(self) -> bool:
        n = self.size
        return not self.capacities and sum(map(len, [*self.proposers, *self.receivers])) == 2 * n * n

    @cached_property
    def best(self) -> list[int]:
        """Each proposer's receiver in the proposer-optimal matching, according to the proved core."""
        if self.size <= SMALL and self.is_marriage:  # building a Market would cost twenty times the run
            his_rank, her_rank = (
                [_positions(row) for row in side] for side in (self.proposers, self.receivers)
            )
            return _bare_marriage(Preferences(self.size, self.proposers, his_rank, her_rank)).wife
        index = {name: r for r, name in enumerate(self.names[1])}
        return [index.get(name, NOBODY) for name in solve(self.market(self.names)).values()]

    def as_json(self, names: Names) -> dict[str, Any]:
        ours, theirs = names
        document: dict[str, Any] = {
            "proposers": {p: [theirs[r] for r in row] for p, row in zip(ours, self.proposers, strict=True)},
            "receivers": {r: [ours[p] for p in row] for r, row in zip(theirs, self.receivers, strict=True)},
        }
        if self.capacities:
            document["capacities"] = dict(zip(theirs, self.capacities, strict=True))
        return document

    def market(self, names: Names) -> Market:
        return Market(**self.as_json(names))

    def among(self, proposers: Sequence[int], receivers: Sequence[int]) -> "Case":
        """The market of only these people, renumbered in this order."""

        def side(rows: Rows, owners: Sequence[int], others: Sequence[int]) -> Rows:
            number = {old: new for new, old in enumerate(others)}
            return [[number[other] for other in rows[owner] if other in number] for owner in owners]

        labels = self.labels
        return Case(
            side(self.proposers, proposers, receivers),
            side(self.receivers, receivers, proposers),
            self.capacities and [self.capacities[r] for r in receivers],
            labels and ([labels[0][p] for p in proposers], [labels[1][r] for r in receivers]),
            self.group,
        )


def family_case(family: str, size: int, seed: int = 0) -> Case:
    return Case(*family_lists(family, size, seed), group=family)


def case_of(market: Market) -> Case:
    """A market without ties as a case."""
    proposers, receivers, seats = market.proposers, market.receivers, list(market.capacities.values())
    ours, theirs = ({name: index for index, name in enumerate(side)} for side in (proposers, receivers))
    return Case(
        [[theirs[r] for r in row] for row in proposers.values()],
        [[ours[p] for p in row] for row in receivers.values()],
        seats if set(seats) != {1} else None,
        (list(map(str, ours)), list(map(str, theirs))),
        "replayed",
    )


def _positions(row: Sequence[int]) -> list[int]:
    return sorted(range(len(row)), key=row.__getitem__)
