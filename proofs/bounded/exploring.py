"""One CrossHair exploration: every path of a harness, with no limit that depends on a clock."""

import contextvars
import importlib
import inspect
import json
import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any, Protocol, TypeVar
from unittest import mock

import icontract._checkers
from crosshair.core import explore_paths
from crosshair.options import DEFAULT_OPTIONS
from crosshair.statespace import RootNode, StateSpace, VerificationStatus

# This import teaches CrossHair the standard library. It also switches icontract off for the whole process,
# which is undone here.
with mock.patch.dict(vars(icontract._checkers)):
    importlib.import_module("crosshair.core_and_libs")

MOST_PATHS = 5000  # several times what any shape needs; reaching it is "not confirmed"
_OPTIONS = DEFAULT_OPTIONS.overlay(
    max_iterations=MOST_PATHS,
    max_uninteresting_iterations=0,  # no limit
    per_condition_timeout=math.inf,
    per_path_timeout=math.inf,
)


class Unknown(Protocol):
    """A market, or a case, with symbolic parts."""

    @property
    def turns(self) -> list[int]: ...

    def example(self) -> dict[str, Any]: ...


Input = TypeVar("Input", bound=Unknown)


@dataclass(frozen=True)
class Outcome:
    paths: int
    failure: str | None = None  # None means confirmed over all paths
    condition: str | None = None  # the one that is false, where the failure is about one


def explore(
    new_market: Callable[[], Input],
    harness: Callable[[Input], Iterable[tuple[str, bool]]],
    conditions: tuple[str, ...],
) -> Outcome:
    """Confirm that every path yields exactly these conditions, all true, or find a market that does not.

    Unlike `crosshair check`, this gives contracts no special meaning: a broken one raises, in a callee too,
    and any exception is a counterexample. A path that CrossHair drops counts against the result.
    """
    markets: list[Input] = []
    finished = 0

    def first_false() -> str | None:
        nonlocal finished
        markets[:] = [new_market()]
        seen = []
        for condition, holds in harness(markets[0]):
            if not holds:
                return condition
            seen.append(condition)
        finished += tuple(seen) == conditions
        return None

    def path(_: inspect.BoundArguments) -> str | None:
        # icontract keeps a set in a context variable, which would carry symbolic values to the next path.
        return contextvars.Context().run(first_false)

    def counterexample(
        space: StateSpace, _before: Any, _after: Any, false: Any, error: BaseException | None, _stack: Any
    ) -> tuple[str, str | None] | None:
        if false is None and error is None:
            return None
        space.detach_path()
        what = f"{false} is false" if false else f"{type(error).__name__}: {str(error).rstrip('.')}"
        turns = markets[0].turns
        order = f" when `choose` returns {turns}" if any(turns) else ""
        return f"{what}{order}, on the market {json.dumps(markets[0].example())}", false

    root = RootNode()
    exploration = explore_paths(path, inspect.Signature(), _OPTIONS, root, counterexample)
    found, paths = next(iter(exploration), None), exploration.iterations
    if found is not None:
        return Outcome(paths, *found)
    confirmed = root.child.get_result().verification_status is VerificationStatus.CONFIRMED
    if confirmed and exploration.exhausted and finished == paths > 0:
        return Outcome(paths)
    unfinished = "" if exploration.exhausted else ", and more were left"
    return Outcome(paths, f"not confirmed: {finished} of {paths} paths met every condition{unfinished}")
