"""The three forms of the judge, against definitions that share nothing with them or with their laws."""

import itertools
import random
from array import array

import pytest

from stablematch.core.judge import STRONG, SUPER, WEAK, Given, Pairs, judge
from stablematch.core.judge_projects import Projects, judge_projects
from stablematch.core.judge_roommates import judge_roommates


def random_ranks(rng, others):
    """{name: rank}, best first, with ties and gaps."""
    listed = [y for y in others if rng.random() < 0.85]
    rng.shuffle(listed)
    ranks, rank = {}, 1
    for place, y in enumerate(listed, 1):
        rank = ranks[y] = place if rng.random() < 0.6 else rank
    return ranks


def given(lists, quotas):
    ends = list(itertools.accumulate(map(len, lists)))
    target = memoryview(array("i", [y for one in lists for y in one]))
    rank = memoryview(array("i", [k for one in lists for k in one.values()]))
    return Given([0, *ends][:-1], ends, target, rank, quotas)


def random_pairs(rng, n, m, is_valid):
    """A valid matching, spoilt one time in four by any pair at all."""
    pairs = []
    for _ in range(rng.randrange(12) if n and m else 0):
        more = [*pairs, (rng.randrange(n), rng.randrange(m))]
        pairs = more if is_valid(more) else pairs
    if rng.random() < 0.25:
        pairs.insert(rng.randint(0, len(pairs)), (rng.randint(-1, n), rng.randint(-1, m)))
    return pairs


def columns(pairs):
    return Pairs([p for p, _ in pairs], [r for _, r in pairs])


def entries(lists):
    return [(x, y) for x, one in enumerate(lists) for y in one]


def keenness(ranks, quota, partners, y):
    """1 for a gain, 0 for indifference, -1 for a loss."""
    if len(partners) < quota:
        return 1
    return max(((ranks[z] > ranks[y]) - (ranks[z] < ranks[y]) for z in partners), default=-1)


def agree(found, valid, blocking, lists):
    assert found.valid == valid
    assert [entries(lists)[e] for e in found.blocking] == blocking
    assert found.stable == (valid and not blocking)
    return "stable" if found.stable else "blocked" if valid else "invalid"


def two_sided_case(rng, stability):
    n, m = rng.randrange(5), rng.randrange(5)
    his, hers = (
        [random_ranks(rng, range(m)) for _ in range(n)],
        [random_ranks(rng, range(n)) for _ in range(m)],
    )
    places, seats = ([rng.choice([0, 1, 1, 1, 2, 3, 10**30]) for _ in range(k)] for k in (n, m))

    def is_valid(pairs):
        return (
            len(set(pairs)) == len(pairs)
            and all((p, r) in entries(his) and p in hers[r] for p, r in pairs)
            and all(sum(a == p for a, _ in pairs) <= places[p] for p in range(n))
            and all(sum(b == r for _, b in pairs) <= seats[r] for r in range(m))
        )

    def blocks(p, r):
        he = keenness(his[p], places[p], [b for a, b in pairs if a == p], r)
        she = keenness(hers[r], seats[r], [a for a, b in pairs if b == r], p)
        return min(he, she) >= 0 and he + she >= {WEAK: 2, STRONG: 1, SUPER: 0}[stability]

    pairs = random_pairs(rng, n, m, is_valid)
    valid = is_valid(pairs)
    blocking = [
        (p, r) for p, r in entries(his) if valid and p in hers[r] and (p, r) not in pairs and blocks(p, r)
    ]
    return agree(
        judge(given(his, places), given(hers, seats), columns(pairs), stability), valid, blocking, his
    )


def projects_case(rng):
    n, m, staff = rng.randrange(6), rng.randrange(5), rng.randint(1, 3)
    his = [random_ranks(rng, range(m)) for _ in range(n)]
    hers = [random_ranks(rng, range(n)) for _ in range(staff)]
    seats, limit = ([rng.choice([0, 1, 1, 2, 2, 10**30]) for _ in range(k)] for k in (m, staff))
    boss = [rng.randrange(staff) for _ in range(m)]

    def is_valid(pairs):
        return (
            len(dict(pairs)) == len(pairs)
            and all((s, j) in entries(his) and s in hers[boss[j]] for s, j in pairs)
            and all(sum(k == j for _, k in pairs) <= seats[j] for j in range(m))
            and all(sum(boss[k] == v for _, k in pairs) <= limit[v] for v in range(staff))
        )

    def blocks(s, j):
        ranks, team = hers[boss[j]], [t for t, k in pairs if k == j]
        everyone = [t for t, k in pairs if boss[k] == boss[j]]
        if s not in ranks or keenness(his[s], 1, [k for t, k in pairs if t == s], j) < 1:
            return False
        if len(team) == seats[j]:
            return keenness(ranks, seats[j], team, s) == 1
        return s in everyone or keenness(ranks, limit[boss[j]], everyone, s) == 1

    pairs = random_pairs(rng, n, m, is_valid)
    valid = is_valid(pairs)
    found = judge_projects(given(his, [1] * n), given(hers, limit), Projects(seats, boss), columns(pairs))
    return agree(found, valid, [(s, j) for s, j in entries(his) if valid and blocks(s, j)], his)


def roommates_case(rng):
    n = rng.randrange(7)
    lists = [random_ranks(rng, set(range(n)) - {x}) for x in range(n)]

    def is_valid(pairs):
        housed = [x for pair in pairs for x in pair]
        return len(set(housed)) == len(housed) and all(
            (x, y) in entries(lists) and x in lists[y] for x, y in pairs
        )

    def wants(x, y):
        return y in lists[x] and keenness(lists[x], 1, [a + b - x for a, b in pairs if x in (a, b)], y) == 1

    pairs = random_pairs(rng, n, n, is_valid)
    valid = is_valid(pairs)
    blocking = [(x, y) for x, y in entries(lists) if valid and x < y and wants(x, y) and wants(y, x)]
    return agree(judge_roommates(given(lists, [1] * n), columns(pairs)), valid, blocking, lists)


@pytest.mark.parametrize(
    ("case", "arguments"),
    [
        *((two_sided_case, [kind]) for kind in (WEAK, STRONG, SUPER)),
        (projects_case, []),
        (roommates_case, []),
    ],
)
def test_the_judge_agrees_with_the_definitions(case, arguments):
    rng = random.Random(0)
    verdicts = [case(rng, *arguments) for _ in range(2000)]
    assert all(verdicts.count(verdict) > 200 for verdict in ("stable", "blocked", "invalid"))


@pytest.mark.parametrize("pairs", [Pairs([0], []), Pairs([], [1]), Pairs([0], [1, 0])])
def test_columns_of_unequal_length_are_not_valid(pairs):
    side = given([{1: 1}, {0: 1}], [1, 1])
    assert not judge(side, side, pairs, WEAK).valid
    assert not judge_projects(side, side, Projects([1, 1], [0, 1]), pairs).valid
    assert not judge_roommates(side, pairs).valid


@pytest.mark.parametrize("stability", ["weak", "Weak", -1, 3, None])
def test_an_unknown_stability_gives_no_verdict(stability):
    side = given([{0: 1}], [1])
    with pytest.raises(AssertionError):
        judge(side, side, Pairs([0], [0]), stability)
