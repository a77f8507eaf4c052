"""Decorators for proof files. The prover reads them; they do nothing when run."""

from collections.abc import Callable
from typing import Any, TypeVar

Function = TypeVar("Function", bound=Callable[..., Any])


def lemma(function: Function) -> Function:
    """The returned expression is true for all arguments, and the statements above it are the proof.

    A lemma may call itself with a smaller last argument that is not negative: that is induction.
    """
    return function


def before(where: Callable[..., Any], *goals: Callable[..., Any]) -> Callable[[Function], Function]:
    """Steps to take before proving these contracts of `where`. They take arguments by name, as contracts do.

    A call uses a lemma, an `assert` is proved and then used, and a `for` argues for every value at once.
    """
    return lambda function: function


def invariant(where: Callable[..., Any]) -> Callable[[Function], Function]:
    """True before each turn of a `for` loop of `where`, and after the last. It takes local names.

    It belongs to the loop whose position it takes: the variable of a `range`, or else `done`, the turns made.
    """
    return lambda function: function
