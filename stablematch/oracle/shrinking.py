"""Making a failure smaller. Any fault will do: a crash may turn into a wrong answer on the way."""

import random
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice, product

from stablematch.model.families import FAMILIES
from stablematch.oracle.judging import Finding, Judge
from stablematch.oracle.options import Options
from stablematch.oracle.suite.case import SMALL, Case, family_case
from stablematch.oracle.suite.plan import draw

# The budget counts runs and not seconds, so that the same seed gives the same report on any machine.
_BUDGET, _PRICE_OF_A_TIMEOUT, _PRICE_OF_A_PROCESS = 80, 20, 0.3
_PAIRS_TO_A_RUN = 40_000


class Shrinker:
    """`cases` is the shortest run known to fail, and `finding` is the fault in its last case."""

    def __init__(self, judge: Judge, options: Options, cases: list[Case], finding: Finding) -> None:
        self._judge, self._options, self._budget = judge, options, float(_BUDGET)
        self.cases, self.finding = cases, finding
        self.recurs = True

    @property
    def ran_out(self) -> bool:
        return self._budget <= 0

    def shrink(self) -> None:
        *earlier, last = self.cases
        if earlier and not self._fails([last]):
            self._shorten_history(earlier, last)
        if self.recurs and len(self.cases) <= 3:
            for place in reversed(range(len(self.cases))):
                self._bisect(place)
                while self._take_first(place):
                    pass
        if self.recurs and not self.finding.is_slow_to_repeat:  # show what exactly these cases lead to
            self.recurs = self._adopt(self.cases, self._judge.first_fault(self.cases))

    def _run(self, cases: list[Case]) -> Finding | None:
        if self.ran_out:
            return None
        finding = self._judge.first_fault(cases)
        count = finding.position + 1 if finding else len(cases)
        self._budget -= _PRICE_OF_A_TIMEOUT if finding and finding.is_slow_to_repeat else 1
        self._budget -= count * (
            _PRICE_OF_A_PROCESS if self._judge.convention.protocol == "matrix" else 0.001
        )
        return finding

    def _fails(self, cases: list[Case]) -> bool:
        return self._adopt(cases, self._run(cases))

    def _adopt(self, cases: list[Case], finding: Finding | None) -> bool:
        if finding:
            self.cases, self.finding = cases[: finding.position + 1], finding
        return finding is not None

    def _fails_with(self, place: int, case: Case) -> bool:
        return place < len(self.cases) and self._fails([*self.cases[:place], case, *self.cases[place + 1 :]])

    def _shorten_history(self, earlier: list[Case], last: Case) -> None:
        largest = max(earlier, key=lambda case: case.size)
        if self._fails([earlier[-1], last]) or self._fails([largest, last]):
            return
        self.recurs = self._fails(self.cases)
        span = len(self.cases) // 2
        while self.recurs and span and not self.ran_out:
            start = 0
            while start < len(self.cases) - 1 and not self.ran_out:
                end = min(start + span, len(self.cases) - 1)
                if not self._fails(self.cases[:start] + self.cases[end:]):
                    start = end
            span //= 2

    def _bisect(self, place: int) -> None:
        """Find the size at which a large market starts to fail, in its own family and then the worst."""
        for family in (None, "worst-case"):
            if place >= len(self.cases) or (case := self.cases[place]).size <= SMALL:
                return
            passing, failing = 0, case.size
            size = failing - 1 if family else failing // 2
            while size > passing:
                smaller = _resized(case, family or case.group, size)
                passing, failing = (passing, size) if self._fails_with(place, smaller) else (size, failing)
                size = (passing + failing) // 2

    def _take_first(self, place: int) -> bool:
        """Adopt the first simpler market that still fails."""
        if place >= len(self.cases) or self.ran_out:
            return False
        case = self.cases[place]
        candidates = list(islice(self._simpler(case), max(2, _PAIRS_TO_A_RUN // case.size**2)))
        if len(self.cases) > 1:
            return any(self._fails_with(place, candidate) for candidate in candidates)
        while candidates and (finding := self._run(candidates)):  # many to a run, then the suspect alone
            if finding.position == 0 or self._judge.convention.protocol == "matrix":
                self.cases, self.finding = [finding.case], finding
                return True
            if self._fails([finding.case]):
                return True
            del candidates[: finding.position + 1]
        return False

    def _simpler(self, case: Case) -> Iterator[Case]:
        features = self._options.features
        if case.labels:
            yield replace(case, labels=None)
        ours, theirs = list(range(len(case.proposers))), list(range(len(case.receivers)))
        fewer_ours, fewer_theirs = (
            [side[:i] + side[i + 1 :] for i in reversed(side) if len(side) > 1] for side in (ours, theirs)
        )
        yield from (
            case.among(proposers, receivers) for proposers in fewer_ours for receivers in fewer_theirs
        )
        if "unequal" in features:
            yield from (case.among(proposers, theirs) for proposers in fewer_ours)
            yield from (case.among(ours, receivers) for receivers in fewer_theirs)
        if 3 < case.size <= SMALL:
            dice = random.Random(str(self._options.seed))
            yield from (draw(dice, case.size - 1, case.size - 1, features) for _ in range(40))
        for r, seats in enumerate(case.capacities or ()):
            if seats != 1:
                yield replace(case, capacities=[*case.seats[:r], max(1, seats - 1), *case.seats[r + 1 :]])
        if "incomplete" in features and not case.is_marriage:
            for p, r in product(ours, theirs):
                if r not in case.proposers[p] and p not in case.receivers[r]:
                    continue
                yield replace(
                    case,
                    proposers=[[x for x in row if (i, x) != (p, r)] for i, row in enumerate(case.proposers)],
                    receivers=[[x for x in row if (x, i) != (p, r)] for i, row in enumerate(case.receivers)],
                )


def _resized(case: Case, family: str, size: int) -> Case:
    if family in FAMILIES and family != "random":
        return family_case(family, size)
    return case.among(range(len(case.proposers))[:size], range(len(case.receivers))[:size])
