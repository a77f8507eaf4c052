"""Correct solvers that keep their books in other containers, written by a model."""
# ruff: noqa  # the habits are the point

import random
from collections import defaultdict, deque


def iterators(men, women):
    offers = {m: iter(row) for m, row in men.items()}
    rank = {}
    for w in women:
        rank[w] = {}
        for i, m in enumerate(women[w]):
            rank[w][m] = i
    held, queue = {}, deque(men)
    while queue:
        m = queue.popleft()
        for_now = next(offers[m])
        rival = held.setdefault(for_now, m)
        if rival != m:
            winner = min(m, rival, key=rank[for_now].get)
            held[for_now] = winner
            queue.append(rival if winner == m else m)
    return sorted((m, w) for w, m in held.items())


def inner_while(men, women):
    size = len(men)
    ranking = []
    for row in women:
        places = [None] * size
        for place, man in enumerate(row):
            places[man] = place
        ranking.append(places)
    free, pointer, match = deque(range(size)), [0] * size, [-1] * size
    while free:
        man = free.popleft()
        while pointer[man] < size:
            woman = men[man][pointer[man]]
            pointer[man] += 1
            if match[woman] < 0:
                match[woman] = man
                break
            if ranking[woman][man] < ranking[woman][match[woman]]:
                free.append(match[woman])
                match[woman] = man
                break
    result = [0] * size
    for woman, man in enumerate(match):
        result[man] = woman
    return result


def moves_on_when_refused(men, women):
    at = dict.fromkeys(men, 0)
    holder, todo = {}, list(men)
    random.shuffle(todo)
    while todo:
        m = todo.pop(random.randrange(len(todo)))
        w = men[m][at[m]]
        loser = None
        if w not in holder:
            holder[w] = m
        elif women[w].index(m) < women[w].index(holder[w]):
            loser, holder[w] = holder[w], m
        else:
            loser = m
        if loser is not None:
            at[loser] += 1
            todo += [loser]
    return {m: men[m][at[m]] for m in men}


def set_of_pairs(men, women):
    asked, partner_of, free = set(), {}, list(men)
    while free:
        m = free.pop(0)
        for w in men[m]:
            if (m, w) in asked:
                continue
            asked.add((m, w))
            if w not in partner_of:
                partner_of[w] = m
                break
            elif women[w].index(m) < women[w].index(partner_of[w]):
                free.append(partner_of[w])
                partner_of[w] = m
                break
    return list(partner_of.items())


def matrix_of_proposals(men, women):
    n = len(men)
    proposed = [[False] * n for _ in range(n)]
    wife, husband = [-1] * n, [-1] * n
    while any(w == -1 for w in wife):
        m = wife.index(-1)
        w = None
        for candidate in men[m]:
            if not proposed[m][candidate]:
                w = candidate
                break
        proposed[m][w] = True
        if husband[w] == -1:
            wife[m], husband[w] = w, m
        elif women[w].index(m) < women[w].index(husband[w]):
            wife[husband[w]] = -1
            wife[m], husband[w] = w, m
    return [(m, wife[m]) for m in range(n)]


def slices(men, women):
    left = {m: men[m][:] for m in men}
    free, engaged = list(men), {}
    while len(free) != 0:
        m, free = free[0], free[1:]
        w = left[m][0]
        left[m] = left[m][1:]
        if w not in engaged:
            engaged[w] = m
        elif women[w].index(m) < women[w].index(engaged[w]):
            free = free + [engaged[w]]
            engaged[w] = m
        else:
            free = [m] + free
    return dict((m, w) for w, m in engaged.items())


def first_single(wife):
    for man, woman in wife.items():
        if woman == "":
            return man
    return None


def helper_finds_a_single(men, women):
    wife, husband, count = dict.fromkeys(men, ""), dict.fromkeys(women, ""), {}
    proposals = 0
    while True:
        man = first_single(wife)
        if man is None:
            return wife
        woman = men[man][count.get(man, 0)]
        count[man] = count.get(man, 0) + 1
        proposals += 1
        print("Proposal", proposals, "from " + man)
        rival = husband[woman]
        if rival == "" or women[woman].index(man) < women[woman].index(rival):
            if rival:
                wife[rival] = ""
            wife[man], husband[woman] = woman, man


def lists_the_singles_afresh(men, women):
    couples, left = {}, {m: deque(row) for m, row in men.items()}
    while singles := [m for m in men if m not in couples.values()]:
        m = singles[0]
        w = left[m].popleft()
        if w not in couples or women[w].index(m) < women[w].index(couples[w]):
            couples[w] = m
    return {(m, w) for w, m in couples.items()}


def changes_the_list_it_loops_over(men, women):
    free, tentative = [], {}
    for man in men.keys():
        free.append(man)
    while len(free) > 0:
        for man in free:
            for woman in men[man]:
                if woman not in tentative:
                    tentative[woman] = man
                    free.remove(man)
                    break
                if women[woman].index(man) < women[woman].index(tentative[woman]):
                    free.remove(man)
                    free.append(tentative[woman])
                    tentative[woman] = man
                    break
    return tentative


def scans_for_both_ranks(men, women):
    n = len(men)
    husband, asked, engaged, couples = [-1] * n, [0] * n, [False] * n, 0
    while couples < n:
        m = engaged.index(False)
        w = men[m][asked[m]]
        asked[m] += 1
        if husband[w] == -1:
            husband[w], engaged[m] = m, True
            couples += 1
        else:
            new = old = 0
            for i in range(n):
                if women[w][i] == m:
                    new = i
                if women[w][i] == husband[w]:
                    old = i
            if new < old:
                engaged[husband[w]] = False
                husband[w], engaged[m] = m, True
    return [husband.index(m) for m in range(n)]


def eats_its_input(men, women):
    free, engaged = set(men.keys()), dict()
    while free:
        man = next(iter(free))
        woman = men[man][0]
        men[man].remove(woman)
        if woman not in engaged:
            engaged[woman] = man
            free.discard(man)
        elif women[woman].index(man) < women[woman].index(engaged[woman]):
            free.remove(man)
            free.add(engaged[woman])
            engaged[woman] = man
    return engaged


def states_invariant_p(men, women):
    n = len(men)
    husband, asked, free = {}, [0] * n, list(range(n))
    while free:
        assert all(asked[m] < n for m in free)
        m = free.pop()
        w = men[m][asked[m]]
        asked[m] += 1
        if w in husband and women[w].index(husband[w]) < women[w].index(m):
            free.append(m)
            continue
        if w in husband:
            free.append(husband[w])
        husband[w] = m
    assert len(husband) == n
    return husband


def pairs_as_keys(men, women):
    rank = {(w, m): i for w in women for i, m in enumerate(women[w])}
    free, turn, fiance = list(men), defaultdict(lambda: 0), {}
    while free:
        m = free.pop()
        w = men[m][turn[m]]
        turn[m] += 1
        if w in fiance:
            m, loser = (m, fiance[w]) if rank[w, m] < rank[w, fiance[w]] else (fiance[w], m)
            free.append(loser)
        fiance[w] = m
    return fiance


def names_and_tables(men, women, his_list, her_list):
    wife, husband = dict.fromkeys(men), dict.fromkeys(women)
    asked = {m: [] for m in men}
    while any(wife[m] is None for m in men):
        m = [m for m in men if wife[m] is None][0]
        w = [w for w in his_list[m] if w not in asked[m]][0]
        asked[m].append(w)
        if husband[w] is None:
            wife[m], husband[w] = w, m
        elif her_list[w].index(m) < her_list[w].index(husband[w]):
            wife[husband[w]] = None
            wife[m], husband[w] = w, m
    return wife


def one_table(prefer):
    n = len(prefer) // 2
    partner, asked, free = [-1] * n, [0] * n, list(range(n))
    while free:
        m = free.pop()
        w = prefer[m][asked[m]]
        asked[m] += 1
        rival = partner[w - n]
        if rival == -1:
            partner[w - n] = m
        elif prefer[w].index(m) < prefer[w].index(rival):
            partner[w - n] = m
            free.append(rival)
        else:
            free.append(m)
    return partner
