"""What the judge is given, and what it finds."""

from collections.abc import Sequence
from dataclasses import dataclass

WEAK = 0
STRONG = 1
SUPER = 2


@dataclass(frozen=True, slots=True)
class Given:
    """One side's lists as given, laid end to end, best first. A listing need not be returned."""

    first: Sequence[int]  # the list of person x is the entries from first[x] up to, but without, end[x]
    end: Sequence[int]
    target: Sequence[int]  # whom an entry names, on the other side
    rank: Sequence[int]  # lower is better, and equal is a tie
    quota: Sequence[int]


@dataclass(frozen=True, slots=True)
class Pairs:
    """Any integers at all: pair i is proposer[i] with receiver[i]."""

    proposer: Sequence[int]
    receiver: Sequence[int]


@dataclass(frozen=True, slots=True)
class Projects:
    capacity: Sequence[int]
    supervisor: Sequence[int]


@dataclass(frozen=True, slots=True)
class Findings:
    valid: bool
    stable: bool
    blocking: list[int]  # entries of the proposers' lists, rising; empty if the pairs are not valid
