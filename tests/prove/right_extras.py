"""More correct solvers, written by a model: a class, ranks for partners, and a fuller use of the library."""
# ruff: noqa  # the habits are the point

import sys
import time
from collections import deque
from queue import Queue
from typing import Dict, List, Optional


def timed_and_padded(men, women):
    start = time.time()
    free = list(men)
    nxt = {m: 0 for m in men}
    h = {}
    step = 0
    while free:
        m = free.pop(0)
        w = men[m][nxt[m]]
        nxt[m] += 1
        step += 1
        print(f"{step:3d}. {m:<10} proposes to {w}")
        print("step %d: %s" % (step, m))
        print("{0} asks {1}".format(m, w))
        if w not in h:
            h[w] = m
        elif women[w].index(m) < women[w].index(h[w]):
            print("%s is dumped" % h[w])
            free.append(h[w])
            h[w] = m
        else:
            free.append(m)
    print(f"took {time.time() - start:.3f} s")
    return h


def uses_a_queue(men, women):
    n = len(men)
    q = Queue()
    for i in range(n):
        q.put(i)
    nxt = [0] * n
    h = [-1] * n
    while not q.empty():
        m = q.get()
        w = men[m][nxt[m]]
        nxt[m] += 1
        if h[w] == -1:
            h[w] = m
        elif women[w].index(m) < women[w].index(h[w]):
            q.put(h[w])
            h[w] = m
        else:
            q.put(m)
    return h


def filters_the_singles(men, women):
    left = {m: deque(p) for m, p in men.items()}
    h = {}
    while True:
        free = list(filter(lambda m: m not in h.values(), men))
        if free == []:
            return h
        m = free[0]
        w = left[m].popleft()
        if w not in h or women[w].index(m) < women[w].index(h[w]):
            h[w] = m


def subtracts_one(n, men, women):
    wife = [0] * n
    h = [0] * n
    nxt = [0] * n
    while 0 in wife:
        m = wife.index(0) + 1
        w = men[m - 1][nxt[m - 1]]
        nxt[m - 1] += 1
        c = h[w - 1]
        if c == 0 or women[w - 1].index(m) < women[w - 1].index(c):
            if c:
                wife[c - 1] = 0
            wife[m - 1] = w
            h[w - 1] = m
    return wife


def keeps_her_best_rank(men, women):
    n = len(men)
    nxt = [0] * n
    h = [None] * n
    best = [n] * n
    free = list(range(n))
    while len(free):
        m = free.pop()
        w = men[m][nxt[m]]
        nxt[m] += 1
        r = women[w].index(m)
        if r < best[w]:
            if h[w] is not None:
                free.append(h[w])
            h[w], best[w] = (m, r)
        else:
            free.append(m)
    return h


def keeps_only_ranks(men, women):
    n = len(men)
    nxt = [0] * n
    best = [n] * n
    free = list(range(n))
    while free:
        m = free.pop()
        w = men[m][nxt[m]]
        nxt[m] += 1
        r = women[w].index(m)
        if r < best[w]:
            if best[w] < n:
                free.append(women[w][best[w]])
            best[w] = r
        else:
            free.append(m)
    return [women[w][best[w]] for w in range(n)]


def one_table_and_a_count(table):
    n = len(table) // 2
    holds, settled, singles = [-1] * n, [False] * n, n
    while singles > 0:
        suitor, place = settled.index(False), 0
        while place < n and not settled[suitor]:
            her = table[suitor][place]
            rival = holds[her - n]
            if rival == -1:
                holds[her - n], settled[suitor] = suitor, True
                singles -= 1
            elif table[her].index(suitor) < table[her].index(rival):
                holds[her - n], settled[suitor], settled[rival] = suitor, True, False
            place += 1
    return holds


def moves_a_head(men, women):
    n = len(men)
    q = list(range(n))
    head = 0
    h = [-1] * n
    nxt = [0] * n
    while head < len(q):
        m = q[head]
        head += 1
        w = men[m][nxt[m]]
        nxt[m] += 1
        if h[w] < 0:
            h[w] = m
        elif women[w].index(m) < women[w].index(h[w]):
            q.append(h[w])
            h[w] = m
        else:
            q.append(m)
    return h


def loops_over_a_growing_queue(men, women):
    n = len(men)
    q = list(range(n))
    h = [-1] * n
    nxt = [0] * n
    for m in q:
        w = men[m][nxt[m]]
        nxt[m] += 1
        if h[w] < 0:
            h[w] = m
        elif women[w].index(m) < women[w].index(h[w]):
            q.append(h[w])
            h[w] = m
        else:
            q.append(m)
    return h


def pads_with_a_row(n, men, women):
    rank = [[0] * (n + 1) for _ in range(n + 1)]
    for w in range(1, n + 1):
        for i, m in enumerate(women[w - 1]):
            rank[w][m] = i
    h = [0] * (n + 1)
    nxt = [0] * (n + 1)
    free = list(range(1, n + 1))
    while free:
        m = free.pop()
        w = men[m - 1][nxt[m]]
        nxt[m] += 1
        if not h[w]:
            h[w] = m
        elif rank[w][m] < rank[w][h[w]]:
            free.append(h[w])
            h[w] = m
        else:
            free.append(m)
    return [(h[w], w) for w in range(1, n + 1)]


def quiet_by_default(men, women, verbose=False):
    h = {}
    free = list(men)
    nxt = dict.fromkeys(men, 0)
    day = 1
    while free:
        m = free.pop()
        w = men[m][nxt[m]]
        nxt[m] += 1
        if verbose:
            print("-" * 20, file=sys.stderr)
            print(*free, sep=", ")
            print(m.upper(), w.title())
        if w not in h or women[w].index(m) < women[w].index(h[w]):
            m, h[w] = (h.get(w), m)
        if m:
            free.append(m)
    return h


def has_an_optional_log(
    men: Dict[str, List[str]], women: Dict[str, List[str]], log: Optional[list] = None
) -> Dict[str, str]:
    for name, prefs in men.items():
        if sorted(prefs) != sorted(women):
            raise ValueError(f"{name!r} must rank everyone")
    h = {}
    free = list(men)
    nxt = dict.fromkeys(men, 0)
    while free:
        m = free.pop()
        w = men[m][nxt[m]]
        nxt[m] += 1
        if log is not None:
            log.append((m, w))
        if w not in h or women[w].index(m) < women[w].index(h[w]):
            m, h[w] = (h.get(w), m)
        if m:
            free.append(m)
    return {m: w for w, m in sorted(h.items(), key=lambda kv: kv[1])}


def lists_the_singles_twice(men, women):
    wife, husband = {}, {}

    def singles():
        return [m for m in men if m not in wife]

    while singles():
        m = singles()[0]
        for w in men[m]:
            if w not in husband or women[w].index(m) < women[w].index(husband[w]):
                if w in husband:
                    del wife[husband[w]]
                wife[m], husband[w] = w, m
                break
    return wife


class Matcher:
    def __init__(self, men, women):
        self.men, self.women = (men, women)
        self.husband: dict[str, str] = {}
        self.free = list(men)
        self.asked = {m: 0 for m in men}
        self.count = 0

    def _prefers(self, w, m):
        order = self.women[w]
        return order.index(m) < order.index(self.husband[w])

    def propose(self, m):
        w = self.men[m][self.asked[m]]
        self.asked[m] += 1
        self.count += 1
        if w not in self.husband:
            self.husband[w] = m
        elif self._prefers(w, m):
            self.free.append(self.husband[w])
            self.husband[w] = m
        else:
            self.free.append(m)

    def run(self):
        while self.free:
            self.propose(self.free.pop(0))
