"""A broken contract, and the people for whom it is false."""

from collections.abc import Callable, Generator, Sequence
from types import FunctionType
from typing import Any

import icontract


class Violation(icontract.ViolationError):
    """`proposer` and `receiver` are indices, or None where the statement is about nobody in particular."""

    def __init__(self, statement: str, proposer: int | None = None, receiver: int | None = None) -> None:
        super().__init__(statement, proposer, receiver)
        self.statement, self.proposer, self.receiver = statement, proposer, receiver
        self.people = [
            f"{side} {index}"
            for side, index in (("proposer", proposer), ("receiver", receiver))
            if index is not None
        ]

    @classmethod
    def of(cls, predicate: Callable[..., bool], arguments: dict[str, Any]) -> "Violation":
        """Predicates call a proposer `man`, `m`, `p` or `s`, a receiver `w` or `r`, an entry `e` or `f`."""
        found = arguments | _counterexample(predicate, arguments)
        proposer = next((found[name] for name in ("man", "m", "p", "s") if name in found), None)
        receiver = next((found[name] for name in ("w", "r") if name in found), None)
        if "e" in found or "f" in found:
            ours, theirs = found["proposers"], found["receivers"]
            e = found["e"] if "e" in found else theirs.mirror[found["f"]]
            if 0 <= e < len(ours.owner) and 0 <= ours.mirror[e] < len(theirs.owner):
                proposer, receiver = ours.owner[e], theirs.owner[ours.mirror[e]]
        statement = " ".join((predicate.__doc__ or "").split("\n\n")[0].split())
        return cls(f"{predicate.__name__} is broken. {statement}", proposer, receiver)

    def name_people(self, *sides: tuple[str, Sequence[object]]) -> None:
        """Replace indices by names, given (role, names) for the side that proposed and then the other."""
        self.people = [
            f"{role} {names[index]!r}"
            for (role, names), index in zip(sides, (self.proposer, self.receiver), strict=True)
            if index is not None and 0 <= index < len(names)
        ]

    def __str__(self) -> str:
        return self.statement + (f" It fails for {' and '.join(self.people)}." if self.people else "")


def _counterexample(predicate: Callable[..., bool], arguments: dict[str, Any]) -> dict[str, Any]:
    """Run the predicate again with an `all` that notes its loop variables where it stops."""
    found: dict[str, Any] = {}

    def noting_all(cases: Generator[bool, None, None]) -> bool:
        for holds in cases:
            if not holds:
                found.clear()
                found.update(cases.gi_frame.f_locals)  # type: ignore[attr-defined]
                return False
        return True

    scope = predicate.__globals__ | {"all": noting_all}
    for name, value in predicate.__globals__.items():
        if isinstance(value, FunctionType) and value.__globals__ is predicate.__globals__:
            scope[name] = FunctionType(value.__code__, scope)
    FunctionType(predicate.__code__, scope, closure=predicate.__closure__)(**arguments)
    return found
