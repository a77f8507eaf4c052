"""More correct solvers, written by a model: a class, ranks for partners, and a fuller use of the library."""
# ruff: noqa  # the habits are the point

import time
from collections import deque
from queue import Queue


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
