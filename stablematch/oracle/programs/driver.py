"""What the two ways of running a program have in common."""

from abc import ABC, abstractmethod
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from typing import Any, NamedTuple

from stablematch.oracle.programs.convention import Convention
from stablematch.oracle.programs.process import Process, Stopped
from stablematch.oracle.suite.case import Case


class Answer(NamedTuple):
    value: Any
    seconds: float = 0.0  # of processor time


Outcome = Answer | Stopped
Outcomes = Generator[tuple[Case, Outcome], None, None]


class Driver(ABC):
    name: str  # for the report
    target: str  # for the command line; empty if it has no such form
    starts_slowly = False

    def __init__(self, timeout: float | None) -> None:
        self._timeout = timeout

    @abstractmethod
    def run(self, cases: Iterable[Case], convention: Convention) -> Outcomes:
        """Start the program afresh, and yield what it makes of each case in turn, up to the first Stopped."""

    @abstractmethod
    def call(self, case: Case, convention: Convention) -> str:
        """Text that runs the program on this case when pasted."""

    def time_limit(self, case: Case) -> float:
        return self._timeout or 5 + case.size // 4

    def _stream(
        self,
        process: Process,
        cases: Iterable[Case],
        request: Callable[[Case], bytes],
        next_answer: Callable[[], Answer],
    ) -> Outcomes:
        """Send cases ahead of the answers. Each is answered at once, so the oldest one open is to blame."""
        upcoming = iter(cases)
        unanswered: deque[Case] = deque()
        unsent: deque[Case] = deque()

        def take() -> bool:
            for case in upcoming:
                unanswered.append(case)
                unsent.append(case)
                return True
            return False

        def requests() -> Iterator[bytes]:
            while unsent or take():
                yield request(unsent.popleft())

        process.feed(requests())
        while unanswered or take():
            case = unanswered.popleft()
            process.allow(self.time_limit(case), case.size)
            try:
                answer = next_answer()
            except Stopped as stopped:
                yield case, stopped
                return
            yield case, answer
