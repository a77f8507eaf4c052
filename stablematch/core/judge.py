"""The judge: is this a stable matching, and if not, which pairs block?"""

from collections.abc import Sequence

from stablematch.core.judge_laws import STRONG as STRONG
from stablematch.core.judge_laws import SUPER as SUPER
from stablematch.core.judge_laws import WEAK as WEAK
from stablematch.core.judge_laws import Findings as Findings
from stablematch.core.judge_laws import Given as Given
from stablematch.core.judge_laws import Pairs as Pairs


def grouped(people: int, own: Sequence[int], other: Sequence[int]) -> list[list[int]]:
    partners: list[list[int]] = [[] for _ in range(people)]
    for x, y in zip(own, other, strict=True):
        partners[x].append(y)
    return partners


def bars(side: Given, partners: list[list[int]], ties_too: bool) -> list[int]:
    """Where each person stops wanting; -1 if their partners are repeated, unlisted or too many."""
    found = []
    target, rank = side.target, side.rank
    for x, mine in enumerate(partners):
        first, end, missing = side.first[x], side.end[x], set(mine)
        bar = first
        while missing and bar < end:
            missing.discard(target[bar])
            bar += 1
        if missing or len(mine) > side.quota[x] or len(set(mine)) < len(mine):
            bar = -1
        elif len(mine) < side.quota[x]:
            bar = end
        elif mine:
            worst = rank[bar - 1]
            while ties_too and bar < end and rank[bar] == worst:
                bar += 1
            while not ties_too and bar > first and rank[bar - 1] == worst:
                bar -= 1
        found.append(bar)
    return found


def judge(proposers: Given, receivers: Given, pairs: Pairs, stability: int) -> Findings:
    n, m = len(proposers.quota), len(receivers.quota)
    if not (
        len(pairs.proposer) == len(pairs.receiver)
        and all(0 <= p < n for p in pairs.proposer)
        and all(0 <= r < m for r in pairs.receiver)
    ):
        return Findings(False, False, [])
    his, hers = grouped(n, pairs.proposer, pairs.receiver), grouped(m, pairs.receiver, pairs.proposer)
    blocking: set[int] = set()
    ways = [(False, True), (True, False)] if stability == STRONG else [(stability == SUPER,) * 2]
    for his_ties, her_ties in ways:
        his_bar, her_bar = bars(proposers, his, his_ties), bars(receivers, hers, her_ties)
        if -1 in his_bar or -1 in her_bar:
            return Findings(False, False, [])
        wanted = [set(receivers.target[receivers.first[r] : her_bar[r]]) - set(hers[r]) for r in range(m)]
        blocking.update(
            e
            for p in range(n)
            for e in range(proposers.first[p], his_bar[p])
            if p in wanted[proposers.target[e]]
        )
    return Findings(True, len(blocking) == 0, sorted(blocking))
