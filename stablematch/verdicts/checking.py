"""`check`: the judge's findings on a matching from anywhere, by name."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal

import numpy as np

from stablematch.model.claims import Claim, claimed_pairs, headings, named
from stablematch.model.market import Market, instance_of, tables_of
from stablematch.model.matching import indexed_pairs
from stablematch.model.roommates import Roommates
from stablematch.model.ties import METHODS
from stablematch.solvers.certifying import STABILITIES, judged
from stablematch.solvers.solving import SIDES, solve
from stablematch.support.errors import MOST_FAULTS_SHOWN
from stablematch.support.options import one_of
from stablematch.support.words import counted
from stablematch.verdicts.comparing import differences_from, expected_matching
from stablematch.verdicts.standing import Standing

_STABLE_WITH_TIES = {
    "weak": "Stable (weakly, as the lists have ties): no two would both strictly rather be together.",
    "strong": "Stable (strongly): nobody would rather be with someone who would be no worse off for it.",
    "super": "Stable (super-stable): no two who are apart would both be as well off together.",
}


@dataclass(frozen=True)
class Verdict:
    """True only when the matching is stable, and is the `optimal` one if that was asked. `str()` explains it.

    `problems` says why a matching is invalid, `blocking_pairs` why a valid one is unstable, and `differences`
    where a stable one is not the optimum.
    """

    __module__ = "stablematch"
    status: Literal["invalid", "unstable", "stable"]
    problems: tuple[str, ...]
    blocking_pairs: tuple[tuple[Any, Any], ...]
    _standing: Standing = field(repr=False, compare=False)
    differences: tuple[str, ...] = field(default=(), repr=False)

    def __bool__(self) -> bool:
        return self.status == "stable" and not self.differences

    @cached_property
    def optimal_for(self) -> tuple[str, ...]:
        """The sides for which this is the best stable matching. Empty with ties, and for roommates."""
        tables, pairs = self._standing.tables, self._standing.pairs
        if self.status != "stable" or tables.has_ties or tables.is_pool:
            return ()
        market = instance_of(tables)
        return tuple(side for side in SIDES if pairs.same_as(indexed_pairs(solve(market, optimal=side))))

    def __str__(self) -> str:
        tables, stability = self._standing.tables, self._standing.stability
        if self.status == "invalid":
            total, reasons = len(self.problems), list(self.problems[:MOST_FAULTS_SHOWN])
            headline = f"Invalid: {counted(total, 'problem')}."
        elif self.status == "unstable":
            total, ours, offered = len(self.blocking_pairs), tables.proposers.roster, tables.offered
            reasons = [
                self._standing.why_blocks(ours.index[proposer], offered.index[choice])
                for proposer, choice in self.blocking_pairs[:MOST_FAULTS_SHOWN]
            ]
            kind = "" if stability == "weak" else f" for {stability} stability"
            headline = f"Unstable: {counted(total, 'blocking pair')}{kind}."
            headline += " The ranks are those after ties were broken." * (tables.tie_break is not None)
        elif self.differences:
            total, reasons = len(self.differences), list(self.differences[:MOST_FAULTS_SHOWN])
            headline = f"Not the matching that solve gives, though stable: {counted(total, 'difference')}."
        elif tables.has_ties:
            return _STABLE_WITH_TIES[stability]
        else:
            two = "two people" if tables.is_pool else " and ".join(headings(tables)[:2]).lower()
            caveat = f" The ties were broken first, so this does not show {stability} stability with them."
            is_weakened = stability != "weak" and tables.tie_break is not None
            return f"Stable: no {two} would both rather be together.{caveat * is_weakened}"
        more = [f"... and {total - len(reasons):,} more."] * (total > len(reasons))
        return "\n  - ".join([headline, *reasons, *more])

    def __getstate__(self) -> dict[str, Any]:
        """Only public values, so that a pickle outlives the private classes."""
        tables, pairs, stability = self._standing.tables, self._standing.pairs, self._standing.stability
        found = {
            name: getattr(self, name) for name in ("status", "problems", "blocking_pairs", "differences")
        }
        claim = named(tables, pairs) if self.status != "invalid" else ()
        return found | {"asked": (instance_of(tables), claim, stability)}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        if "asked" in state:  # version 1 pickles hold the standing itself
            market, claim, stability = vars(self).pop("asked")
            tables = tables_of(market)
            vars(self)["_standing"] = Standing(tables, claimed_pairs(tables, claim)[0], stability)


def check(
    market: Market | Roommates,
    matching: Claim,
    *,
    stability: str = "weak",
    optimal: str | None = None,
    ties: str | None = None,
    seed: int | None = None,
) -> Verdict:
    """Judge a mapping from proposer to receiver, or (proposer, receiver) pairs. Anyone left out is single.

    With `optimal`, it must also be the matching that `solve` gives, after breaking `ties` with that `seed`.
    """
    one_of(stability, STABILITIES, "stability")
    if ties is not None:
        one_of(ties, METHODS, "The way to break ties")
    tables = tables_of(market)
    expected = None if optimal is None else expected_matching(market, optimal, stability, ties, seed)
    pairs, problems = claimed_pairs(tables, matching)
    findings, standing = judged(tables, pairs, stability), Standing(tables, pairs, stability)
    if not findings.valid:
        problems += standing.broken_rules() or ["The pairs are not a matching of this market."]
    if problems:
        return Verdict("invalid", tuple(problems), (), standing)
    if not findings.stable:
        return Verdict("unstable", (), named(tables, tables.pairs_at(np.array(findings.blocking))), standing)
    differences = () if expected is None else differences_from(expected(), tables, pairs)
    return Verdict("stable", (), (), standing, differences)
