"""Families of square, complete markets. Lists are of indices, best first."""

import random
from collections.abc import Callable

from stablematch.model.market import Market
from stablematch.support.errors import MarketError
from stablematch.support.words import did_you_mean, quoted

Lists = list[list[int]]


def _random(n: int, seed: int) -> tuple[Lists, Lists]:
    # Python keeps only `random()` itself the same from one version to the next.
    draw = random.Random(str(seed)).random
    rows = [sorted(range(n), key=lambda _: draw()) for _ in range(2 * n)]
    return rows[:n], rows[n:]


def _identical(n: int, seed: int) -> tuple[Lists, Lists]:
    return [list(range(n)) for _ in range(n)], [list(range(n)) for _ in range(n)]


def _worst_case(n: int, seed: int) -> tuple[Lists, Lists]:
    """n² − n + 1 proposals: n men chase each other round n − 1 women before one asks the last."""
    ring = n - 1
    men = [[(m + k) % ring for k in range(ring)] + [ring] for m in range(n)]
    women = [[(w + 1 + k) % n for k in range(n)] for w in range(n)]
    return men, women


def _many_stable(n: int, seed: int) -> tuple[Lists, Lists]:
    """Irving and Leather's family when n is a power of two; otherwise such markets side by side."""
    men: Lists = []
    women: Lists = []
    while (start := len(men)) < n:
        size = 1 << ((n - start).bit_length() - 1)
        others = [*range(start), *range(start + size, n)]
        for person in range(size):
            block = [start + (person ^ k) for k in range(size)]
            men.append(block + others)
            women.append(block[::-1] + others)
    return men, women


FAMILIES: dict[str, Callable[[int, int], tuple[Lists, Lists]]] = {
    "random": _random,
    "identical": _identical,
    "worst-case": _worst_case,
    "many-stable": _many_stable,
}


def family_lists(family: str, size: int, seed: int = 0) -> tuple[Lists, Lists]:
    """The proposers' and the receivers' lists. Only "random" uses the seed."""
    if family not in FAMILIES:
        raise MarketError(
            f"There is no family {quoted(family)}. Use one of {', '.join(FAMILIES)}."
            + did_you_mean(family, FAMILIES)
        )
    if size < 0:
        raise MarketError(f"The size is {size}. Give a whole number, 0 or more.")
    return FAMILIES[family](size, seed)


def family_market(family: str, size: int, seed: int = 0) -> Market:
    """The same market with proposers p1, p2, … and receivers r1, r2, …"""
    men, women = family_lists(family, size, seed)
    proposers, receivers = ([f"{letter}{number + 1}" for number in range(size)] for letter in "pr")
    return Market(
        {name: [receivers[w] for w in row] for name, row in zip(proposers, men, strict=True)},
        {name: [proposers[m] for m in row] for name, row in zip(receivers, women, strict=True)},
    )
