"""A program's answer as pairs of indices."""

from collections.abc import Iterable, Sequence
from typing import Any

from stablematch.oracle.programs.convention import Convention
from stablematch.oracle.suite.case import NOBODY, Case
from stablematch.oracle.wording import brief
from stablematch.support.words import counted

Pairs = list[tuple[int, int]]
_SINGLE = dict.fromkeys([None, "", -1, 0], NOBODY)  # unless it is somebody's id


class Unreadable(Exception):
    """The answer is not a matching of this market's people. The message says why."""


def read_pairs(answer: Any, case: Case, convention: Convention) -> Pairs:
    """The (proposer, receiver) pairs that it states. A proposer who is said to be single has NOBODY."""
    ours, theirs = convention.ids_of(case)
    if not isinstance(answer, dict | list | tuple):
        raise Unreadable(f"The answer is {brief(answer)}, not a dict, a list or a set of pairs.")
    if convention.result == "by-proposer":
        return _indices(_entries(answer, ours, "proposer"), ours, theirs)
    if convention.result == "by-receiver":
        return _indices(_turned(_entries(answer, theirs, "receiver")), ours, theirs)
    if convention.result == "both":
        return _both_ways(answer, ours, theirs)
    if isinstance(answer, dict):
        raise Unreadable("The answer is a dict, not pairs.")
    for item in answer:
        if not isinstance(item, list | tuple) or len(item) != 2:
            raise Unreadable(f"The answer holds {brief(item)}, which is not a pair.")
    return _indices(answer if convention.result == "pairs" else _turned(answer), ours, theirs)


def _entries(answer: Any, owners: Sequence[Any], role: str) -> list[tuple[Any, Any]]:
    """(owner, partner) for a dict, or for a list with a cell for each owner. A cell may list partners."""
    if not isinstance(answer, dict):
        if owners[0] == 1 and len(answer) == len(owners) + 1 and (not answer[0] or answer[0] == -1):
            answer = answer[1:]  # cell 0 is unused
        if len(answer) != len(owners):
            raise Unreadable(
                f"The answer has {counted(len(answer), 'cell')} for {counted(len(owners), role)}."
            )
        answer = dict(zip(owners, answer, strict=True))
    return [
        (owner, partner)
        for owner, cell in answer.items()
        for partner in ((cell or [None]) if isinstance(cell, list | tuple) else [cell])
    ]


def _turned(pairs: Iterable[Any]) -> list[tuple[Any, Any]]:
    return [(second, first) for first, second in pairs]


def _both_ways(answer: Any, ours: Sequence[Any], theirs: Sequence[Any]) -> Pairs:
    if not isinstance(answer, dict):
        raise Unreadable("The answer is not a dict, so it cannot hold both directions.")
    if set(ours) & set(theirs):
        raise Unreadable("One mapping cannot hold both directions when a name is on both sides.")
    entries, receivers = _entries(answer, ours, "proposer"), set(theirs)
    forward = _indices([entry for entry in entries if entry[0] not in receivers], ours, theirs)
    backward = _indices(_turned(entry for entry in entries if entry[0] in receivers), ours, theirs)
    for p, r in sorted(set(forward) ^ set(backward)):
        if r != NOBODY:
            first, second = (ours[p], theirs[r]) if (p, r) in forward else (theirs[r], ours[p])
            raise Unreadable(f"The answer matches {first} with {second}, but not {second} with {first}.")
    return backward if len(set(backward)) < len(backward) else forward  # a repeated member must show


def _indices(pairs: Iterable[Any], ours: Sequence[Any], theirs: Sequence[Any]) -> Pairs:
    proposers, receivers = (_SINGLE | {name: i for i, name in enumerate(side)} for side in (ours, theirs))
    found = [(_find(proposers, p, "proposer"), _find(receivers, r, "receiver")) for p, r in pairs]
    return [pair for pair in found if pair[0] != NOBODY]


def _find(index: dict[Any, int], name: Any, role: str) -> int:
    try:
        return index[name]
    except (KeyError, TypeError):
        raise Unreadable(f"The answer has {brief(name)} as a {role}, and there is no such {role}.") from None
