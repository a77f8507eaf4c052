"""Correct programs in different styles."""

import heapq
import random
from collections import defaultdict, deque
from itertools import permutations


def queue_of_names(men, women):
    free, asked, fiance = deque(men), dict.fromkeys(men, 0), {}
    while free:
        man = free.popleft()
        woman = men[man][asked[man]]
        asked[man] += 1
        if woman in fiance:
            man, loser = sorted([man, fiance[woman]], key=women[woman].index)
            free.append(loser)
        fiance[woman] = man
    return fiance


def eats_its_input_and_chats(men, women):
    couples = {}
    while singles := [man for man in men if man not in couples.values()]:
        woman = men[singles[0]].pop(0)
        print(singles[0], "asks", woman)
        if singles[0] in women[woman]:
            del women[woman][women[woman].index(singles[0]) + 1 :]
            couples[woman] = singles[0]
    return {(man, woman) for woman, man in couples.items()}


def rounds_both_ways(men, women):
    refused = dict.fromkeys(men, 0)
    while True:
        suitors = defaultdict(list)
        for man in men:
            suitors[men[man][refused[man]]].append(man)
        if len(suitors) == len(men):
            return {a: b for woman, (man,) in suitors.items() for a, b in ((man, woman), (woman, man))}
        for woman, crowd in suitors.items():
            for man in sorted(crowd, key=women[woman].index)[1:]:
                refused[man] += 1


def from_zero(men, women):
    rank = [{man: place for place, man in enumerate(row)} for row in women]
    husband, offers = [-1] * len(men), [iter(row) for row in men]
    for man in range(len(men)):
        while man != -1:
            woman = next(offers[man])
            if husband[woman] == -1 or rank[woman][man] < rank[woman][husband[woman]]:
                husband[woman], man = man, husband[woman]
    return husband


def from_one_with_n(n, men, women):
    """Given ids from 0, it indexes with -1 and still gets a market without conflicts right."""
    wife, asked = [None] * n, [0] * n
    while None in wife:
        man = wife.index(None)
        woman = men[man][asked[man]]
        asked[man] += 1
        if woman in wife:
            rival = wife.index(woman)
            if women[woman - 1].index(rival + 1) < women[woman - 1].index(man + 1):
                continue
            wife[rival] = None
        wife[man] = woman
    return wife


def numpy_ranks(his_rank, her_rank):
    import numpy as np

    husband = from_zero(np.argsort(his_rank).tolist(), np.argsort(her_rank).tolist())
    return np.argsort(husband)


def ranks_counted_from_one(his_rank, her_rank):
    men, women = ([[row.index(k + 1) for k in range(len(row))] for row in t] for t in (his_rank, her_rank))
    return zip(from_zero(men, women), range(len(men)), strict=True)


def women_first(women, men):
    return [(woman, man) for woman, man in queue_of_names(men, women).items()]


def in_random_order(men, women):
    return queue_of_names(dict(random.sample(list(men.items()), len(men))), women)


def women_propose(men, women):
    """Stable, so right only under `--expect stable`."""
    return queue_of_names(women, men)


def first_stable_by_brute_force(men, women):
    """Right only under `--expect stable`, and only for small markets."""
    for wife in permutations(range(len(men))):
        if not any(
            women[w].index(m) < women[w].index(wife.index(w))
            for m, row in enumerate(men)
            for w in row[: row.index(wife[m])]
        ):
            return wife


def admissions(students, schools, seats):
    """Has every feature, with names or with ids from 0."""
    students, schools = (t if isinstance(t, dict) else dict(enumerate(t)) for t in (students, schools))
    held = {school: [] for school in schools}
    waiting = list(students)
    while waiting:
        student = waiting.pop()
        if students[student]:
            school = students[student].pop(0)
            if student not in schools[school]:
                waiting.append(student)
                continue
            heapq.heappush(held[school], (-schools[school].index(student), student))
            if len(held[school]) > seats[school]:
                waiting.append(heapq.heappop(held[school])[1])
    return {school: [student for _, student in heap] for school, heap in held.items()}
