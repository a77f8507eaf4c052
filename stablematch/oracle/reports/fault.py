"""A failure, explained."""

from dataclasses import dataclass, field
from typing import Any

from stablematch.formats.json_form import market_as_json
from stablematch.model.market import Market
from stablematch.oracle.judging import Finding, verdict_on
from stablematch.oracle.programs.answers import Pairs, Unreadable, read_pairs
from stablematch.oracle.programs.convention import Convention
from stablematch.oracle.programs.process import Stopped
from stablematch.oracle.suite.case import NOBODY, SMALL, Case, Names, plain_names
from stablematch.oracle.wording import brief, indented
from stablematch.support.words import counted, listed, ordinal, shown

_MOST_REASONS = 3


@dataclass(frozen=True)
class Fault:
    """`kind` is "invalid", "unstable", "not-optimal", "crash" or "timeout"."""

    __module__ = "stablematch.oracle"
    kind: str
    market: Market
    earlier_markets: int  # how many calls must come first
    returned: str | None  # the `repr` of the answer, cut short
    answer: list[tuple[str, str | None]] | None  # the same as (proposer, receiver) pairs, if it can be read
    expected: dict[str, str | None]  # the proposer-optimal matching
    explanation: str
    call: str  # reproduces it when pasted
    replay: str | None  # the replay file, if one was needed
    _story: list[str] = field(repr=False, compare=False)

    def __str__(self) -> str:
        return "\n".join(self._story)

    def as_json(self) -> dict[str, Any]:
        fields = {name: value for name, value in vars(self).items() if name != "_story"}
        return fields | {"market": market_as_json(self.market)}


def explain(
    finding: Finding, earlier: list[Case], convention: Convention, call: str, replay: str | None
) -> Fault:
    case, outcome = finding.case, finding.outcome
    names, spoken = convention.names_of(case), _spoken_names(case, convention)
    returned = pairs = None
    if isinstance(outcome, Stopped):
        reasons = [shown(outcome.reason), *indented(outcome.details)]
    else:
        returned = brief(outcome.value)
        try:
            pairs = read_pairs(outcome.value, case, convention)
            reasons = _what_is_wrong(case, pairs, spoken)
        except Unreadable as error:
            reasons = [shown(error)]
    story = []
    if earlier:
        sizes = listed([str(size) for size in dict.fromkeys(other.size for other in earlier)])
        story += [f"It failed after {counted(len(earlier), 'earlier call')} (n = {sizes}).", ""]
    story += _market(case, spoken, convention)
    if case.size <= SMALL:
        story += [f"It answered:    {returned}"] if returned else []
        story += [f"Its matching:   {_couples(pairs, spoken)}"] if pairs is not None else []
        story += [f"Right matching: {_couples(list(enumerate(case.best)), spoken)}", ""]
    story += [*reasons, "", "To reproduce it:", "", *map(shown, call.split("\n"))]
    return Fault(
        finding.kind,
        case.market(names),
        len(earlier),
        returned,
        None if pairs is None else _named(pairs, names),
        dict(_named(list(enumerate(case.best)), names)),
        "\n".join(reasons),
        call,
        replay,
        story,
    )


def _spoken_names(case: Case, convention: Convention) -> Names:
    """In a sentence, a bare number or a shared name would not say which side is meant."""
    ours, theirs = case.names
    if convention.ids != "names":
        return plain_names(len(ours), len(theirs), int(convention.ids))
    if set(ours) & set(theirs):
        return [f"p:{name}" for name in ours], [f"r:{name}" for name in theirs]
    return ours, theirs


def _named(pairs: Pairs, names: Names) -> list[tuple[str, str | None]]:
    return [(names[0][p], None if r == NOBODY else names[1][r]) for p, r in pairs]


def _couples(pairs: Pairs, names: Names) -> str:
    left_out = [(p, NOBODY) for p in range(len(names[0])) if p not in dict(pairs)]
    words = [f"{p} single" if r is None else f"{p}-{r}" for p, r in _named(sorted(pairs + left_out), names)]
    return shown(", ".join(words[: 2 * SMALL] + ["..."] * (len(words) > 2 * SMALL)))


def _market(case: Case, names: Names, convention: Convention) -> list[str]:
    people = f"{counted(len(case.proposers), 'proposer')} and {counted(len(case.receivers), 'receiver')}"
    if case.size > SMALL:
        return [f"The market has {people} ({case.group}).", ""]
    legend = "" if convention.ids == "names" else "; p1 is proposer 1 and r1 is receiver 1"
    lines = [f"The market has {people} (best first{legend}):", ""]
    document = case.as_json(names)
    for side in ("proposers", "receivers"):
        for name, row in document[side].items():
            has_seats = side == "receivers" and case.capacities
            seats = f" ({counted(document['capacities'][name], 'seat')})" if has_seats else ""
            lines.append(shown(f"    {name}{seats}: {' '.join(row) or '(nobody)'}"))
        lines.append("")
    return lines


def _what_is_wrong(case: Case, pairs: Pairs, names: Names) -> list[str]:
    verdict = verdict_on(case, pairs, names)
    if not verdict:
        headline, *reasons = str(verdict).split("\n")
        total = len(verdict.problems or verdict.blocking_pairs)
        more = [f"  - ... and {total - _MOST_REASONS:,} more."] * (total > _MOST_REASONS)
        return [headline, *reasons[:_MOST_REASONS], *more]
    p, r = next((p, r) for p, r in sorted(pairs) if r != case.best[p])
    has, could_have = (
        f"{names[1][choice]} ({ordinal(case.proposers[p].index(choice) + 1)} choice)"
        for choice in (r, case.best[p])
    )
    lines = [
        "Stable, but not the best stable matching for the proposers.",
        shown(f"  - {names[0][p]} has {has}, and has {could_have} in the right one."),
    ]
    return lines + ["  - It is the best one for the receivers."] * ("receivers" in verdict.optimal_for)
