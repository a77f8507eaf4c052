"""More correct solvers, written by a model."""
# ruff: noqa  # the habits are the point

import heapq
from collections import defaultdict


def prefers(order, a, b):
    for x in order:
        if x == a:
            return True
        if x == b:
            return False
    return False


def couples_as_a_list_of_pairs(men, women):
    couples = []
    free = list(men)
    nxt = {m: 0 for m in men}
    while free:
        m = free.pop(0)
        w = men[m][nxt[m]]
        nxt[m] += 1
        cur = None
        for a, b in couples:
            if b == w:
                cur = a
        if cur is None:
            couples.append((m, w))
        elif women[w].index(m) < women[w].index(cur):
            couples.remove((cur, w))
            couples.append((m, w))
            free.append(cur)
        else:
            free.append(m)
    return couples


def heap_and_log(men, women):
    free = list(men)
    heapq.heapify(free)
    nxt = {m: 0 for m in men}
    h = {w: False for w in women}
    log = []
    while free:
        m = heapq.heappop(free)
        w = men[m][nxt[m]]
        nxt[m] += 1
        log.append(f"{m} asks {w}")
        if not h[w]:
            h.update({w: m})
        elif women[w].index(m) < women[w].index(h[w]):
            heapq.heappush(free, h[w])
            h.update({w: m})
        else:
            free = [*free, m]
    return dict(sorted(((m, w) for w, m in h.items())))


def until_all_are_engaged(men, women):
    n = len(men)
    h = [-1] * n
    nxt = [0] * n
    engaged = [False] * n
    while not all(engaged):
        m = next((i for i in range(n) if not engaged[i]))
        while nxt[m] < n and (not engaged[m]):
            w = men[m][nxt[m]]
            nxt[m] += 1
            if h[w] == -1 or prefers(women[w], m, h[w]):
                if h[w] != -1:
                    engaged[h[w]] = False
                h[w] = m
                engaged[m] = True
    res = [-1] * n
    for w in range(n):
        res[h[w]] = w
    return res


def each_woman_picks_from_her_offers(men, women):
    nxt = {m: 0 for m in men}
    h = {}
    free = set(men)
    while free:
        offers = defaultdict(list)
        for m in free:
            offers[men[m][nxt[m]]].append(m)
            nxt[m] += 1
        free = set()
        for w, suitors in offers.items():
            if w in h:
                suitors.append(h[w])
            best = min(suitors, key=women[w].index)
            h[w] = best
            for m in suitors:
                if m != best:
                    free.add(m)
    return {m: w for w, m in h.items()}


def three_nested_searches(men, women):
    wife = {m: None for m in men}
    asked = {m: [] for m in men}
    free = [m for m in men if wife[m] is None]
    while free:
        m = free[0]
        for w in men[m]:
            if w not in asked[m]:
                asked[m].append(w)
                cur = None
                for m2, w2 in wife.items():
                    if w2 == w:
                        cur = m2
                        break
                if cur is None:
                    wife[m] = w
                    break
                if women[w].index(m) < women[w].index(cur):
                    wife[m] = w
                    wife[cur] = None
                    break
        free = [m for m in men if wife[m] is None]
    return wife
