"""The contract vocabulary: icontract, always on, with messages that name the theorem and the people.

A predicate takes its arguments by name from the function it decorates, and its docstring is its statement.
Stacked contracts run from top to bottom, so each may rely on those above it.
"""

import copy
import inspect
from collections.abc import Callable, Sequence
from typing import Any, TypeVar

import icontract

from stablematch.core.violation import Violation

Predicate = Callable[..., bool]
Function = TypeVar("Function", bound=Callable[..., Any])
Order = Callable[[Sequence[int]], int]
"""Given those who wait, the position of the one who goes next. It must not change the list."""


def require(predicate: Predicate) -> Callable[[Function], Function]:
    """A pre-condition."""
    return _require(predicate, predicate)


def costly(predicate: Predicate) -> Callable[[Function], Function]:
    """A pre-condition that runs only when the call says `invariants=True`."""
    names = list(inspect.signature(predicate).parameters)

    def when_asked(invariants: bool, _ARGS: tuple[Any, ...], _KWARGS: dict[str, Any]) -> bool:
        given = dict(zip(names, _ARGS, strict=False)) | _KWARGS
        return not invariants or predicate(*(given[name] for name in names))

    return _require(when_asked, predicate)


def ensure(predicate: Predicate) -> Callable[[Function], Function]:
    """A post-condition."""

    def decorate(function: Function) -> Function:
        checked: Any = icontract.ensure(predicate, enabled=True, error=_error(predicate))(function)
        checked.__postconditions__.insert(0, checked.__postconditions__.pop())
        return checked  # type: ignore[no-any-return]

    return decorate


def keeps(predicate: Predicate) -> Callable[[Function], Function]:
    """An invariant: true before the call and after it."""
    return lambda function: require(predicate)(ensure(predicate)(function))


def remember_state(function: Function) -> Function:
    """Let post-conditions see the state before the call, as `OLD.state`."""
    return icontract.snapshot(_copy_of, name="state", enabled=True)(function)


def ghost(kind: Callable[[Predicate], object], predicate: Predicate) -> Callable[[Function], Function]:
    """A contract that is proved but never run: it is too slow, or speaks of every `other` matching."""
    return lambda function: function


def loop_head(around: Callable[..., int], measure: Callable[..., object]) -> Callable[[Function], Function]:
    """Mark a loop's invariant, which includes all that `around` keeps, and what falls at each turn."""
    return lambda function: function


def unchecked(function: Function) -> Function:
    """The same code without its contracts."""
    return inspect.unwrap(function)  # type: ignore[no-any-return]


def _require(condition: Predicate, predicate: Predicate) -> Callable[[Function], Function]:
    def decorate(function: Function) -> Function:
        checked: Any = icontract.require(condition, enabled=True, error=_error(predicate))(function)
        conditions = checked.__preconditions__[0]
        conditions.insert(0, conditions.pop())
        return checked  # type: ignore[no-any-return]

    return decorate


def _error(predicate: Predicate) -> Callable[..., Violation]:
    def error(**arguments: Any) -> Violation:
        return Violation.of(predicate, arguments)

    # icontract passes an error function the arguments that its signature names.
    error.__signature__ = inspect.signature(predicate)  # type: ignore[attr-defined]
    return error


def _copy_of(state: object) -> object:
    return type(state)(*(copy.copy(getattr(state, name)) for name in state.__match_args__))  # type: ignore[attr-defined]
