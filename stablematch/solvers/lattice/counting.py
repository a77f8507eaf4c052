"""Counting the closed sets of rotations without visiting each.

The rotations are decided one at a time. Choices so far that forbid the same later rotations have the same
future, so they are counted together. The problem is #P-complete, and some markets still take very long.
"""

from collections import defaultdict
from collections.abc import Iterator

_MOST_STATES = 1 << 18  # beyond this, time is spent instead of memory


def running_counts(followers: list[list[int]]) -> Iterator[int]:
    """Lower bounds that never fall. The last is the count."""
    total = 1
    yield total
    for group in _independent_groups(followers):
        count = 1
        for count in _running_counts_of(group, followers):
            yield total * count
        total *= count


def _independent_groups(followers: list[list[int]]) -> Iterator[list[int]]:
    import networkx as nx

    order = nx.DiGraph(dict(enumerate(followers)))
    for group in nx.weakly_connected_components(order):
        yield sorted(group)


def _running_counts_of(group: list[int], followers: list[list[int]]) -> Iterator[int]:
    turn_of = {rotation: turn for turn, rotation in enumerate(group)}
    count = 1
    # A state is a bit for each undecided rotation, the next one lowest, set if one that it needs is left out.
    pending = [(0, {0: 1})]
    while pending:
        turn, ways = pending.pop()
        forbids = sum(1 << (turn_of[follower] - turn) for follower in followers[group[turn]])
        after: defaultdict[int, int] = defaultdict(int)
        for forbidden, number in ways.items():
            after[(forbidden | forbids) >> 1] += number
            if not forbidden & 1:
                after[forbidden >> 1] += number
                count += number
        yield count
        if turn + 1 < len(group):
            pending += [(turn + 1, part) for part in _in_parts(after)]


def _in_parts(ways: dict[int, int]) -> list[dict[int, int]]:
    if len(ways) <= _MOST_STATES:
        return [ways]
    states = sorted(ways)  # neighbours agree on the far future, so they are the likeliest to merge
    half = len(states) // 2
    return [{state: ways[state] for state in part} for part in (states[:half], states[half:])]
