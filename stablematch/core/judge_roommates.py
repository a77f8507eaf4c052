"""The judge for roommates: each couple is two pairs of a market whose two sides are the same people."""

from bisect import bisect_right

from stablematch.core.judge import WEAK, Findings, Given, Pairs, judge


def judge_roommates(people: Given, pairs: Pairs) -> Findings:
    if len(pairs.proposer) != len(pairs.receiver):
        return Findings(False, False, [])
    both_ways = Pairs([*pairs.proposer, *pairs.receiver], [*pairs.receiver, *pairs.proposer])
    found = judge(people, people, both_ways, WEAK)
    once = [e for e in found.blocking if bisect_right(people.end, e) < people.target[e]]
    return Findings(found.valid, found.stable, once)
