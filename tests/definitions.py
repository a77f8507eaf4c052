"""Validity and blocking for sets of pairs, by brute force from a market's public lists.

It covers ties, places, projects and roommates, and shares no code with the package.
"""

from itertools import combinations
from math import inf

from stablematch import Roommates
from tests.enumeration import rank


class Definitions:
    """A matching is a list of (proposer, receiver or project) pairs; a couple of roommates comes once."""

    def __init__(self, market):
        self.is_pool = isinstance(market, Roommates)
        self.proposers = market.people if self.is_pool else market.proposers
        self.receivers = market.people if self.is_pool else market.receivers
        self.limits = dict.fromkeys(self.receivers, 1) if self.is_pool else market.capacities
        self.places = getattr(market, "places", None) or dict.fromkeys(self.proposers, 1)
        self.has_projects = getattr(market, "projects", None) is not None
        offers = {r: {"receiver": r, "capacity": seats} for r, seats in self.limits.items()}
        self.offers = market.projects if self.has_projects else offers
        order = list(self.proposers)
        self.acceptable = [
            (p, x)
            for p in self.proposers
            for x in self.offers
            if max(self.given(p, x), self.got(p, x)) < inf
            and not (self.is_pool and order.index(x) < order.index(p))
        ]

    def given(self, p, x):
        return rank(self.proposers[p], x)

    def got(self, p, x):
        return rank(self.receivers[self.offers[x]["receiver"]], p)

    def _ends(self, pairs):
        return [*pairs, *((x, p) for p, x in pairs)] if self.is_pool else list(pairs)

    def is_valid(self, pairs):
        ends = self._ends(pairs)
        supervisors = [self.offers[x]["receiver"] for _, x in ends]
        return (
            len(set(ends)) == len(ends)
            and all(max(self.given(p, x), self.got(p, x)) < inf for p, x in ends)
            and all([q for q, _ in ends].count(p) <= self.places[p] for p in self.proposers)
            and all([y for _, y in ends].count(x) <= self.offers[x]["capacity"] for x in self.offers)
            and all(supervisors.count(r) <= self.limits[r] for r in self.receivers)
        )

    def blocking(self, pairs, stability="weak"):
        ends, found = self._ends(pairs), []
        for p, x in self.acceptable:
            he = _gain(self.given(p, x), [self.given(q, y) for q, y in ends if q == p], self.places[p])
            it = self._gain_of_offer(p, x, ends)
            least = {"weak": 2, "strong": 1, "super": 0}[stability]
            if (p, x) not in ends and min(he, it) >= 0 and he + it >= least:
                found.append((p, x))
        return found

    def _gain_of_offer(self, p, x, ends):
        members = [self.got(q, y) for q, y in ends if y == x]
        r, seats = self.offers[x]["receiver"], self.offers[x]["capacity"]
        if not self.has_projects or len(members) >= seats:
            return _gain(self.got(p, x), members, seats)
        students = {q: self.got(q, y) for q, y in ends if self.offers[y]["receiver"] == r}
        return 1 if p in students else _gain(self.got(p, x), list(students.values()), self.limits[r])

    def all_valid(self):
        valid = [[]]
        for pair in self.acceptable:
            valid += [[*pairs, pair] for pairs in valid if self.is_valid([*pairs, pair])]
        return valid

    def all_stable(self, stability="weak"):
        return [set(pairs) for pairs in self.all_valid() if not self.blocking(pairs, stability)]

    def small_sets_of_pairs(self, most=2):
        """Acceptable or not."""
        every = [(p, x) for p in self.proposers for x in self.offers]
        return [list(pairs) for size in range(most + 1) for pairs in combinations(every, size)]


def _gain(newcomer, held, quota):
    """1 for a gain, 0 for indifference, -1 for a loss."""
    worst = inf if len(held) < quota else max(held, default=0)
    return (newcomer < worst) - (newcomer > worst)
