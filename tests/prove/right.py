"""Correct solvers in different styles, written by a model."""
# ruff: noqa  # the habits are the point

import copy
from collections import defaultdict, deque

NOBODY = -1


def textbook(men, women):
    husband, asked, free = {}, dict.fromkeys(men, 0), list(men)
    while free:
        m = free.pop()
        w = men[m][asked[m]]
        asked[m] += 1
        if w not in husband:
            husband[w] = m
        elif women[w].index(m) < women[w].index(husband[w]):
            free.append(husband[w])
            husband[w] = m
        else:
            free.append(m)
    return {m: w for w, m in husband.items()}


def typed_with_ranks(men: dict[str, list[str]], women: dict[str, list[str]]) -> dict[str, str]:
    """A deque, a table of ranks, and the checks of a careful engineer."""
    if len(men) != len(women):
        raise ValueError("The sides must be of one size.")
    rank = {w: {m: i for i, m in enumerate(row)} for w, row in women.items()}
    free = deque(men.keys())
    next_choice = dict.fromkeys(men, 0)
    engaged: dict[str, str] = {}
    while free:
        man = free.popleft()
        if next_choice[man] >= len(men[man]):
            continue
        woman = men[man][next_choice[man]]
        next_choice[man] += 1
        current: str | None = engaged.get(woman)
        if current is None:
            engaged[woman] = man
        elif rank[woman][man] < rank[woman][current]:
            engaged[woman] = man
            free.append(current)
        else:
            free.append(man)
    return {man: woman for woman, man in engaged.items()}


def arrays(men, women):
    n = len(men)
    rank = [[0] * n for _ in range(n)]
    for w in range(n):
        for i in range(n):
            rank[w][women[w][i]] = i
    wife, husband, following = [NOBODY] * n, [NOBODY] * n, [0] * n
    stack = list(range(n - 1, -1, -1))
    while len(stack) > 0:
        m = stack[-1]
        w = men[m][following[m]]
        following[m] = following[m] + 1
        if husband[w] == NOBODY:
            stack.pop()
            wife[m], husband[w] = w, m
        elif rank[w][m] < rank[w][husband[w]]:
            stack[-1] = husband[w]
            wife[husband[w]] = NOBODY
            wife[m], husband[w] = w, m
    return wife


def eats_deep_copies(men, women):
    waiting = list(men.keys())[:]
    engaged = {}
    his, hers = copy.deepcopy(men), copy.deepcopy(women)
    while waiting:
        suitor = waiting.pop(0)
        left = his[suitor]
        woman = left.pop(0)
        fiance = engaged.get(woman)
        if not fiance:
            engaged[woman] = suitor
            print("  %s and %s" % (suitor, woman))
        else:
            order = hers[woman]
            if order.index(fiance) > order.index(suitor):
                engaged[woman] = suitor
                print(f"  {woman} leaves {fiance} for {suitor}")
                if his[fiance]:
                    waiting.append(fiance)
            elif left:
                waiting.append(suitor)
    return engaged


def likes_current_more(women, w, m, current, n):
    for i in range(n):
        if women[w][i] == current:
            return True
        if women[w][i] == m:
            return False


def counts_the_free(men, women):
    n = len(men)
    partner = [-1 for i in range(n)]
    taken = [False for i in range(n)]
    free_count = n
    while free_count > 0:
        m = 0
        while m < n:
            if taken[m] == False:
                break
            m += 1
        i = 0
        while i < n and taken[m] == False:
            w = men[m][i]
            if partner[w] == -1:
                partner[w] = m
                taken[m] = True
                free_count -= 1
            else:
                current = partner[w]
                if likes_current_more(women, w, m, current, n) == False:
                    partner[w] = m
                    taken[m] = True
                    taken[current] = False
            i += 1
    return partner


def chain_of_refusals(men, women):
    husband, tried = [None] * len(men), [0] * len(men)
    for first in range(len(men)):
        m = first
        while m is not None:
            w = men[m][tried[m]]
            tried[m] += 1
            if husband[w] is None or women[w].index(m) < women[w].index(husband[w]):
                husband[w], m = m, husband[w]
    return husband


def sets_of_proposals(men, women):
    free = set(men)
    proposed = {m: set() for m in men}
    partner = dict.fromkeys(women)
    while free:
        m = free.pop()
        w = next(w for w in men[m] if w not in proposed[m])
        proposed[m].add(w)
        rival = partner[w]
        if rival is None:
            partner[w] = m
            continue
        if women[w].index(m) < women[w].index(rival):
            partner[w] = m
            free.add(rival)
        else:
            free.add(m)
    return [(m, w) for w, m in partner.items()]


def restarts_from_the_top(men, women):
    free, couples = list(men), {}
    while free:
        man = free[0]
        for woman in men[man]:
            if woman not in couples:
                couples[woman] = man
                free.remove(man)
                break
            rival = couples[woman]
            if women[woman].index(man) < women[woman].index(rival):
                couples[woman] = man
                free.remove(man)
                free.append(rival)
                break
    return couples


def sweeps_until_nobody_is_single(men, women):
    n = len(men)
    wife, husband, asked = [None] * n, [None] * n, [0] * n
    while None in wife:
        for m in range(n):
            if wife[m] is not None:
                continue
            w = men[m][asked[m]]
            asked[m] += 1
            rival = husband[w]
            if rival is None or women[w].index(m) < women[w].index(rival):
                if rival is not None:
                    wife[rival] = None
                wife[m] = w
                husband[w] = m
    return wife


def wives_only(men, women):
    wife, asked = [None] * len(men), [0] * len(men)
    while None in wife:
        man = wife.index(None)
        woman = men[man][asked[man]]
        asked[man] += 1
        if woman in wife:
            rival = wife.index(woman)
            if women[woman].index(rival) < women[woman].index(man):
                continue
            wife[rival] = None
        wife[man] = woman
    return wife


def rounds(men, women):
    place = defaultdict(int)
    holder = {}
    unmatched = sorted(men)
    while unmatched:
        refused = []
        for m in unmatched:
            w = men[m][place[m]]
            place[m] += 1
            if w in holder:
                keep, drop = sorted([m, holder[w]], key=women[w].index)
                refused.append(drop)
                holder[w] = keep
            else:
                holder[w] = m
        unmatched = refused
    return holder


def until_nothing_changes(men, women):
    wife = dict.fromkeys(men)
    husband = dict.fromkeys(women)
    left = {m: list(row) for m, row in men.items()}
    changed = True
    while changed:
        changed = False
        for m in men:
            if wife[m] is None and left[m]:
                changed = True
                w = left[m].pop(0)
                h = husband[w]
                if h is None:
                    wife[m], husband[w] = w, m
                elif women[w].index(m) < women[w].index(h):
                    wife[h] = None
                    wife[m], husband[w] = w, m
    return wife


def closures(men, women):
    matches, fiances, cursor = {}, {}, {}
    for man in men:
        cursor[man] = 0

    def prefers(woman, new, old):
        ranking = women[woman]
        return ranking.index(new) < ranking.index(old)

    def engage(man, woman):
        matches[man] = woman
        fiances[woman] = man

    while len(matches) < len(men):
        man = next(m for m in men if m not in matches)
        woman = men[man][cursor[man]]
        cursor[man] += 1
        if woman not in fiances:
            engage(man, woman)
        elif prefers(woman, man, fiances[woman]):
            del matches[fiances[woman]]
            engage(man, woman)
    return matches


def from_one(n, men, women):
    husband, asked = [0] * (n + 1), [0] * (n + 1)
    free = list(range(1, n + 1))
    while free:
        m = free.pop()
        w = men[m - 1][asked[m]]
        asked[m] += 1
        if not husband[w]:
            husband[w] = m
        elif women[w - 1].index(m) < women[w - 1].index(husband[w]):
            free.append(husband[w])
            husband[w] = m
        else:
            free.append(m)
    return husband


def both_ways(men, women):
    partner, singles = {}, [m for m in men]
    remaining = {m: men[m][::-1] for m in men}
    while singles != []:
        m = singles.pop(0)
        w = remaining[m].pop()
        if w in partner:
            rival = partner[w]
            if women[w].index(rival) < women[w].index(m):
                singles.insert(0, m)
                continue
            partner.pop(rival)
            singles.append(rival)
        partner[w] = m
        partner[m] = w
    return partner
