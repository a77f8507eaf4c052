"""Seeded markets with ties."""

import random

from stablematch import Market


def small_markets(count, seed=0, *, most_pairs=12):
    """Ties on either side or both, one-sided listings, quotas from 0, and places in a third of them."""
    draw = random.Random(seed)
    while count:
        ours = [f"p{k}" for k in range(draw.randint(2, 6))]
        theirs = [f"r{k}" for k in range(draw.randint(2, 4))]
        listed, seats = draw.choice([0.7, 0.85, 1]), draw.choice([[1], [1, 2], [0, 1, 1, 2, 2, 3]])
        if len(ours) * len(theirs) * listed**2 <= most_pairs:
            count -= 1
            yield Market(
                tied_lists(draw, ours, theirs, listed),
                tied_lists(draw, theirs, ours, listed),
                {r: draw.choice(seats) for r in theirs},
                places={p: draw.choice([0, 1, 1, 2, 2, 3]) for p in ours} if draw.random() < 1 / 3 else None,
            )


def tied_lists(draw, owners, others, listed):
    tied = draw.choice([0, 0.2, 0.5, 0.8])
    lists = {}
    for owner in owners:
        groups = []
        for other in draw.sample(others, len(others)):
            if draw.random() < listed:
                if not groups or draw.random() >= tied:
                    groups.append([])
                groups[-1].append(other)
        lists[owner] = [group if len(group) > 1 else group[0] for group in groups]
    return lists


def crowded(residents):
    """Too large to enumerate: as many seats as residents, three choices each, and ties on both sides."""
    draw, names = random.Random(0), [f"h{k}" for k in range(residents // 4)]

    def shuffled(items):  # with `random` alone, whose numbers every Python repeats
        return sorted(items, key=lambda item: draw.random())

    choices = {f"r{k}": shuffled(names)[:3] for k in range(residents)}
    applicants = {h: shuffled(r for r in choices if h in choices[r]) for h in names}
    return Market(
        {r: [row[:2], row[2]] for r, row in choices.items()},
        {h: [row[k : k + 2] for k in range(0, len(row), 2)] for h, row in applicants.items()},
        dict.fromkeys(names, 4),
    )
