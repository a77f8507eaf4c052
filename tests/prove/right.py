"""Correct solvers in different styles, written by a model. `CALLING` says how each is called."""

import copy
import random
from collections import defaultdict, deque
from typing import Optional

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
    next_choice = {m: 0 for m in men}
    engaged: dict[str, str] = {}
    while free:
        man = free.popleft()
        if next_choice[man] >= len(men[man]):
            continue
        woman = men[man][next_choice[man]]
        next_choice[man] += 1
        current: Optional[str] = engaged.get(woman)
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
    partner = {w: None for w in women}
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
    wife = {m: None for m in men}
    husband = {w: None for w in women}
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
    at = {m: 0 for m in men}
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
        if woman not in engaged.keys():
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
    wife, husband = {m: None for m in men}, {w: None for w in women}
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
