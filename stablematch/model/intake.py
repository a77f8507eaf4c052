"""The caller's lists, validated and turned into tables. Ordinary code, so it holds under `python -O`.

Clean strict lists are converted in bulk. Anything else goes entry by entry, which finds ties and faults.
"""

import struct
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import chain, islice
from numbers import Number
from operator import itemgetter
from typing import Any

import numpy as np

from stablematch.model.side import Integers, Roster, Side
from stablematch.model.tables import RepeatedEntry, Tables
from stablematch.support.errors import Faults
from stablematch.support.words import did_you_mean, ordinal, quoted


@dataclass(frozen=True)
class _Given:
    role: str
    roster: Roster
    rows: Any  # a list of each person's list, or a 2-D array

    def who(self, person: int) -> str:
        return f"{self.role.capitalize()} {quoted(self.roster.names[person])}"


def build_tables(proposers: object, receivers: object, capacities: object) -> Tables:
    faults = Faults()
    ours, theirs = _given("proposer", proposers, faults), _given("receiver", receivers, faults)
    faults.raise_any()
    seats = _capacities(capacities, theirs, faults)
    sides = _in_bulk(ours, theirs), _in_bulk(theirs, ours)
    if not faults:
        first = _entry_by_entry(ours, theirs, faults) if sides[0] is None else sides[0]
        second = _entry_by_entry(theirs, ours, faults) if sides[1] is None else sides[1]
        try:
            if not faults:
                return Tables(first, second, seats)
        except RepeatedEntry:
            pass
    # Something is wrong: look again at everything, so that all the faults are listed together.
    faults = Faults()
    checked = _entry_by_entry(ours, theirs, faults), _entry_by_entry(theirs, ours, faults)
    _capacities(capacities, theirs, faults)
    faults.raise_any()
    return Tables(*checked, seats)


def _is_list(value: object) -> bool:
    if isinstance(value, np.ndarray):
        return value.ndim > 0
    return isinstance(value, Sequence) and not isinstance(value, str | bytes | bytearray)


def _given(role: str, side: Any, faults: Faults) -> _Given:
    if isinstance(side, Mapping):
        if None in side:
            faults.add(f"A {role} is named None, which stands for being unmatched. Use another name.")
        return _Given(role, Roster(list(side)), list(side.values()))
    if isinstance(side, np.matrix):  # its rows are matrices too, which would be read as ties
        side = np.asarray(side)
    if _is_list(side):
        return _Given(role, Roster(range(len(side))), side if type(side) is np.ndarray else list(side))
    faults.add(
        f"The {role}s are given as {type(side).__name__}. Give a mapping from each name to a list, "
        "best first, or a list of lists, or a 2-D integer array."
    )
    return _Given(role, Roster([]), [])


def _offsets(lengths: Iterable[int], people: int) -> Integers:
    return np.fromiter(chain([0], lengths), np.int64, people + 1).cumsum()


def _in_bulk(side: _Given, facing: _Given) -> Side | None:
    """None if the lists have a tie, a fault or an unusual type. Repeats are found later, by `Tables`."""
    rows, numbered = side.rows, isinstance(facing.roster.names, range)
    if isinstance(rows, np.ndarray):
        if not (numbered and rows.ndim == 2 and rows.dtype.kind in "iu"):
            return None
        offsets, targets = np.arange(len(rows) + 1) * rows.shape[1], rows
    elif set(map(type, rows)) <= {list, tuple}:
        offsets = _offsets(map(len, rows), len(rows))
        try:
            if numbered:
                targets = np.frombuffer(
                    b"".join([struct.pack(f"{len(row)}i", *row) for row in rows]), np.int32
                )
            else:
                targets = _looked_up(chain.from_iterable(rows), facing.roster)
        except (KeyError, TypeError, struct.error):
            return None
    else:
        return None
    if targets.size and not 0 <= targets.min() <= targets.max() < len(facing.rows):
        return None
    # The caller's array is copied, since they may change it later.
    return Side(side.roster, offsets, targets.astype(np.int32, order="C", copy=targets is rows).ravel())


def _looked_up(names: Iterator[Any], roster: Roster) -> Integers:
    """In batches: with a million names, that takes half the time of one look-up after another."""
    packed = bytearray()
    while batch := tuple(islice(names, 1024)):
        found = itemgetter(*batch)(roster.index)
        packed += struct.pack(f"{len(batch)}i", *(found if len(batch) > 1 else [found]))
    return np.frombuffer(packed, np.int32)


def _entry_by_entry(side: _Given, facing: _Given, faults: Faults) -> Side:
    lengths: list[int] = []
    targets: list[int] = []
    ranks: list[int] = []
    tied = False
    for person, row in enumerate(side.rows):
        rank_of: dict[int, int] = {}
        if not _is_list(row):
            faults.add(f"{side.who(person)} has {quoted(row)} for a list. Give a list of names, best first.")
            row = []
        for place, item in enumerate(row.tolist() if isinstance(row, np.ndarray) else row, 1):
            rank = len(rank_of) + 1
            group = item if isinstance(item, list) else [item]
            tied = tied or len(group) > 1
            if not group:
                faults.add(f"{side.who(person)} has an empty tie in {ordinal(place)} place. Remove it.")
            for name in group:
                target = facing.roster.find(name)
                if target is None or target in rank_of:
                    _report(name, f"{side.who(person)} lists", ordinal(place), facing, faults)
                else:
                    rank_of[target] = rank
        lengths.append(len(rank_of))
        targets += rank_of
        ranks += rank_of.values()
    tied_ranks = np.array(ranks, np.int32) if tied else None
    return Side(side.roster, _offsets(lengths, len(lengths)), np.array(targets, np.int32), tied_ranks)


def _report(name: object, lists: str, place: str, facing: _Given, faults: Faults) -> None:
    if isinstance(name, list):
        faults.add(f"{lists} a tie inside a tie in {place} place. A tie is one flat list of names.")
    elif isinstance(name, set | dict):
        faults.add(f"{lists} a {type(name).__name__} in {place} place. Give a name, or a list for a tie.")
    elif facing.roster.find(name) is not None:
        faults.add(f"{lists} {quoted(name)} twice, again in {place} place. Keep one of the two.")
    else:
        faults.add(lambda: f"{lists} {quoted(name)} in {place} place, {_unknown(name, facing)}")


def _unknown(name: object, side: _Given) -> str:
    names = side.roster.names
    if isinstance(name, tuple | frozenset) and name and all(side.roster.find(x) is not None for x in name):
        cure = f" A {type(name).__name__} is one name; for a tie, give a list."
    elif name is None:
        cure = " Remove the entry."
    elif isinstance(names, range) and names:
        cure = f" They are numbered from 0 to {len(names) - 1}; leave out whoever is unacceptable."
    else:
        cure = did_you_mean(name, names) or f" Add that {side.role}, or remove the entry."
    return f"but no {side.role} has that name.{cure}"


def _capacities(capacities: Any, receivers: _Given, faults: Faults) -> list[int]:
    names = receivers.roster.names
    seats = [1] * len(names)
    if _is_list(capacities) and len(capacities) == len(names):
        capacities = dict(zip(names, capacities, strict=True))
    if isinstance(capacities, Mapping):
        for name, given in capacities.items():
            receiver, whole = receivers.roster.find(name), _whole(given)
            if receiver is None:
                _report_capacity(name, receivers, faults)
            elif whole is None or whole < 0:
                faults.add(
                    f"{receivers.who(receiver)} has capacity {quoted(given)}. Give a whole number, 0 or more."
                )
            else:
                seats[receiver] = whole
    elif capacities is not None:
        faults.add(
            f"The capacities are {quoted(capacities)}. Give a mapping from receiver to number of seats, "
            f"or a list with one number for each of the {len(names)} receivers."
        )
    return seats


def _report_capacity(name: object, receivers: _Given, faults: Faults) -> None:
    faults.add(lambda: f"There is a capacity for {quoted(name)}, {_unknown(name, receivers)}")


def _whole(number: Any) -> int | None:
    if type(number) is int:
        return number
    if isinstance(number, bool) or not isinstance(number, Number):
        return None
    try:
        whole = int(number)  # type: ignore[call-overload]
    except (OverflowError, TypeError, ValueError):
        return None
    return int(whole) if whole == number else None
