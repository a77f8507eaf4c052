"""How a program's time grows with n. This is advice, and no part of the verdict."""

import math
from collections.abc import Callable
from contextlib import closing
from dataclasses import dataclass

from stablematch.oracle.case import family_case
from stablematch.oracle.driver import Answer
from stablematch.oracle.judging import Judge

_FAMILIES = ("worst-case", "identical")
_SIZES = (16, 32, 64, 128, 256, 512, 1024)
_LONG_ENOUGH, _TOO_SHORT = 0.5, 0.002  # seconds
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
            "cubic or worse. Look for a search through a list inside the loop, such as index() or `in`"
            if self.exponent > _ABOVE_QUADRATIC
            else "in line with quadratic, the best possible"
        )
        return f"{self.family}: about n^{self.exponent:.1f} ({seconds:.2f} s at n = {size}), {advice}.{stop}"


def measure(judge: Judge, progress: Callable[[str], None]) -> tuple[Growth, ...]:
    start_up = _seconds(judge, "identical", 1) or 0.0
    growths = []
    for family in _FAMILIES:
        timings: dict[int, float] = {}
        failed_at = None
        for size in _SIZES:
            progress(f"Timing {family} markets, n = {size}")
            if (seconds := _seconds(judge, family, size)) is None:
                failed_at = size
                break
            timings[size] = max(0.0, seconds - start_up)
            if timings[size] > max(_LONG_ENOUGH, 4 * start_up) and len(timings) >= 3:
                break
        growths.append(Growth(family, exponent(timings, max(_TOO_SHORT, start_up / 4)), timings, failed_at))
    return tuple(growths)


def exponent(timings: dict[int, float], noise: float) -> float | None:
    """The slope, on logarithmic scales, over the three largest sizes that stand out from the noise."""
    usable = [(size, seconds) for size, seconds in sorted(timings.items()) if seconds > noise][-3:]
    if len(usable) < 2:
        return None
    (small, quick), (large, slow) = usable[0], usable[-1]
    return round(math.log(slow / quick) / math.log(large / small), 2)


def _seconds(judge: Judge, family: str, size: int) -> float | None:
    """The best of a few runs, or None if the program fails."""
    case, times = family_case(family, size), list[float]()
    while len(times) < 3 and sum(times) < 2:
        with closing(judge.driver.run([case], judge.convention)) as outcomes:
            _, outcome = next(outcomes)
        if not isinstance(outcome, Answer) or judge.kind_of_fault(case, outcome):
            return None
        times.append(outcome.seconds)
    return min(times)
