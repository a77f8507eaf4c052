"""Markets with several stable matchings, which plain random lists seldom have, and their facts."""

import random

from hypothesis import strategies as st

from stablematch.model.families import family_lists
from stablematch.strategies import markets
from tests.enumeration import all_stable, rank


def opposed_lists(seed, most_proposers=6):
    """Receivers tend to like those who like them least. Some entries are missing, some seats spare."""
    draw = random.Random(seed)
    seats = [draw.choice([1, 1, 1, 2, 2, 3]) for _ in range(draw.randint(2, 4))]
    size = min(most_proposers, sum(seats) + draw.choice([0, 0, 0, 1]))
    while sum(seats) > size and max(seats) > 1:
        seats[seats.index(max(seats))] -= 1
    seats += draw.choice([[], [], [], [0], [10**9]])
    names = [f"r{number}" for number in range(len(seats))]
    proposers = {f"p{number}": draw.sample(names, len(names)) for number in range(size)}
    receivers = {
        r: sorted(proposers, key=lambda p: 1.5 * draw.random() - proposers[p].index(r))[
            : 1 if c > 3 else None
        ]
        for r, c in zip(names, seats, strict=True)
    }
    for _ in range(draw.choice([0, 0, 1, 3])):
        choices = draw.choice([*proposers.values(), *receivers.values()])
        if choices:
            choices.remove(draw.choice(choices))
    return proposers, receivers, dict(zip(names, seats, strict=True))


def shaken_lists(seed, size):
    """The many-stable family with a few neighbours swapped, and perhaps some receivers merged in twos."""
    draw = random.Random(seed)
    men, women = family_lists("many-stable", size)
    for _ in range(draw.randint(0, 2 * size)):
        row, at = draw.choice(men + women), draw.randrange(size - 1)
        row[at : at + 2] = row[at + 1], row[at]
    kept = {w: w - 1 if w % 2 and draw.random() < 0.4 else w for w in range(size)}
    capacities = {w: list(kept.values()).count(w) for w in kept.values()}
    proposers = {m: list(dict.fromkeys(kept[w] for w in row)) for m, row in enumerate(men)}
    return proposers, {w: women[w] for w in capacities}, capacities


def swapping_couples(count):
    """`count` separate markets of two a side, each with two stable matchings."""
    people = range(2 * count)
    return [[x, x ^ 1] for x in people], [[x ^ 1, x] for x in people]


def lists_of(market):
    return market.proposers, market.receivers, market.capacities


seeds = st.integers(0, 2**32)
rich_lists = seeds.map(opposed_lists) | st.builds(shaken_lists, seeds, st.just(4))
plain_lists = markets(
    max_size=5, features=["unequal", "incomplete", "one-sided", "capacities", "zero-capacity", "shared-names"]
).map(lists_of)


def as_set(matchings):
    return {frozenset(matching.items()) for matching in matchings}


def pair_ranks(lists, matching):
    proposers, receivers, _ = lists
    pairs = [(p, r) for p, r in matching.items() if r is not None]
    return [rank(proposers[p], r) for p, r in pairs] + [rank(receivers[r], p) for p, r in pairs]


def fairest(lists, optimal, stable=None):
    """The fairest matching that every proposer likes at least as much as any other as fair."""
    stable = stable or all_stable(*lists)
    measure = sum if optimal == "egalitarian" else lambda ranks: max(ranks, default=0)
    costs = [measure(pair_ranks(lists, matching)) for matching in stable]
    least = min(costs)
    fair = [matching for matching, cost in zip(stable, costs, strict=True) if cost == least]
    best = {p: min((m[p] for m in fair), key=lambda r: rank(choices, r)) for p, choices in lists[0].items()}
    assert best in fair
    return best
