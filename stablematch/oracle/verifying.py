"""A whole run: detect, test, shrink, explain."""

import os
import shlex
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

from stablematch.oracle.detection import detect, other_reading
from stablematch.oracle.growth import measure
from stablematch.oracle.judging import Judge
from stablematch.oracle.options import Options, checked
from stablematch.oracle.programs.command_driver import CommandDriver
from stablematch.oracle.programs.convention import Convention
from stablematch.oracle.programs.driver import Driver
from stablematch.oracle.programs.function_driver import FunctionDriver
from stablematch.oracle.reports.fault import Fault, explain
from stablematch.oracle.reports.replay import read_replay, refuse_unclaimed, write_replay
from stablematch.oracle.reports.report import Report, junit_xml
from stablematch.oracle.shrinking import Shrinker
from stablematch.oracle.suite.case import SMALL, Case
from stablematch.oracle.suite.plan import Plan
from stablematch.support.errors import MarketError
from stablematch.support.saving import refuse_input, refuse_spreadsheet, save
from stablematch.support.words import counted, quoted, shown

Program = Callable[..., object] | str | Sequence[str | os.PathLike[str]]
File = str | os.PathLike[str]
Progress = Callable[[str], None]


class Examination(NamedTuple):
    report: Report
    convention: Convention
    function: tuple[Path, str] | None  # the file and the name, if a plain Python function was called


def examination(program: Program, **options: Any) -> Examination:
    """`verify`, with what was found out about the program."""
    stated = {name: value for name, value in options.items() if value is not None}
    checked_options = checked(bool(_command(program)), **stated)
    convention = detect(_driver(program, checked_options.timeout), checked_options)
    source, _, name = program.rpartition(":") if isinstance(program, str) else ("", "", "")
    function = (Path(source), name) if source.endswith(".py") else None
    return Examination(examine(program, lambda doing: None, **options), convention, function)


def examine(
    program: Program,
    progress: Progress,
    *,
    junit: File | None = None,
    replay: File | None = None,
    growth: bool = False,
    **stated: Any,
) -> Report:
    """A JUnit file is written even if the program cannot be judged, so that an old pass does not linger."""
    refuse_output(junit, inputs_of(program, replay))
    result: Report | MarketError
    try:
        result = _examine(program, progress, replay, growth, stated)
    except MarketError as error:
        result = error
    if junit:
        name = result.program if isinstance(result, Report) else "the program"
        save(Path(junit), [junit_xml(name, result)])
    if isinstance(result, MarketError):
        raise result
    return result


def inputs_of(program: Program, replay: File | None) -> list[Path]:
    """The files that no output may replace."""
    source = program.rsplit(":", 1)[0] if isinstance(program, str) else ""
    words = [source, source.replace(".", os.sep) + ".py", *_command(program)]
    return [Path(word) for word in [*words, replay] if word and os.path.isfile(word)]


def refuse_output(path: File | None, inputs: Iterable[Path]) -> None:
    """Before the run, so that no verdict is lost to a slip in a file's name."""
    if path:
        refuse_spreadsheet(Path(path))
        refuse_input(Path(path), inputs)
        if not os.path.isdir(Path(path).parent):
            raise MarketError(f"Cannot write {shown(path)}: there is no such folder. Create it first.")


def _command(program: object) -> list[str]:
    if isinstance(program, list | tuple) and all(isinstance(word, str | os.PathLike) for word in program):
        return [os.fspath(word) for word in program]
    return []


def _driver(program: Program, timeout: float | None) -> Driver:
    if not hasattr(os, "fork"):
        raise MarketError("verify needs Linux or macOS. On Windows, run it under WSL.")
    if callable(program) or isinstance(program, str):
        return FunctionDriver(program, timeout)
    if not any(_command(program)[:1]):
        raise MarketError(f'{quoted(program)} is not a function, "FILE.py:FUNCTION" or a command as a list.')
    return CommandDriver(_command(program), timeout)


def _examine(program: Program, progress: Progress, replay: File | None, growth: bool, stated: Any) -> Report:
    is_command = bool(_command(program))
    replayed, stored = read_replay(Path(replay)) if replay else ([], {})
    if ("protocol" in stored) != is_command or stated.get("protocol") not in (None, stored.get("protocol")):
        stored = {name: stored[name] for name in ("expect", "features") if name in stored}  # another program
    options = checked(
        is_command, **stored | {name: value for name, value in stated.items() if value is not None}
    )
    refuse_unclaimed(replayed, options)
    driver = _driver(program, options.timeout)
    progress("Finding out how the program is called")
    judge = Judge(driver, detect(driver, options), options.expect)
    thrifty = judge.convention.protocol == "matrix"
    plan = Plan(options.features, options.max_size, options.seed, thrifty, thrifty and driver.starts_slowly)
    cases: Iterable[Case] = replayed or plan
    run: Counter[str] = Counter()
    count = largest = 0

    def tally(case: Case) -> None:
        nonlocal count, largest
        run[case.group] += 1
        count, largest = count + 1, max(largest, case.size)
        progress(f"Checked {counted(count, 'market')}, up to n = {largest}")

    fault, hints = None, list[str]()
    if finding := judge.first_fault(cases, tally):
        shrinker = Shrinker(judge, options, list(islice(cases, finding.position + 1)), finding)
        progress("Found a fault; looking for a smaller one")
        if not replayed:
            shrinker.shrink()
        fault, hints = _fault(judge, options, shrinker, replay), _hints(judge, options, shrinker)
        hints += ["--growth times a program only once it passes."] * growth
    not_run = ["everything but the replay file (--replay)"] if replayed else plan.left_out()
    first_rank = judge.convention.first_rank
    return Report(
        program=driver.name,
        passed=fault is None,
        cases=count,
        fault=fault,
        reading=str(judge.convention)
        + ("" if first_rank is None else f" (a first choice has rank {first_rank})"),
        expect=options.expect,
        seed=options.seed,
        run=dict(run),
        largest=largest,
        not_run=("everything after the fault",) if fault else tuple(not_run),
        hints=tuple(hints),
        growth=measure(judge, progress) if growth and not fault else (),
    )


def _fault(judge: Judge, options: Options, shrinker: Shrinker, replay: File | None) -> Fault:
    *earlier, case = shrinker.cases
    driver, path = judge.driver, None
    if earlier or case.size > SMALL:
        path = replay or write_replay(shrinker.cases, judge.convention, options)
    if path is None:
        call = driver.call(case, judge.convention)
    elif driver.target:
        call = f"stablematch verify --replay {shlex.quote(os.fspath(path))} {driver.target}"
    else:
        call = f"stablematch.oracle.assert_correct({driver.name}, replay={os.fspath(path)!r})"
    return explain(shrinker.finding, earlier, judge.convention, call, os.fspath(path) if path else None)


def _hints(judge: Judge, options: Options, shrinker: Shrinker) -> list[str]:
    finding, hints = shrinker.finding, []
    if not shrinker.recurs:
        hints.append("A second run of the same markets passed. Does it depend on time, chance or threads?")
    elif len(shrinker.cases) > 1:
        hints.append(
            "Look for state that outlives a call: a global, a default argument, an array not cleared."
        )
    elif finding.kind == "timeout":
        hints.append("If it is slow and not stuck, raise --timeout.")
    elif finding.case.size <= SMALL and not finding.is_slow_to_repeat:
        other = other_reading(judge.driver, options, judge.convention, shrinker.cases)
        if other:
            hints.append(f"It passes this market and a few more with {other}. If that is meant, state it.")
    if finding.kind == "not-optimal":
        hints.append("If any stable matching will do, use --expect stable.")
    if shrinker.ran_out:
        hints.append("Shrinking used up its budget, so a smaller failure may exist.")
    return hints
