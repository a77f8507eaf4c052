"""The options of `verify`, checked."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from stablematch.oracle.features import claimed, words_of
from stablematch.oracle.programs.convention import ARGUMENTS, IDS, PROTOCOLS, RESULTS, Convention
from stablematch.support.errors import MarketError
from stablematch.support.words import did_you_mean, quoted

EXPECTATIONS = ("optimal", "stable")
DEFAULT_SIZE, LARGEST_SIZE = 128, 5000
_TABLES = ("proposers", "receivers")


@dataclass(frozen=True)
class Options:
    """None means "not stated"."""

    is_command: bool
    args: tuple[str, ...] | None
    ids: str | None
    ranks: bool
    result: str | None
    expect: str
    features: tuple[str, ...]
    protocol: str | None
    max_size: int
    timeout: float | None
    seed: int

    def conventions(self) -> Iterator[Convention]:
        """Each way of calling that the options leave open. A function's result is still a guess."""
        for protocol in ([self.protocol] if self.protocol else PROTOCOLS) if self.is_command else [None]:
            args = self.args or _TABLES + ("capacities",) * ("capacities" in self.features)
            ids: tuple[str, ...] = IDS if protocol is None else ("names",) if protocol == "jsonl" else ("1",)
            if protocol == "spoj":
                args = self.args or _TABLES[::-1]
            result = self.result or ("pairs" if protocol in ("matrix", "spoj") else "by-proposer")
            for kind in [self.ids] if self.ids else ids:
                for first_rank in ((0, 1) if kind == "0" else (1, 0)) if self.ranks else [None]:
                    yield Convention(protocol, args, kind, first_rank, result)

    def objection(self, convention: Convention) -> str | None:
        """Why this way of calling cannot go with these options."""
        protocol, named = convention.protocol, convention.ids == "names"
        if protocol == "jsonl":
            stated_order = convention.args[:2] != _TABLES or "n" in convention.args
            if not named or stated_order or convention.first_rank is not None or "pairs" in convention.result:
                return "--protocol jsonl sends names and reads a mapping: no --args, --ids, --ranks or pairs."
        elif protocol:
            if self.features:
                return (
                    f"--protocol {protocol} has only square, complete lists. Features need --protocol jsonl."
                )
            if named or len(convention.args) != 2 or "pairs" not in convention.result:
                return (
                    f"--protocol {protocol} sends two tables of numbers and reads pairs. It takes "
                    "--ids 0 or 1, --args with the order of the sides, and --result pairs or reversed-pairs."
                )
        if convention.result == "both" and not named:
            return "--result both needs the sides to have different names, so it needs --ids names."
        return None


def checked(
    is_command: bool,
    *,
    args: str | Iterable[str] | None = None,
    ids: str | int | None = None,
    ranks: bool = False,
    result: str | None = None,
    expect: str | None = None,
    features: str | Iterable[str] = (),
    protocol: str | None = None,
    max_size: int = DEFAULT_SIZE,
    timeout: float | None = None,
    seed: int = 0,
) -> Options:
    claims = claimed(features)
    names = None if args is None else words_of("--args", args, ARGUMENTS)
    needed = _TABLES + ("capacities",) * ("capacities" in claims)
    if names is not None and (len(set(names)) < len(names) or not set(needed) <= set(names)):
        raise MarketError(f"--args must name each of {', '.join(needed)} once, in the program's order.")
    if protocol and not is_command:
        raise MarketError(
            "--protocol is for a command, as in: stablematch verify --protocol matrix -- ./solver"
        )
    if not isinstance(max_size, int) or not 1 <= max_size <= LARGEST_SIZE:
        raise MarketError(f"--max-size is {quoted(max_size)}. Give a whole number from 1 to {LARGEST_SIZE}.")
    if timeout is not None and not (isinstance(timeout, int | float) and 0 < timeout < math.inf):
        raise MarketError(f"--timeout is {quoted(timeout)}. Give a number of seconds above 0.")
    if not isinstance(seed, int):
        raise MarketError(f"--seed is {quoted(seed)}. Give a whole number.")
    options = Options(
        is_command,
        names,
        _one_of("--ids", None if ids is None else str(ids), IDS),
        bool(ranks),
        _one_of("--result", result, RESULTS),
        _one_of("--expect", expect, EXPECTATIONS) or "optimal",
        claims,
        _one_of("--protocol", protocol, PROTOCOLS),
        max_size,
        timeout,
        seed,
    )
    objections = [options.objection(convention) for convention in options.conventions()]
    if all(objections):
        raise MarketError(objections[0])
    return options


def _one_of(option: str, value: str | None, known: tuple[str, ...]) -> str | None:
    if value is not None and value not in known:
        raise MarketError(
            f"{option} is {quoted(value)}. Use one of {', '.join(known)}.{did_you_mean(value, known)}"
        )
    return value
