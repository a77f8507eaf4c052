"""Correct solvers that a model wrote without sight of the prover."""
# ruff: noqa  # the habits are the point

import copy
import logging
from collections import defaultdict, deque
from collections.abc import Mapping, Sequence
from typing import List

UNMATCHED = -1
logger = logging.getLogger(__name__)


def woman_prefers(women_pref, w, new, current):
    for man in women_pref[w]:
        if man == new:
            return True
        if man == current:
            return False
    return False


def finds_the_first_free_flag(men_pref, women_pref):
    n = len(men_pref)
    partner_of_woman = [-1 for _ in range(n)]
    man_is_engaged = [False] * n
    next_choice = [0] * n
    free_count = n

    while free_count > 0:
        m = 0
        while man_is_engaged[m]:
            m += 1
        w = men_pref[m][next_choice[m]]
        next_choice[m] += 1
        if partner_of_woman[w] == -1:
            partner_of_woman[w] = m
            man_is_engaged[m] = True
            free_count -= 1
        else:
            other = partner_of_woman[w]
            if woman_prefers(women_pref, w, m, other):
                partner_of_woman[w] = m
                man_is_engaged[m] = True
                man_is_engaged[other] = False
    return partner_of_woman


def typed_with_a_logger(
    mentees: Mapping[str, Sequence[str]], mentors: Mapping[str, Sequence[str]]
) -> dict[str, str]:
    """Return the mentee-optimal stable assignment."""
    if len(mentees) != len(mentors):
        raise ValueError("both sides must have the same size")
    rank = {mentor: {name: i for i, name in enumerate(order)} for mentor, order in mentors.items()}
    remaining = {name: iter(order) for name, order in mentees.items()}
    held: dict[str, str] = {}
    queue = deque(mentees)
    while queue:
        mentee = queue.popleft()
        mentor = next(remaining[mentee])
        incumbent = held.get(mentor)
        if incumbent is None:
            held[mentor] = mentee
        elif rank[mentor][mentee] < rank[mentor][incumbent]:
            logger.debug("%s replaces %s at %s", mentee, incumbent, mentor)
            held[mentor] = mentee
            queue.append(incumbent)
        else:
            queue.append(mentee)
    return {mentee: mentor for mentor, mentee in held.items()}


def removes_from_the_free(men_prefs, women_prefs):
    free_men = list(men_prefs.keys())
    engagements = {}
    proposals = {man: [] for man in men_prefs}

    while len(free_men) != 0:
        man = free_men[0]
        for woman in men_prefs[man]:
            if woman not in proposals[man]:
                proposals[man].append(woman)
                if woman not in engagements:
                    engagements[woman] = man
                    free_men.remove(man)
                    print(f"{man} and {woman} are now engaged")
                    break
                else:
                    current = engagements[woman]
                    if women_prefs[woman].index(man) < women_prefs[woman].index(current):
                        engagements[woman] = man
                        free_men.remove(man)
                        free_men.append(current)
                        print(f"{woman} leaves {current} for {man}")
                        break
    return engagements


def contest_entry(n, a, b):
    pos = [[0] * n for _ in range(n)]
    for j in range(n):
        for k in range(n):
            pos[j][b[j][k]] = k
    ptr = [0] * n
    mt = [-1] * n
    for i in range(n):
        u = i
        while u != -1:
            v = a[u][ptr[u]]
            ptr[u] += 1
            if mt[v] == -1 or pos[v][u] < pos[v][mt[v]]:
                mt[v], u = u, mt[v]
    ans = [0] * n
    for v, u in enumerate(mt):
        ans[u] = v
    return ans


def looks_for_none(hospitals, students):
    n = len(hospitals)
    hospital_match = [None] * n
    student_match = [None] * n
    offers = [0] * n

    while None in hospital_match:
        h = hospital_match.index(None)
        s = hospitals[h][offers[h]]
        offers[h] = offers[h] + 1
        old = student_match[s]
        if old is None:
            hospital_match[h] = s
            student_match[s] = h
        elif students[s].index(h) < students[s].index(old):
            hospital_match[old] = None
            hospital_match[h] = s
            student_match[s] = h

    return list(enumerate(hospital_match))


def sweeps_with_a_flag(boys, girls):
    fiancee = {b: None for b in boys}
    fiance = {g: None for g in girls}
    tried = dict.fromkeys(boys, 0)
    changed = True
    while changed:
        changed = False
        for boy in boys:
            if fiancee[boy] is not None:
                continue
            changed = True
            girl = boys[boy][tried[boy]]
            tried[boy] += 1
            rival = fiance[girl]
            if rival is None or girls[girl].index(boy) < girls[girl].index(rival):
                if rival is not None:
                    fiancee[rival] = None
                fiance[girl] = boy
                fiancee[boy] = girl
    return fiancee


def engages_in_a_closure(suitors, reviewers):
    todo = copy.deepcopy(suitors)
    single = set(suitors)
    matches = {}

    def likes_more(reviewer, a, b):
        order = reviewers[reviewer]
        return order.index(a) < order.index(b)

    def engage(suitor, reviewer):
        matches[reviewer] = suitor
        single.discard(suitor)

    while single:
        suitor = next(iter(single))
        reviewer = todo[suitor].pop(0)
        if reviewer not in matches:
            engage(suitor, reviewer)
        elif likes_more(reviewer, suitor, matches[reviewer]):
            single.add(matches[reviewer])
            engage(suitor, reviewer)
    return sorted((s, r) for r, s in matches.items())


def keeps_the_min_of_two(proposers, acceptors):
    count = defaultdict(int)
    holder = {}
    waiting = [p for p in proposers]
    while waiting:
        p = waiting.pop()
        a = proposers[p][count[p]]
        count[p] += 1
        if a in holder:
            winner = min(p, holder[a], key=acceptors[a].index)
            loser = p if winner != p else holder[a]
            holder[a] = winner
            waiting.append(loser)
        else:
            holder[a] = p
    return dict(zip(holder.values(), holder.keys()))


def invert(row: List[int]) -> List[int]:
    inverse = [0] * len(row)
    for position, person in enumerate(row):
        inverse[person] = position
    return inverse


def pops_reversed_rows(men: List[List[int]], women: List[List[int]]) -> List[int]:
    n = len(men)
    ranking = [invert(row) for row in women]
    options = [row[::-1] for row in men]
    husband = [None] * n
    bachelors = list(range(n - 1, -1, -1))
    while bachelors:
        m = bachelors[-1]
        w = options[m].pop()
        h = husband[w]
        if h is None:
            husband[w] = bachelors.pop()
        elif ranking[w][m] < ranking[w][h]:
            husband[w] = m
            bachelors[-1] = h
    return [husband.index(m) for m in range(n)]


def find_free_man(men, wife):
    for m in men:
        if m not in wife:
            return m
    return None


def next_not_yet_asked(men, women):
    wife = {}
    husband = {}
    asked = {m: set() for m in men}
    rounds = 0
    while True:
        m = find_free_man(men, wife)
        if m is None:
            break
        rounds += 1
        w = next(x for x in men[m] if x not in asked[m])
        asked[m].add(w)
        if w in husband:
            m2 = husband[w]
            if women[w].index(m2) < women[w].index(m):
                continue
            del wife[m2]
        wife[m] = w
        husband[w] = m
    print("Finished after", rounds, "proposals")
    return wife


def rounds_of_the_rejected(applicants, schools):
    """In each round every rejected applicant applies to the next school."""
    step = {a: 0 for a in applicants}
    held = {}
    rejected = list(applicants)
    while rejected:
        still_rejected = []
        for a in rejected:
            s = applicants[a][step[a]]
            step[a] += 1
            if s not in held:
                held[s] = a
            elif schools[s].index(a) < schools[s].index(held[s]):
                still_rejected.append(held[s])
                held[s] = a
            else:
                still_rejected.append(a)
        rejected = still_rejected
    result = {}
    for s, a in held.items():
        result[a] = s
    return result


def while_any_is_unfilled(employer_prefs, worker_prefs):
    n = len(employer_prefs)
    assert len(worker_prefs) == n, "need as many workers as employers"
    worker_rank = []
    for prefs in worker_prefs:
        worker_rank.append({e: r for r, e in enumerate(prefs)})

    job = [UNMATCHED] * n
    hire = [UNMATCHED] * n
    nxt = [0 for i in range(n)]
    while any(w == UNMATCHED for w in hire):
        unfilled = [e for e in range(n) if hire[e] == UNMATCHED]
        e = unfilled[0]
        while hire[e] == UNMATCHED:
            w = employer_prefs[e][nxt[e]]
            nxt[e] += 1
            boss = job[w]
            if boss == UNMATCHED or worker_rank[w][e] < worker_rank[w][boss]:
                if boss != UNMATCHED:
                    hire[boss] = UNMATCHED
                job[w], hire[e] = e, w
    return hire
