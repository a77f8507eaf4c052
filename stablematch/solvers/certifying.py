"""The way to the judge, and the one exit for every matching that a solver finds."""

import icontract
import numpy as np

from stablematch.core import judge
from stablematch.core.judge_projects import Projects, judge_projects
from stablematch.core.judge_roommates import judge_roommates
from stablematch.core.violation import Violation
from stablematch.model.claims import claimed_pairs, headings
from stablematch.model.matching import Matching, indexed_pairs, matching_of
from stablematch.model.pairs import Pairs
from stablematch.model.side import Side
from stablematch.model.tables import Tables
from stablematch.support.collecting import without_collection
from stablematch.support.errors import MarketError

STABILITIES = {"weak": judge.WEAK, "strong": judge.STRONG, "super": judge.SUPER}


@without_collection()
def judged(tables: Tables, pairs: Pairs, stability: str = "weak") -> judge.Findings:
    """The judge sees the lists as they were given, and nothing that was derived for a solver."""
    proposers = _given(tables.proposers, tables.quotas)
    claim = judge.Pairs(pairs.proposer.tolist(), pairs.choice.tolist())
    if tables.is_pool:  # the lists are strict, so the three kinds of stability are one
        return judge_roommates(proposers, claim)
    receivers = _given(tables.receivers, tables.capacities)
    if tables.projects is None:
        return judge.judge(proposers, receivers, claim, STABILITIES[stability])
    if stability != "weak" and tables.has_ties:
        raise MarketError(
            f"{stability.capitalize()} stability does not apply to projects with ties. Use weak."
        )
    projects = Projects(tables.projects.capacities, tables.projects.supervisor.tolist())
    return judge_projects(proposers, receivers, projects, claim)


def _given(side: Side, quota: list[int]) -> judge.Given:
    bounds = side.offsets.tolist()
    rank = range(len(side.targets)) if side.tied_ranks is None else side.tied_ranks.data  # only order counts
    return judge.Given(bounds[:-1], bounds[1:], side.targets.data, rank, quota)


def _the_judge_finds_it_stable(tables: Tables, stability: str, result: Matching) -> bool:
    """It starts again from the names that the caller will read."""
    pairs, problems = claimed_pairs(tables, result)
    return not problems and pairs.same_as(indexed_pairs(result)) and judged(tables, pairs, stability).stable


def _violation(tables: Tables, stability: str, result: Matching) -> Violation:
    pairs, _ = claimed_pairs(tables, result)
    blocking = judged(tables, pairs, stability).blocking
    if not blocking:
        return _not_a_matching()
    first = tables.pairs_at(np.array(blocking[:1]))
    violation = Violation(
        f"The judge refuses the result. T7: no pair blocks {stability} stability.",
        int(first.proposer[0]),
        int(first.choice[0]),
    )
    roles = (heading.lower() for heading in headings(tables))
    violation.name_people(*zip(roles, (tables.proposers.names, tables.offered.names), strict=False))
    return violation


def _not_a_matching() -> Violation:
    return Violation("The judge refuses the result. T1: every pair is acceptable, and no quota is exceeded.")


@icontract.ensure(_the_judge_finds_it_stable, error=_violation, enabled=True)
def certified(tables: Tables, pairs: Pairs, stability: str = "weak") -> Matching:
    """The pairs as a `Matching`, if the judge finds it stable. If not, a solver has a bug."""
    for indices, names in zip(pairs, (tables.proposers.names, tables.offered.names), strict=True):
        if not ((indices >= 0) & (indices < len(names))).all():
            raise _not_a_matching()
    return matching_of(tables, pairs)
