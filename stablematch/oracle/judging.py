"""Finding the first case that a program gets wrong."""

from collections.abc import Callable, Iterable
from contextlib import closing
from dataclasses import dataclass

from stablematch.oracle.programs.answers import Pairs, Unreadable, read_pairs
from stablematch.oracle.programs.convention import Convention
from stablematch.oracle.programs.driver import Driver, Outcome
from stablematch.oracle.programs.process import Stopped
from stablematch.oracle.suite.case import NOBODY, Case, Names
from stablematch.verdicts.checking import Verdict, check


@dataclass(frozen=True)
class Finding:
    position: int  # how many cases passed before it
    case: Case
    outcome: Outcome
    kind: str

    @property
    def is_slow_to_repeat(self) -> bool:
        return isinstance(self.outcome, Stopped) and self.outcome.at_limit


@dataclass(frozen=True)
class Judge:
    driver: Driver
    convention: Convention
    expect: str

    def first_fault(
        self, cases: Iterable[Case], on_case: Callable[[Case], None] | None = None
    ) -> Finding | None:
        with closing(self.driver.run(cases, self.convention)) as outcomes:
            for position, (case, outcome) in enumerate(outcomes):
                if on_case:
                    on_case(case)
                if kind := self.kind_of_fault(case, outcome):
                    return Finding(position, case, outcome, kind)
        return None

    def kind_of_fault(self, case: Case, outcome: Outcome) -> str | None:
        if isinstance(outcome, Stopped):
            return outcome.kind
        try:
            pairs = read_pairs(outcome.value, case, self.convention)
        except Unreadable:
            return "invalid"
        partner = dict(pairs)
        if (
            len(partner) == len(pairs)
            and [partner.get(p, NOBODY) for p in range(len(case.best))] == case.best
        ):
            return None
        verdict = verdict_on(case, pairs, case.names)
        if not verdict:
            return verdict.status
        return "not-optimal" if self.expect == "optimal" else None


def verdict_on(case: Case, pairs: Pairs, names: Names) -> Verdict:
    ours, theirs = names
    return check(case.market(names), [(ours[p], None if r == NOBODY else theirs[r]) for p, r in pairs])
