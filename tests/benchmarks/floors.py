"""Bare Python loops with rank tables and no contracts: what one would write without a library."""

from heapq import heappush, heappushpop


def marriage(men, women):
    n = len(men)
    everyone = set(range(n))
    if any(len(row) != n or set(row) != everyone for row in (*men, *women)):
        raise ValueError("a list is not a permutation")
    ranks = [[0] * n for _ in women]
    for rank, row in zip(ranks, women, strict=True):
        for position, m in enumerate(row):
            rank[m] = position
    asked, husband = [0] * n, [-1] * n
    for m in range(n):
        while m != -1:
            w = men[m][asked[m]]
            asked[m] += 1
            rival = husband[w]
            if rival == -1 or ranks[w][m] < ranks[w][rival]:
                husband[w], m = m, rival
    return {m: w for w, m in enumerate(husband)}


def residents_propose(residents, hospitals, capacities):
    ranks = {h: {r: k for k, r in enumerate(row)} for h, row in hospitals.items()}
    left = {r: iter(row) for r, row in residents.items()}
    held = {h: [] for h in hospitals}
    for r in residents:
        while (h := next(left[r], None)) is not None:
            if (rank := ranks[h].get(r)) is None:
                continue
            if len(held[h]) < capacities[h]:
                heappush(held[h], -rank)
                break
            r = hospitals[h][-heappushpop(held[h], -rank)]
    return dict.fromkeys(residents) | {hospitals[h][-k]: h for h, heap in held.items() for k in heap}


def hospitals_propose(residents, hospitals, capacities):
    ranks = {r: {h: k for k, h in enumerate(row)} for r, row in residents.items()}
    left = {h: iter(row) for h, row in hospitals.items()}
    seats, placed, waiting = dict(capacities), dict.fromkeys(residents), list(hospitals)
    while waiting:
        h = waiting.pop()
        while seats[h] and (r := next(left[h], None)) is not None:
            rank, rival = ranks[r], placed[r]
            if h in rank and (rival is None or rank[h] < rank[rival]):
                placed[r] = h
                seats[h] -= 1
                if rival is not None:
                    seats[rival] += 1
                    waiting.append(rival)
    return placed
