"""The judge: are these pairs a stable matching, and if not, which pairs block?

It reads the lists as they were given, and nothing that was derived for a solver. Each person has a bar: he
wants the entries of his list before it and no others. A pair who are apart block if each is above the
other's bar, so no list is read further than that.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence

from stablematch.core import judge_laws as law
from stablematch.core import judge_steps as step
from stablematch.core.contracts import ensure, ghost, require
from stablematch.core.judge_laws import STRONG, SUPER, WEAK, Findings, Given, Pairs
from stablematch.core.judge_steps import INVALID

__all__ = ["STRONG", "SUPER", "WEAK", "Findings", "Given", "Pairs", "judge"]


@ghost(require, step.pairs_fit)
@ghost(ensure, step.groups_are_the_partners)
def grouped(quota: Sequence[int], own: Sequence[int], partner: Sequence[int]) -> list[list[int]]:
    """Each person's partners."""
    groups: list[list[int]] = [[] for _ in quota]
    for x, y in zip(own, partner, strict=True):
        groups[x].append(y)
    return groups


@ghost(require, step.person_exists)
@ghost(ensure, step.invalid_just_if_unacceptable)
@ghost(ensure, step.bar_divides_the_list)
def bar(side: Given, x: int, partners: Sequence[int], ties_too: bool) -> int:
    """The first entry that x does not want; INVALID if his partners are too many, repeated or unlisted."""
    first, end, free = side.first[x], side.end[x], side.quota[x] - len(partners)
    if free < 0 or (len(partners) > 1 and len(set(partners)) != len(partners)):
        return INVALID
    if len(partners) == 0:
        return end if free > 0 else first
    unseen, target = set(partners), side.target
    for k in range(first, end):
        if target[k] in unseen:
            unseen.discard(target[k])
            if not unseen:  # k is his worst partner
                if free > 0:
                    return end
                if ties_too:
                    return bisect_right(side.rank, side.rank[k], k, end)
                return bisect_left(side.rank, side.rank[k], first, k)
    return INVALID


@ghost(require, step.side_and_pairs_fit)
@ghost(ensure, step.invalid_just_if_not_accepted)
@ghost(ensure, step.bars_divide_the_lists)
def bars(side: Given, own: Sequence[int], partner: Sequence[int], ties_too: bool) -> list[int]:
    """The bar of everyone on one side."""
    groups = grouped(side.quota, own, partner)
    return [bar(side, x, groups[x], ties_too) for x in range(len(groups))]


@ghost(require, step.bars_and_pairs_fit)
@ghost(ensure, step.finds_just_those_above_both)
def above_both_bars(
    proposers: Given, receivers: Given, pairs: Pairs, his: Sequence[int], hers: Sequence[int]
) -> set[int]:
    """The proposers' entries for the pairs who are apart, and above each other's bar."""
    suitors: list[dict[int, int]] = [{} for _ in hers]  # who wants each receiver, and at which entry
    for p in range(len(his)):
        for e in range(proposers.first[p], his[p]):
            suitors[proposers.target[e]][p] = e
    for p, r in zip(pairs.proposer, pairs.receiver, strict=True):
        suitors[r].pop(p, None)
    return {
        suitors[r][p]
        for r in range(len(hers))
        for p in receivers.target[receivers.first[r] : hers[r]]
        if p in suitors[r]
    }


@ghost(require, law.lists_are_well_formed)
@ghost(ensure, law.valid_means_valid)
@ghost(ensure, step.reports_those_who_both_want)
def examine(proposers: Given, receivers: Given, pairs: Pairs, his_ties: bool, her_ties: bool) -> Findings:
    """The findings, given whether a tie is enough to move a proposer, and whether to move a receiver."""
    if not law.are_in_range(pairs, len(proposers.quota), len(receivers.quota)):
        return Findings(valid=False, stable=False, blocking=[])
    his = bars(proposers, pairs.proposer, pairs.receiver, his_ties)
    hers = bars(receivers, pairs.receiver, pairs.proposer, her_ties)
    if INVALID in his or INVALID in hers:
        return Findings(valid=False, stable=False, blocking=[])
    found = above_both_bars(proposers, receivers, pairs, his, hers)
    blocking = sorted(found)
    return Findings(valid=True, stable=len(blocking) == 0, blocking=blocking)


@ghost(require, law.lists_are_well_formed)
@ghost(require, law.stability_is_known)
@ghost(ensure, law.valid_means_valid)
@ghost(ensure, law.reports_just_those_that_block)
@ghost(ensure, law.stable_means_stable)
def judge(proposers: Given, receivers: Given, pairs: Pairs, stability: int) -> Findings:
    """What is wrong with the pairs, if anything, under WEAK, STRONG or SUPER stability."""
    if stability == WEAK:
        return examine(proposers, receivers, pairs, his_ties=False, her_ties=False)
    if stability == SUPER:
        return examine(proposers, receivers, pairs, his_ties=True, her_ties=True)
    assert stability == STRONG
    he_gains = examine(proposers, receivers, pairs, his_ties=False, her_ties=True)
    she_gains = examine(proposers, receivers, pairs, his_ties=True, her_ties=False)
    blocking = sorted(set(he_gains.blocking) | set(she_gains.blocking))
    return Findings(valid=he_gains.valid, stable=he_gains.stable and she_gains.stable, blocking=blocking)
