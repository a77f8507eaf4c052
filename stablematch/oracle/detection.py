"""Finding out once how a program is called and how it answers.

The probes have no conflicts, so that even a wrong program is likely to get them right. Their matching is not
its own inverse, so it shows which side an answer is keyed by. Who proposes cannot be detected.
"""

import random
from collections.abc import Iterator, Sequence
from contextlib import closing, suppress
from dataclasses import dataclass, replace

from stablematch.oracle.judging import Judge
from stablematch.oracle.options import Options
from stablematch.oracle.programs.answers import Unreadable, read_pairs
from stablematch.oracle.programs.convention import RESULTS, Convention
from stablematch.oracle.programs.driver import Answer, Driver, Outcome
from stablematch.oracle.programs.process import Stopped
from stablematch.oracle.suite.case import NOBODY, Case
from stablematch.oracle.suite.plan import draw
from stablematch.oracle.wording import brief, indented
from stablematch.support.errors import MarketError
from stablematch.support.words import shown

# What a correct function raises when it is handed tables of the wrong kind.
_MISUNDERSTANDINGS = ("AssertionError", "AttributeError", "IndexError", "KeyError", "TypeError", "ValueError")


def _probe(n: int) -> Case:
    """Each row is its own inverse, so lists and ranks look alike. Neither side's names sort first."""
    return Case(
        [[(p + 1 - k) % n for k in range(n)] for p in range(n)],
        [[(r - 1 - k) % n for k in range(n)] for r in range(n)],
        labels=("AMYZ"[:n], "BKLN"[:n]),
    )


_PROBES = (_probe(3), _probe(4))


@dataclass(frozen=True)
class _Trial:
    convention: Convention
    probe: Case
    outcome: Outcome
    is_right: bool = False
    fit: tuple[int, int] | None = None  # how many pairs and how many right ones, if the answer can be read


def detect(driver: Driver, options: Options) -> Convention:
    """The reading under which the program is judged. Raises MarketError if there is none."""
    trials = _trials(driver, options)
    if right := [trial.convention for trial in trials if trial.is_right]:
        # Index -1 wraps round, so a program that counts from 1 may survive a probe that counts from 0.
        return right[0] if len(right) == 1 else max(right, key=lambda way: _passes(driver, way, options))
    if not options.ids:
        _refuse_mixed_ids(driver, trials)
    readable = [trial for trial in trials if trial.fit]
    hint = other_reading(driver, options, None, []) if options.protocol or not readable else None
    if readable and (not hint or hint.protocol == options.protocol):
        return max(readable, key=lambda trial: trial.fit or ()).convention
    if not hint:
        # A program that crashes on every probe has still understood us if it can marry one couple.
        if all(isinstance(trial.outcome, Stopped) and not trial.outcome.at_limit for trial in trials):
            for trial in _trials(driver, options, probes=[_probe(1)]):
                if trial.is_right:
                    return trial.convention
        for trial in trials:
            if _is_a_fault(trial, trials, options):
                return trial.convention
    raise MarketError(_not_understood(driver, options, trials, hint))


def other_reading(
    driver: Driver, options: Options, used: Convention | None, failing: list[Case]
) -> Convention | None:
    """Another reading under which the program passes the failing cases and a few more."""
    variants = [replace(options, ids=None, result=None, protocol=None)]
    if used:
        same = replace(options, ids=used.ids, result=None, protocol=used.protocol)
        other_side = {"proposers": "receivers", "receivers": "proposers"}
        swapped = tuple(other_side.get(name, name) for name in used.args)
        variants = [same, replace(same, args=swapped), replace(same, ranks=not options.ranks)]
        if options.ids:
            variants.append(replace(same, ids=None))
    elif variants == [options]:
        return None
    tried = {used}
    for variant in variants:
        for trial in _trials(driver, variant, any_result=True):
            if trial.is_right and trial.convention not in tried:
                tried.add(trial.convention)
                judge = Judge(driver, trial.convention, options.expect)
                if not judge.first_fault([*failing, *_contested(options)]):
                    return trial.convention
    return None


def _trials(
    driver: Driver, options: Options, *, any_result: bool = False, probes: Sequence[Case] = _PROBES
) -> list[_Trial]:
    results = RESULTS if not options.result and (any_result or not options.is_command) else None
    conventions = [way for way in options.conventions() if not options.objection(way)]
    trials: list[_Trial] = []
    for probe in probes:
        for convention in list(conventions):
            with closing(driver.run([probe], convention)) as outcomes:
                _, outcome = next(outcomes)
            shapes = (replace(convention, result=result) for result in results or [convention.result])
            readings = [_read(probe, outcome, shape) for shape in shapes if not options.objection(shape)]
            trials.append(max(readings, key=lambda trial: (trial.is_right, trial.fit or ())))
            unmistakable = convention.protocol or convention.ids == "names"
            if trials[-1].is_right and unmistakable and not options.ranks:
                return trials
            if isinstance(outcome, Stopped) and outcome.at_limit:
                conventions.remove(convention)
        if any(trial.is_right for trial in trials):
            break
    return trials


def _read(probe: Case, outcome: Outcome, convention: Convention) -> _Trial:
    if isinstance(outcome, Answer):
        with suppress(Unreadable):
            pairs = [pair for pair in read_pairs(outcome.value, probe, convention) if pair[1] != NOBODY]
            right = len(set(pairs) & set(enumerate(probe.best)))
            if len(pairs) <= probe.size or "pairs" in convention.result:
                return _Trial(
                    convention, probe, outcome, right == len(pairs) == probe.size, (len(pairs), right)
                )
    return _Trial(convention, probe, outcome)


def _refuse_mixed_ids(driver: Driver, trials: list[_Trial]) -> None:
    for trial in trials:
        way = trial.convention
        if not way.protocol and (other := {"0": "1", "1": "0"}.get(way.ids)):
            readings = (replace(way, ids=other, result=result) for result in RESULTS)
            if any(_read(trial.probe, trial.outcome, reading).is_right for reading in readings):
                raise MarketError(
                    f"{shown(driver.name)} seems to take ids from {way.ids} and answer with ids from "
                    f"{other}, so it was not judged. Make the two agree, or state --ids {way.ids}."
                )


def _contested(options: Options) -> Iterator[Case]:
    dice = random.Random(0)
    return (draw(dice, n, n) for n in (3, 4, 5, 6) for _ in range(5 if options.is_command else 25))


def _passes(driver: Driver, convention: Convention, options: Options) -> float:
    finding = Judge(driver, convention, options.expect).first_fault(_contested(options))
    return finding.position if finding else float("inf")


def _is_a_fault(trial: _Trial, trials: list[_Trial], options: Options) -> bool:
    """Whether a failure on a probe is the program's own, and not the mark of a misunderstanding."""
    outcome = trial.outcome
    if isinstance(outcome, Answer):  # only a stated reading makes an unreadable answer a wrong one
        return bool(options.protocol if options.is_command else options.ids and options.result)
    if options.is_command:
        if outcome.kind == "timeout":
            return bool(options.protocol) or _all_alike(trials)
        return bool(options.protocol) and not outcome.is_ambiguous
    if any(isinstance(other.outcome, Answer) for other in trials):
        return False  # it can answer, though not in a way that is understood
    if outcome.exception in _MISUNDERSTANDINGS and not options.ids:
        return _all_alike(trials) and outcome.exception not in ("AssertionError", "TypeError")
    return True


def _all_alike(trials: list[_Trial]) -> bool:
    return len({str(trial.outcome) for trial in trials}) == 1


def _not_understood(driver: Driver, options: Options, trials: list[_Trial], hint: Convention | None) -> str:
    lines = [
        f"Could not understand {shown(driver.name)}, so it was not judged. On a market without conflicts:"
    ]
    by_way: dict[str, list[str]] = {}
    for trial in [trial for trial in trials if isinstance(trial.outcome, Answer)] or trials:
        way, outcome = trial.convention, trial.outcome
        if isinstance(outcome, Stopped):
            said = [shown(outcome.reason), *indented(outcome.details)]
        else:
            wrong = "which is not its matching" if trial.fit else "which does not read as a matching"
            said = [f"It answered {brief(outcome.value)}, {wrong}."]
        by_way.setdefault(f"--protocol {way.protocol}" if way.protocol else f"--ids {way.ids}", said)
    if len(by_way) > 1 and len(set(map(tuple, by_way.values()))) == 1:
        by_way = {"any protocol" if options.is_command else "any ids": said}
    for label, (first, *rest) in by_way.items():
        lines += [f"  With {label}: {first}", *rest]
    if hint:
        lines.append(f"Try: {hint}")
    elif options.protocol:
        wanted = 'a line like {"p1": "r1"}' if options.protocol == "jsonl" else "`proposer receiver` lines"
        lines.append(
            f"Check that the command runs by itself, reads standard input and answers with {wanted}, "
            "or try another --protocol."
        )
    elif options.is_command:
        lines.append(
            "Check that the command runs by itself, and state its --protocol: jsonl, matrix or spoj."
        )
    else:
        lines.append(
            "State how it is called with --ids, --args, --ranks and --result, or wrap it in a function that "
            "takes (proposers, receivers) and returns a dict."
        )
    return "\n".join(lines)
