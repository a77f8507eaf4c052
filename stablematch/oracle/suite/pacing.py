"""Fitting a plan into a budget, so that a slow program still meets large markets."""

from collections.abc import Callable, Iterator, Sequence
from itertools import accumulate, islice

from stablematch.oracle.suite.case import EXHAUSTIVE, SMALL, Case
from stablematch.oracle.suite.plan import Stage
from stablematch.support.words import listed

_BATCH_MARKETS, _BATCH_SECONDS = 2000, 1.0
_NOTICEABLE = 0.05  # seconds
_TELLING = 3  # people on a side


class Pacer:
    """Hands out the markets in batches, and leaves out what there is no time for.

    Each stage has a deadline. A market that would take long, to judge by the last of its kind, is not
    started: a program that is right but slow must not run into the time limit.
    """

    def __init__(self, stages: Sequence[Stage], budget: float, clock: Callable[[], float]) -> None:
        self._stages, self._budget, self._clock = stages, budget, clock
        self._small_seconds, self._small_count = 0.0, 0
        self._latest: dict[str, tuple[int, float]] = {}  # for each group, a size and its cost
        self._cut: dict[str, list[int]] = {}
        self._tried: set[str] = set()  # the groups that have had a market large enough to show most faults

    def __iter__(self) -> Iterator[list[Case]]:
        began, most, largest = self._clock(), 1.0, max((stage.size for stage in self._stages), default=0)
        for stage, share in zip(self._stages, self._deadlines(), strict=True):
            cases, cost = iter(stage.cases), self._expected(stage)
            # However late it is, each kind of market is tried, or a claimed feature might pass untested.
            is_owed = stage.size >= min(_TELLING, largest) and stage.group not in self._tried
            # These get one market too. Each shows whether the next can be afforded.
            is_last_chance = stage.group == "random" and 4 * stage.size >= largest
            if cost > self._budget * (0.4 if is_last_chance else 0.12):
                self._cut.setdefault(stage.group, []).append(stage.size)
                continue
            while True:
                before = self._clock()
                is_late = before - began > share * self._budget and bool(self._latest) and not is_owed
                seconds = 0 if is_late else min(_BATCH_SECONDS, self._budget / 20)
                batch = list(islice(cases, int(max(1, min(most, seconds / max(cost, self._least, 1e-9))))))
                if batch and is_late and not is_last_chance:
                    self._cut.setdefault(stage.group, []).append(stage.size)
                    break
                if not batch:
                    break
                yield batch
                cost, most = (self._clock() - before) / len(batch), min(8 * most, _BATCH_MARKETS)
                self._latest[stage.group] = stage.size, cost
                if stage.size <= 3:
                    self._small_seconds += cost * len(batch)
                    self._small_count += len(batch)
                if is_owed:
                    self._tried.add(stage.group)
                is_last_chance = is_owed = False

    def left_out(self) -> list[str]:
        def sizes(numbers: list[int]) -> str:
            words = [f"{size:,}" for size in sorted(set(numbers))]
            return listed(words) if len(words) <= 3 else f"{words[0]} to {words[-1]}"

        kinds = "; ".join(f"{group} at n = {sizes(numbers)}" for group, numbers in self._cut.items())
        return [f"for lack of time (--budget), some or all of: {kinds}"] * bool(kinds)

    @property
    def _least(self) -> float:
        """The cost of a market that needs next to no work."""
        return self._small_seconds / max(1, self._small_count)

    def _deadlines(self) -> list[float]:
        """As shares of the budget. The markets with n = 3 get about half."""
        count = len(self._stages)
        weights = [count if (stage.group, stage.size) == (EXHAUSTIVE, 3) else 1 for stage in self._stages]
        whole = sum(weights)
        return [0.15 + 0.65 * done / whole for done in accumulate(weights)]

    def _expected(self, stage: Stage) -> float:
        """The cost of one market, on the safe side: a careless solver is quartic on the hard families."""
        size, cost = self._latest.get(stage.group, (stage.size, self._least))
        work = cost - self._least
        if stage.size <= SMALL or work < max(_NOTICEABLE, self._least / 2):
            return 0.0
        return self._least + work * (stage.size / size) ** (3 if stage.group == "random" else 4)
