"""Running a program in any language, through its standard input and output."""

import json
import math
import os
import re
import shlex
import shutil
import time
from collections import Counter, deque
from collections.abc import Iterable, Sequence
from contextlib import suppress
from itertools import islice
from typing import Any

from stablematch.oracle.programs.convention import Convention
from stablematch.oracle.programs.driver import Answer, Driver, Outcomes
from stablematch.oracle.programs.process import Process, Stopped, execute
from stablematch.oracle.suite.case import Case, family_case
from stablematch.support.errors import MarketError
from stablematch.support.words import quoted

_PAIR = re.compile(rb"\s*(-?\d{1,20})\s+(-?\d{1,20})\s*")
_BATCH_MARKETS, _BATCH_PAIRS = 1000, 50_000
_SPARE_LINES = 10_000
_PROMPT_SECONDS = 3
# Known by name and not by a clock, so that the same seed runs the same markets on any machine.
_SLOW_STARTERS = ("java", "kotlin", "scala", "groovy", "clojure", "dotnet", "julia", "Rscript")


class CommandDriver(Driver):
    def __init__(self, command: Sequence[str], timeout: float | None) -> None:
        super().__init__(timeout)
        if not shutil.which(command[0]):
            raise MarketError(
                f"Cannot run {quoted(command[0])}: there is no such executable. A program in this folder "
                "needs ./ before its name, and a script its interpreter, as in: -- python solver.py"
            )
        self.name = shlex.join(command)
        self.target = f"-- {self.name}"
        self.starts_slowly = os.path.basename(command[0]) in _SLOW_STARTERS
        self._start = execute(command, {"PYTHONUNBUFFERED": "1"})
        self._is_prompt: bool | None = None

    def run(self, cases: Iterable[Case], convention: Convention) -> Outcomes:
        alone = isinstance(cases, list) and len(cases) == 1
        if convention.protocol == "jsonl" and not alone and self._answers_at_once(convention):
            with Process(self._start) as process:
                yield from self._stream(
                    process,
                    cases,
                    lambda case: convention.standard_input([case]).encode(),
                    lambda: Answer(_next_mapping(process)),
                )
            return
        upcoming = iter(cases)
        while batch := _batch(upcoming, 1 if convention.protocol == "matrix" else _BATCH_MARKETS):
            for case, outcome in self._run_batch(batch, convention):
                yield case, outcome
                if isinstance(outcome, Stopped):
                    return

    def call(self, case: Case, convention: Convention) -> str:
        return f"{self.name} <<'END'\n{convention.standard_input([case])}END"

    def _answers_at_once(self, convention: Convention) -> bool:
        """A program that buffers its output answers only when its input ends, so it is given batches."""
        if self._is_prompt is None:
            self._is_prompt = False
            with Process(self._start) as process, suppress(Stopped):
                process.feed(
                    [convention.standard_input([family_case("random", 3)]).encode()], then_close=False
                )
                process.allow(_PROMPT_SECONDS)
                _next_mapping(process)
                self._is_prompt = True
        return self._is_prompt

    def _run_batch(self, cases: list[Case], convention: Convention) -> Outcomes:
        """Buffered output does not show where a batch went wrong, so such a batch is run again in parts."""
        limit = max(map(self.time_limit, cases))
        together = self._answers(cases, convention, limit)
        if isinstance(together, list):
            yield from zip(cases, together, strict=True)
            return
        if len(cases) == 1:
            yield cases[0], together
            return
        step, began = 1 if len(cases) <= 40 else math.isqrt(len(cases)), time.monotonic()
        parts = (cases[start : start + step] for start in range(0, len(cases), step))
        outcomes = (outcome for part in parts for outcome in self._run_batch(part, convention))
        yield from islice(outcomes, len(cases) - 1)
        last, outcome = next(outcomes)
        if isinstance(outcome, Answer):  # the parts pass, so they add up to a long time, or they interact
            together = self._answers(cases, convention, limit + math.ceil(2 * (time.monotonic() - began)))
            outcome = outcome if isinstance(together, list) else together
        yield last, outcome

    def _answers(self, cases: list[Case], convention: Convention, limit: float) -> list[Answer] | Stopped:
        try:
            with Process(self._start) as process:
                process.feed([convention.standard_input(cases).encode()])
                process.allow(limit, max(case.size for case in cases))
                if convention.protocol == "jsonl":
                    values = [_next_mapping(process) for _ in cases]
                else:
                    values = _pairs_for(process, cases)
        except Stopped as stopped:
            return stopped
        return [Answer(value, process.seconds) for value in values]


def _batch(upcoming: Iterable[Case], most: int) -> list[Case]:
    batch, pairs = [], 0
    for case in islice(upcoming, most):
        batch.append(case)
        pairs += case.size**2
        if pairs > _BATCH_PAIRS:
            break
    return batch


def _next_mapping(process: Process) -> Any:
    """The next line that is a JSON object, or null. Other lines are the program talking to itself."""
    chatter: deque[bytearray] = deque(maxlen=3)
    while (line := process.line()) is not None:
        if line.lstrip().startswith((b"{", b"null")):
            with suppress(ValueError, RecursionError):
                return json.loads(line, object_pairs_hook=_without_repeats)
        if line.strip():
            chatter.append(line[:200])
    raise _silence(process, "a JSON object on one line", chatter)


def _without_repeats(entries: list[tuple[str, Any]]) -> dict[str, Any]:
    """A plain dict would keep the last of someone's two partners, which may be the right one."""
    mapping = dict(entries)
    if len(mapping) < len(entries):
        [(name, _)] = Counter(name for name, _ in entries).most_common(1)
        raise Stopped("invalid", f"The answer has the key {quoted(name)} more than once.")
    return mapping


def _pairs_for(process: Process, cases: list[Case]) -> list[Any]:
    """Every line of two numbers, shared out among the cases."""
    expected = sum(case.size for case in cases)
    pairs = []
    chatter: deque[bytearray] = deque(maxlen=3)
    while (line := process.line()) is not None:
        if pair := _PAIR.fullmatch(line):
            pairs.append((int(pair[1]), int(pair[2])))
        elif line.strip():
            chatter.append(line[:200])
        if len(pairs) > expected + _SPARE_LINES:
            raise Stopped(
                "crash", f"It flooded its output with more than {_SPARE_LINES:,} pairs.", at_limit=True
            )
    if process.exit_code:
        raise process.ending()
    if not pairs:
        raise _silence(process, "a line of two numbers", chatter)
    if len(cases) == 1:
        return [pairs]
    if len(pairs) != expected:
        raise Stopped("invalid", f"It printed {len(pairs):,} pairs for {expected:,} proposers in all.")
    rest = iter(pairs)
    return [list(islice(rest, case.size)) for case in cases]


def _silence(process: Process, wanted: str, chatter: Sequence[bytearray]) -> Stopped:
    stopped = process.ending(f" without printing {wanted}")
    stopped.details = b"\n".join(chatter).decode(errors="replace") + "\n" + stopped.details
    if chatter and process.exit_code == 0:  # what it printed instead was its answer
        stopped.kind, stopped.is_ambiguous = "invalid", True
    return stopped
