"""What every reader produces: people and their lists as written, with the place of each. Then the market."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from stablematch.formats.loading import Say
from stablematch.formats.names import Choices, Directory, canonical, is_padding
from stablematch.formats.numbers import seats
from stablematch.model.market import Market, tables_of
from stablematch.support.errors import Faults
from stablematch.support.words import counted, listed, quoted


class Person(NamedTuple):
    name: str
    choices: Choices
    at: int = 0  # the row or line
    spots: Sequence[int] = ()  # where each name in the list stands, if the file has columns


class Capacity(NamedTuple):
    name: str
    value: str
    place: str


@dataclass
class Draft:
    """One side."""

    people: list[Person]
    place: Callable[[int, int | None], str]  # words for a person's `at` and one of the `spots`
    capacities: list[Capacity] = field(default_factory=list)
    typed_by_hand: bool = True  # so that "Ann" and "ann" are more likely one person than two

    def entries(self, person: Person) -> Iterator[tuple[int, str]]:
        """Each name in the list, with the number of its group."""
        for group, choice in enumerate(person.choices):
            for name in choice if isinstance(choice, list) else [choice]:
                yield group, name

    def place_of(self, person: Person, entry: int | None = None) -> str:
        return self.place(person.at, person.spots[entry] if person.spots and entry is not None else None)


def in_order(names: Sequence[str], keys: Sequence[float], spots: Sequence[int]) -> tuple[Choices, list[int]]:
    """The lowest key first; equal keys are a tie, kept as written. Also the spots in the new order."""
    order = sorted(range(len(keys)), key=keys.__getitem__)
    if len(set(keys)) == len(keys):
        return [names[i] for i in order], [spots[i] for i in order]
    groups: dict[float, list[str]] = {}
    for i in order:
        groups.setdefault(keys[i], []).append(names[i])
    return [group if len(group) > 1 else group[0] for group in groups.values()], [spots[i] for i in order]


def assemble(ours: Draft, theirs: Draft, say: Say, faults: Faults | None = None) -> Market:
    """Resolve every name, and report all the faults together."""
    faults = Faults() if faults is None else faults
    proposers, receivers = _directory(ours, theirs, faults), _directory(theirs, ours, faults)
    respelled: dict[str, str] = {}
    our_lists = _lists(ours, "proposer", receivers, "receiver", respelled, faults)
    their_lists = _lists(theirs, "receiver", proposers, "proposer", respelled, faults)
    capacities = _capacities(theirs.capacities, receivers, faults)
    faults.raise_any()
    if respelled:
        say(f"Read {listed([f'{quoted(a)} as {quoted(b)}' for a, b in respelled.items()], most=3)}.")
    if capacities and (rest := [quoted(name) for name in receivers.names if name not in capacities]):
        say(f"No capacity is given for {listed(rest, most=5)}, so it is 1.")
    market = Market(our_lists, their_lists, capacities)
    _say_one_sided(market, say)
    return market


def _directory(side: Draft, facing: Draft, faults: Faults) -> Directory:
    first: dict[str, Person] = {}

    def twice(earlier: Person, later: Person) -> None:
        here, there = side.place_of(later), side.place_of(earlier)
        also = "" if here == there else f", here and in {there}"
        faults.add(f"{here}: {quoted(later.name)} appears twice{also}. Keep one, or tell the two apart.")

    for person in side.people:
        if (earlier := first.setdefault(canonical(person.name), person)) is not person:
            twice(earlier, person)
    directory = Directory(first)
    if side.typed_by_hand and len(directory.by_folded) < len(first):
        spelled = {canonical(name) for person in facing.people for _, name in facing.entries(person)}
        for alike in directory.by_folded.values():
            if len(alike) > 1 and not spelled.issuperset(alike):
                twice(first[alike[0]], first[alike[1]])
    return directory


def _lists(
    side: Draft, role: str, known: Directory, facing_role: str, respelled: dict[str, str], faults: Faults
) -> dict[str, Choices]:
    exact = set(known.names)
    found: dict[str, str | None] = {}  # so that each odd spelling is looked up, and reported, once

    def resolved(person: Person) -> Choices:
        def lists(entry: int, text: str) -> str:
            return f"{side.place_of(person, entry)}: {role} {quoted(person.name)} lists {quoted(text)}"

        def unknown(entry: int, text: str) -> None:
            cure = f"Add that {facing_role}, even with an empty list, or remove the entry."
            faults.add(lambda: f"{lists(entry, text)}, {known.why_not(text, facing_role, cure)}")

        groups: dict[int, list[str]] = {}
        seen = set()
        for entry, (group, text) in enumerate(side.entries(person)):
            if text not in exact and text not in found:
                found[text] = name = known.find(text)
                if name is None:
                    unknown(entry, text)
                elif name != canonical(text):
                    respelled[text] = name
            name = text if text in exact else found[text]
            if name in seen:
                cure = "Somebody has that name, so leave unused cells empty." if is_padding(text) else None
                faults.add(f"{lists(entry, text)} twice. {cure or 'Keep one of the two.'}")
            elif name is not None:
                seen.add(name)
                groups.setdefault(group, []).append(name)
        return [tie if len(tie) > 1 else tie[0] for tie in groups.values()]

    def is_clean(choices: Choices) -> bool:
        try:
            return len(exact.intersection(choices)) == len(choices)
        except TypeError:  # a tie
            return False

    return {canonical(p.name): p.choices if is_clean(p.choices) else resolved(p) for p in side.people}


def _capacities(given: list[Capacity], receivers: Directory, faults: Faults) -> dict[str, int]:
    capacities: dict[str, int] = {}
    places: dict[str, str] = {}

    def unknown(text: str, place: str) -> None:
        cure = "Add that receiver, or remove the capacity."
        faults.add(
            lambda: (
                f"{place}: there is a capacity for {quoted(text)}, "
                + receivers.why_not(text, "receiver", cure)
            )
        )

    for text, value, place in given:
        name, number = receivers.find(text), seats(value)
        if name is None:
            unknown(text, place)
        elif name in places:
            also = "" if place == places[name] else f", here and in {places[name]}"
            faults.add(f"{place}: {quoted(name)} has two capacities{also}. Keep one of the two.")
        elif number is None:
            faults.add(
                f"{place}: receiver {quoted(name)} has capacity {quoted(value)}. "
                "Give a whole number, 0 or more, in plain digits."
            )
        else:
            capacities[name], places[name] = number, place
    return capacities


def _say_one_sided(market: Market, say: Say) -> None:
    tables = tables_of(market)
    if tables.is_complete:
        return
    returned = np.zeros(len(tables.receivers.targets), bool)
    returned[tables.twins[tables.twins >= 0]] = True
    for role, side, facing, lone in (
        ("proposer", tables.proposers, tables.receivers, tables.twins < 0),
        ("receiver", tables.receivers, tables.proposers, ~returned),
    ):
        if lone.any():
            entry = int(lone.argmax())
            who, whom = side.names[side.owners[entry]], facing.names[side.targets[entry]]
            say(
                f"{counted(int(lone.sum()), 'one-sided listing')} by {role}s cannot be matched: "
                f"{quoted(who)} lists {quoted(whom)}, for example, but is not listed in return."
            )
