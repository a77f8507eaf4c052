"""Programs for square, complete lists, each named for its bug. All take lists of lists counted from 0."""

from right import from_zero


def _prefers(row, man, rival):
    return row.index(man) < row.index(rival)


def winner_keeps_proposing(men, women):
    husband, free = [None] * len(men), list(range(len(men)))
    while free:
        man = free.pop()
        for woman in men[man]:
            if husband[woman] is None:
                husband[woman] = man
                break
            if _prefers(women[woman], man, husband[woman]):
                free.append(husband[woman])
                husband[woman] = man
    return husband


def displaced_man_is_lost(men, women):
    husband = {}
    for man, choices in enumerate(men):
        husband[next(w for w in choices if w not in husband or _prefers(women[w], man, husband[w]))] = man
    return husband


def never_displaces(men, women):
    wife = []
    for choices in men:
        wife.append(next(woman for woman in choices if woman not in wife))
    return wife


def _rounds(men, women, accepts, *, stop_when_all_refused=False):
    husband, asked = {}, [0] * len(men)
    while free := [man for man in range(len(men)) if man not in husband.values()]:
        before = dict(husband)
        for man in free:
            woman = men[man][asked[man]]
            asked[man] += 1
            if accepts(woman, man, husband.get(woman), before.get(woman)):
                husband[woman] = man
        if stop_when_all_refused and husband == before:
            break
    return husband


def engagements_are_final_after_their_round(men, women):
    return _rounds(
        men, women, lambda w, m, now, old: old is None and (now is None or _prefers(women[w], m, now))
    )


def stops_after_a_round_of_refusals(men, women):
    return _rounds(
        men, women, lambda w, m, now, _: now is None or _prefers(women[w], m, now), stop_when_all_refused=True
    )


def id_zero_is_nobody(men, women):
    return _rounds(men, women, lambda w, m, now, _: not now or _prefers(women[w], m, now))


def displacement_branch_has_a_typo(men, women):
    return _rounds(men, women, lambda w, m, now, _: now is None or (_prefers(women[w], m, now) and mne[m]))  # noqa: F821


def reads_the_list_as_ranks(men, women):
    return _rounds(men, women, lambda w, m, now, _: now is None or women[w][m] < women[w][now])


def reads_the_wrong_womans_list(men, women):
    return from_zero(men, women[-1:] + women[:-1])


def keeps_the_worse_man(men, women):
    return from_zero(men, [row[::-1] for row in women])


def inverts_lists_in_place(men, women):
    for row in women:
        for place, man in enumerate(row):
            row[man] = place
    return _rounds(men, women, lambda w, m, now, _: now is None or women[w][m] < women[w][now])


def looks_past_the_end(men, women):
    husband = from_zero(men, women)
    _next_choices = [men[man][men[man].index(woman) + 1] for woman, man in enumerate(husband)]
    return husband


def sides_share_one_table(men, women):
    partner, asked = {}, [0] * len(men)
    for man in range(len(men)):
        while man is not None:
            woman = men[man][asked[man]]
            asked[man] += 1
            rival = partner.get(woman)
            if rival is None or _prefers(women[woman], man, rival):
                partner[woman], partner[man] = man, woman
                man = rival
    return [partner[man] for man in range(len(men))]


def women_propose(men, women):
    return from_zero(women, men)


def never_moves_down_his_list(men, women):
    husband = {}
    while len(husband) < len(men):
        for man, choices in enumerate(men):
            husband[choices[0]] = min(man, husband.get(choices[0], man), key=women[choices[0]].index)
    return husband


def gives_up_after_n_rounds(men, women):
    refused = [0] * len(men)
    for _ in range(len(men) + 2):
        husband = {}
        for woman, row in enumerate(women):
            husband[woman], *losers = [m for m in row if men[m][refused[m]] == woman] or [None]
            for man in losers:
                refused[man] += 1
    return husband


def default_argument_remembers(men, women, husband={}):  # noqa: B006
    husband.update(enumerate(from_zero(men, women)))
    return husband


_ANSWERS = {}


def caches_by_the_mens_lists(men, women):
    return _ANSWERS.setdefault(str(men), from_zero(men, women))


def recurses_for_each_proposal(men, women):
    husband, asked = {}, [0] * len(men)

    def propose(free):
        if not free:
            return husband
        man = free.pop()
        woman = men[man][asked[man]]
        asked[man] += 1
        husband[woman], *loser = sorted({man, husband.get(woman, man)}, key=women[woman].index)
        return propose(free + loser)

    return propose(list(range(len(men))))


def has_room_for_100(men, women):
    """Beyond the end of the array, every rank reads as 0."""
    return from_zero(men, [sorted(row, key=lambda man: man < 100) for row in women])


def has_room_for_200(men, women):
    return from_zero(men, women)[:200]


def trusts_the_order_of_names(men, women):
    """The only one here that takes names."""
    his, hers = sorted(men), sorted(women)
    husband = from_zero(
        [[hers.index(w) for w in row] for row in men.values()],
        [[his.index(m) for m in row] for row in women.values()],
    )
    return {his[man]: hers[woman] for woman, man in enumerate(husband)}
