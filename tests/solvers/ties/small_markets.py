"""Small markets with ties, and their stable matchings by brute force, from the definitions."""

import random
from dataclasses import dataclass
from functools import cached_property

from stablematch import Market
from tests.enumeration import acceptable, rank

GAINS, INDIFFERENT, LOSES = 1, 0, -1
BLOCKS = {
    "weak": lambda ours, theirs: ours == theirs == GAINS,
    "strong": lambda ours, theirs: ours + theirs >= GAINS,
    "super": lambda ours, theirs: LOSES not in (ours, theirs),
}


@dataclass
class SmallMarket:
    """Names differ between the sides. A matching is a frozenset of pairs."""

    proposers: dict
    receivers: dict
    capacities: dict
    places: dict | None = None

    @cached_property
    def market(self):
        return Market(self.proposers, self.receivers, self.capacities, places=self.places)

    @cached_property
    def quotas(self):
        return dict.fromkeys(self.proposers, 1) | (self.places or {}) | self.capacities

    @cached_property
    def ranks(self):
        """Of each acceptable pair, both ways round."""
        lists = self.proposers | self.receivers
        return {(x, y): rank(lists[x], y) for pair in self.pairs for x, y in (pair, pair[::-1])}

    @cached_property
    def pairs(self):
        sides = self.proposers, self.receivers
        return [(p, r) for p in self.proposers for r in self.receivers if acceptable(*sides, p, r)]

    @cached_property
    def valid(self):
        matchings = [()]
        for pair in self.pairs:
            matchings += [
                (*matching, pair)
                for matching in matchings
                if all(sum(x in other for other in matching) < self.quotas[x] for x in pair)
            ]
        return list(map(frozenset, matchings))

    def ranks_obtained(self, matching, x):
        return sorted(self.ranks[x, r if x == p else p] for p, r in matching if x in (p, r))

    def feeling(self, matching, x, y):
        obtained = self.ranks_obtained(matching, x)
        if len(obtained) < self.quotas[x] or (obtained and self.ranks[x, y] < obtained[-1]):
            return GAINS
        return INDIFFERENT if obtained and self.ranks[x, y] == obtained[-1] else LOSES

    def blocking(self, matching, stability="weak"):
        for p, r in self.pairs:
            if (p, r) not in matching and BLOCKS[stability](
                self.feeling(matching, p, r), self.feeling(matching, r, p)
            ):
                yield p, r

    def stable(self, stability="weak"):
        return [matching for matching in self.valid if not any(self.blocking(matching, stability))]


def small_markets(count, seed=0, *, most_pairs=12):
    """Ties on either side or both, one-sided listings, capacities from 0, and places in a third of them."""
    draw = random.Random(seed)
    while count:
        ours = [f"p{k}" for k in range(draw.randint(2, 6))]
        theirs = [f"r{k}" for k in range(draw.randint(2, 4))]
        listed, seats = draw.choice([0.7, 0.85, 1]), draw.choice([[1], [1, 2], [0, 1, 1, 2, 2, 3]])
        market = SmallMarket(
            _lists(draw, ours, theirs, listed),
            _lists(draw, theirs, ours, listed),
            {r: draw.choice(seats) for r in theirs},
            {p: draw.choice([0, 1, 1, 2, 2, 3]) for p in ours} if draw.random() < 1 / 3 else None,
        )
        if len(market.pairs) <= most_pairs:
            count -= 1
            yield market


def _lists(draw, owners, others, listed):
    tied = draw.choice([0, 0.2, 0.5, 0.8])
    lists = {}
    for owner in owners:
        groups = []
        for other in draw.sample(others, len(others)):
            if draw.random() < listed:
                if not groups or draw.random() >= tied:
                    groups.append([])
                groups[-1].append(other)
        lists[owner] = [group if len(group) > 1 else group[0] for group in groups]
    return lists


def crowded(residents, seed=0):
    """Too large to enumerate: as many seats as residents, three choices each, and ties on both sides."""
    draw, names = random.Random(seed), [f"h{k}" for k in range(residents // 4)]

    def shuffled(items):  # with `random` alone, whose numbers every Python repeats
        return sorted(items, key=lambda item: draw.random())

    choices = {f"r{k}": shuffled(names)[:3] for k in range(residents)}
    applicants = {h: shuffled(r for r in choices if h in choices[r]) for h in names}
    return SmallMarket(
        {r: [row[:2], row[2]] for r, row in choices.items()},
        {h: [row[k : k + 2] for k in range(0, len(row), 2)] for h, row in applicants.items()},
        dict.fromkeys(names, 4),
    )
