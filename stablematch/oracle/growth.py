"""How a program's time grows with n. This is advice, and no part of the verdict."""

import math
import statistics
from collections.abc import Callable, Sequence
from contextlib import closing
from dataclasses import dataclass
from itertools import combinations

from stablematch.oracle.judging import Judge
from stablematch.oracle.programs.driver import Answer
from stablematch.oracle.suite.case import family_case

_FAMILIES = ("worst-case", "identical")
_SIZES = (16, 32, 64, 128, 256, 512, 1024)
_LONG_ENOUGH = 1.0  # seconds
_ABOVE_QUADRATIC = 2.5


@dataclass(frozen=True)
class Growth:
    family: str
    exponent: float | None  # None if there were too few usable timings
    seconds: dict[int, float]  # processor time for each size
    failed_at: int | None

    def __str__(self) -> str:
        stop = (
            f" It failed at n = {self.failed_at}: run again with that --max-size." if self.failed_at else ""
        )
        if self.exponent is None:
            return f"{self.family}: too few timings to tell.{stop}"
        size, seconds = max(self.seconds.items())
        advice = (
            "probably cubic or worse. Look for a search through a list in the loop, such as index() or `in`"
            if self.exponent > _ABOVE_QUADRATIC
            else "in line with quadratic"
        )
        return f"{self.family}: about n^{self.exponent:.1f} ({seconds:.2f} s at n = {size}), {advice}.{stop}"


def measure(judge: Judge, progress: Callable[[str], None]) -> tuple[Growth, ...]:
    # A command's time includes starting and parsing, which only large markets rise above.
    is_command = judge.convention.protocol is not None
    sizes, used = (_SIZES, 3) if is_command else (_SIZES[:-1], 5)
    start_up = (_seconds(judge, "identical", 1) or 0.0) if is_command else 0.0
    growths = []
    for family in _FAMILIES:
        timings: dict[int, float] = {}
        failed_at = None
        for size in sizes:
            progress(f"Timing {family} markets, n = {size}")
            if (seconds := _seconds(judge, family, size)) is None:
                failed_at = size
                break
            timings[size] = max(0.0, seconds - start_up)
            if timings[size] > max(_LONG_ENOUGH, 4 * start_up) and len(timings) >= 3:
                break
        usable = [(size, seconds) for size, seconds in timings.items() if seconds > start_up / 4]
        growths.append(Growth(family, exponent(usable[-used:]), timings, failed_at))
    return tuple(growths)


def exponent(timings: Sequence[tuple[int, float]]) -> float | None:
    """The median slope on logarithmic scales, which ignores the jump where the tables outgrow a cache."""
    slopes = [math.log(b / a) / math.log(n / m) for (m, a), (n, b) in combinations(timings, 2)]
    return round(statistics.median(slopes), 2) if slopes else None


def _seconds(judge: Judge, family: str, size: int) -> float | None:
    """The best of a few runs, or None if the program fails."""
    case, times = family_case(family, size), list[float]()
    # A function is warmed up by the calls before; a command's time is known only for a whole process.
    cases = [case] * (1 if judge.convention.protocol else 1 + 256 // size)
    for _ in range(3):
        with closing(judge.driver.run(cases, judge.convention)) as outcomes:
            for _, outcome in outcomes:
                if not isinstance(outcome, Answer) or judge.kind_of_fault(case, outcome):
                    return None
                times.append(outcome.seconds)
                if sum(times) > _LONG_ENOUGH:
                    return min(times)
    return min(times)
