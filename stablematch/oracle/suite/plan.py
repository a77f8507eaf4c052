"""Which markets are run, smallest first, so that the first failure is already small."""

import math
import random
import string
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import permutations, product

from stablematch.model.families import FAMILIES
from stablematch.oracle.features import FEATURES, claimed
from stablematch.oracle.suite.case import Case, Rows, family_case
from stablematch.support.words import listed

EXHAUSTIVE = "square, n <= 3"
# Mostly just past the numbers that people choose for the length of an array.
_SIZES = (*range(4, 12), 16, 17, 21, 26, 32, 33, 51, 64, 65, 100, 101, 128, 129, 201, 257, 301, 501, 513)
_SIZES += (1001, 1025, 2001, 2049, 4097)
_THRIFTY_SIZES = (4, 5, 8, 11, 17, 33, 65, 101, 128, 129, 257, 513, 1025, 2049)
_LEAN_SIZES = (4, 8, 128, 513)
_AWKWARD_NAMES = ("0", "1", "10", "2", "a", "A", "ann", "Ann", "anna", "bo", "m1", "m10", "w1", "w10", "Z")


@dataclass(frozen=True)
class Plan:
    features: tuple[str, ...]
    max_size: int
    seed: int
    thrifty: bool  # each market costs a process
    lean: bool = False  # and that process is slow to start

    def __iter__(self) -> Iterator[Case]:
        dice = random.Random(str(self.seed))
        for n in range(1, min(self.max_size, 3) + 1):
            for smaller in range(1, n):
                yield from self._feature_cases(dice, n, smaller, 300)
                yield from self._feature_cases(dice, smaller, n, 300)
            if n == 3 and self.thrifty:
                yield from _sample_of_threes(dice, 24 if self.lean else 120)
            else:
                for rows in product(permutations(range(n)), repeat=2 * n):
                    yield Case(rows[:n], rows[n:], group=EXHAUSTIVE)
            if not self.thrifty:
                yield from (_relabelled(dice, draw(dice, n, n)) for _ in range(30 * n))
            yield from self._feature_cases(dice, n, n, 700)
        ladder = _LEAN_SIZES if self.lean else _THRIFTY_SIZES if self.thrifty else _SIZES
        for n in sorted(size for size in {*ladder, self.max_size} if 3 < size <= self.max_size):
            yield from self._larger_cases(dice, n)

    def left_out(self) -> list[str]:
        gaps = [f"markets with more than {self.max_size:,} on a side (--max-size)"]
        if self.thrifty:
            cost = "a process that is slow to start" if self.lean else "a process"
            return [*gaps, f"most of the 46,656 markets with n = 3, as each costs {cost} (--protocol)"]
        unclaimed = [feature for feature in FEATURES if feature not in self.features]
        return gaps + [f"{listed(unclaimed)} (--features)"] * bool(unclaimed)

    def _larger_cases(self, dice: random.Random, n: int) -> Iterator[Case]:
        draws = max(1, (80 if self.lean else 320 if self.thrifty else 8000) // n**2)
        yield from (draw(dice, n, n) for _ in range(draws - 1))
        for family in FAMILIES:
            case = family_case(family, n, self.seed)
            yield case
            if n <= (4 if self.lean else 8 if self.thrifty else 128):
                yield _relabelled(dice, case)
        if self.thrifty:
            return
        for small in (3, 2, 1):
            yield replace(draw(dice, small, small), group="small after large")
        if n <= 128:
            for height, width in ((n, max(2, n // 3)), (max(2, n // 3), n), (n, n - 1), (n - 1, n), (n, n)):
                yield from self._feature_cases(dice, height, width, max(1, 600 // n**2))

    def _feature_cases(self, dice: random.Random, height: int, width: int, most: int) -> Iterator[Case]:
        """Each feature alone and then all together: every such market, or `most` at random."""
        shape = ("unequal",) if height != width else ()
        if shape and "unequal" not in self.features:
            return
        others = [feature for feature in self.features if feature != "unequal"]
        mixes = {feature: claimed([*shape, feature]) for feature in (*shape, *others)}
        if others and claimed([*shape, *others]) not in mixes.values():
            mixes["features together"] = claimed([*shape, *others])
        for group, mix in mixes.items():
            draws = (draw(dice, height, width, mix) for _ in range(min(most, 20 * (height * width) ** 2)))
            for case in _every_case(height, width, mix, most) or draws:
                yield replace(case, group=group)


def draw(dice: random.Random, height: int, width: int, features: Sequence[str] = ()) -> Case:
    """A random market. Half the time a side mostly agrees, which makes for many displacements."""

    def side(owners: int, others: int) -> list[list[int]]:
        fame = [dice.random() for _ in range(others)] if dice.random() < 0.5 else [0.0] * others
        return [sorted(range(others), key=lambda x: 2 * fame[x] + dice.random()) for _ in range(owners)]

    proposers, receivers = side(height, width), side(width, height)
    if "incomplete" in features:
        kept = dice.choice([0.4, 0.7, 0.9])
        proposers = [[r for r in row if dice.random() < kept] for row in proposers]
        receivers = [
            [p for p in row if (dice.random() < kept if "one-sided" in features else r in proposers[p])]
            for r, row in enumerate(receivers)
        ]
    capacities = labels = None
    if "capacities" in features:
        sizes = [1, 2, max(2, height // width), *_capacities(height, features)]
        capacities = [dice.choice(sizes) for _ in range(width)]
    if "shared-names" in features:
        pool = _names(dice, max(height, width) + dice.randrange(2))  # all in common, or only some
        labels = (pool[:height], dice.sample(pool, width))
    return Case(proposers, receivers, capacities, labels, "random")


def _sample_of_threes(dice: random.Random, count: int) -> Iterator[Case]:
    """Every other one is the longest of ten to solve, as faults hide behind late proposals."""

    def proposals(case: Case) -> int:
        return sum(row.index(r) + 1 for row, r in zip(case.proposers, case.best, strict=True))

    for number in range(count):
        draws = [draw(dice, 3, 3) for _ in range(10 if number % 2 else 1)]
        yield replace(max(draws, key=proposals), group=EXHAUSTIVE)


def _capacities(height: int, features: Sequence[str]) -> list[int]:
    return sorted({1, 2, min(3, height + 1), height + 1, *[0] * ("zero-capacity" in features)})


def _every_case(height: int, width: int, features: Sequence[str], most: int) -> list[Case]:
    """All markets of this shape, or none if there are more than `most`."""
    if max(height, width) > 3 or "shared-names" in features:
        return []

    def lists(others: int) -> Rows:
        lengths = range(others + 1) if "incomplete" in features else [others]
        return [row for length in lengths for row in permutations(range(others), length)]

    seats = list(product(_capacities(height, features), repeat=width)) if "capacities" in features else [()]
    choices = [*[lists(width)] * height, *[lists(height)] * width, seats]
    if math.prod(map(len, choices)) > most:
        return []
    cases = (Case(rows[:height], rows[height:-1], rows[-1] or None) for rows in product(*choices))
    return [case for case in cases if "one-sided" in features or is_mutual(case)]


def is_mutual(case: Case) -> bool:
    ours = {(p, r) for p, row in enumerate(case.proposers) for r in row}
    return ours == {(p, r) for r, row in enumerate(case.receivers) for p in row}


def _relabelled(dice: random.Random, case: Case) -> Case:
    n = case.size
    names = _names(dice, 2 * n)
    shuffled = case.among(dice.sample(range(n), n), dice.sample(range(n), n))
    return replace(shuffled, labels=(names[:n], names[n:]), group="relabelled")


def _names(dice: random.Random, count: int) -> list[str]:
    """Distinct names in no order, some of them digits, or parts of others."""
    more = (f"{dice.choice(string.ascii_letters)}{100 + i}" for i in range(count - len(_AWKWARD_NAMES)))
    return dice.sample([*_AWKWARD_NAMES, *more], count)
