"""More correct solvers, written by a model."""
# ruff: noqa  # the habits are the point

import heapq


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
