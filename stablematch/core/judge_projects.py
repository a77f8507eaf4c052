"""The judge for students, projects and supervisors."""

from stablematch.core.judge import Findings, Given, Pairs, bars, grouped
from stablematch.core.judge_laws import Projects as Projects


def judge_projects(students: Given, supervisors: Given, projects: Projects, pairs: Pairs) -> Findings:
    n, m = len(students.quota), len(projects.capacity)
    if not (
        len(pairs.proposer) == len(pairs.receiver)
        and all(0 <= s < n for s in pairs.proposer)
        and all(0 <= j < m for j in pairs.receiver)
    ):
        return Findings(False, False, [])
    ranks = [
        dict(zip(supervisors.target[first:end], supervisors.rank[first:end], strict=True))
        for first, end in zip(supervisors.first, supervisors.end, strict=True)
    ]
    taken = grouped(n, pairs.proposer, pairs.receiver)
    bar = bars(students, taken, False)
    filled, load, worst, last = [0] * m, [0] * len(ranks), [0] * m, [0] * len(ranks)
    for s, j in zip(pairs.proposer, pairs.receiver, strict=True):
        v = projects.supervisor[j]
        filled[j] += 1
        load[v] += 1
        if s not in ranks[v] or filled[j] > projects.capacity[j] or load[v] > supervisors.quota[v]:
            return Findings(False, False, [])
        worst[j], last[v] = max(worst[j], ranks[v][s]), max(last[v], ranks[v][s])
    if -1 in bar:
        return Findings(False, False, [])
    blocking = []
    for s in range(n):
        for e in range(students.first[s], bar[s]):
            j = students.target[e]
            v = projects.supervisor[j]
            if s not in ranks[v] or j in taken[s]:
                continue
            if filled[j] >= projects.capacity[j]:
                blocks = ranks[v][s] < worst[j]
            else:
                blocks = (
                    load[v] < supervisors.quota[v]
                    or ranks[v][s] < last[v]
                    or any(projects.supervisor[k] == v for k in taken[s])
                )
            if blocks:
                blocking.append(e)
    return Findings(True, len(blocking) == 0, blocking)
