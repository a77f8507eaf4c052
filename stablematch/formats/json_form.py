"""The JSON form of a market."""

import json
from collections.abc import Iterator
from typing import Any

from stablematch.formats import headings
from stablematch.formats.draft import Capacity, Draft, Person
from stablematch.formats.loading import Say
from stablematch.model.market import Market
from stablematch.support.errors import Faults, MarketError
from stablematch.support.words import did_you_mean, ordinal, quoted

_PARTS = ("proposers", "receivers", "capacities")


class Members(tuple[tuple[str, Any], ...]):
    """A JSON object as its (key, value) pairs, so that a repeated key is not lost."""


def parse_as_text(text: str, source: str) -> Any:
    """JSON in which numbers stay text, as names are, and objects are `Members`."""
    try:
        return json.loads(text, object_pairs_hook=Members, parse_int=str, parse_float=str, parse_constant=str)
    except json.JSONDecodeError as error:
        near = text[max(0, error.pos - 20) : error.pos + 20].strip()
        raise MarketError(
            f"{source}, line {error.lineno}, column {error.colno}: not valid JSON near {quoted(near)} "
            f"({error.msg.removesuffix(' at')}). Correct it there: JSON takes double quotes, "
            "no comments, and no comma before a closing bracket."
        ) from None
    except RecursionError:
        raise MarketError(f"{source} is nested too deeply. Nothing goes deeper than a tie.") from None


def described(value: Any) -> str:
    if isinstance(value, Members | list):
        return "an object" if isinstance(value, Members) else "a list"
    return quoted(value) if isinstance(value, str) else json.dumps(value)


def json_drafts(text: str, source: str, say: Say, faults: Faults) -> tuple[Draft, Draft]:
    document = parse_as_text(text, source)
    parts: dict[str, Any] = {}
    for key, value in document if isinstance(document, Members) else ():
        if key in parts:
            faults.add(f"{source}: {quoted(key)} appears twice. Keep one of the two.")
        elif key in _PARTS:
            parts[key] = value
        elif hint := did_you_mean(key, _PARTS) or (headings.is_capacity(key) and ' Call it "capacities".'):
            faults.add(f"{source}: {quoted(key)} is no part of a market.{hint}")
        else:
            say(f"{source}: ignored {quoted(key)}.")
    if not {"proposers", "receivers"} <= parts.keys():
        faults.add(
            f'{source} needs an object with "proposers" and "receivers", '
            'such as {"proposers": {"A": ["X"]}, "receivers": {"X": ["A"]}}.'
        )
        faults.raise_any()
    ours, theirs = (_side(parts[f"{role}s"], role, source, faults) for role in ("proposer", "receiver"))
    given = parts.get("capacities")
    if isinstance(given, list) and len(given) == len(theirs.people):
        given = Members(zip((person.name for person in theirs.people), given, strict=True))
    if isinstance(given, Members):
        theirs.capacities = [Capacity(k, v if isinstance(v, str) else described(v), source) for k, v in given]
    elif given is not None:
        faults.add(f'{source}: "capacities" is {described(given)}. Give an object such as {{"X": 2}}.')
    return ours, theirs


def _side(given: Any, role: str, source: str, faults: Faults) -> Draft:
    if isinstance(given, list):
        given = Members((str(number), row) for number, row in enumerate(given))
    if not isinstance(given, Members):
        faults.add(f'{source}: "{role}s" is {described(given)}. Give an object from each name to a list.')
        faults.raise_any()
    people = []
    for name, row in given:
        if type(row) is not list or set(map(type, row)) - {str}:
            for fault in _misshapen(row):
                faults.add(f"{source}: {role} {quoted(name)} has {fault}")
                row = []
        people.append(Person(name, row))
    return Draft(people, lambda at, spot: source, typed_by_hand=False)


def _misshapen(row: Any) -> Iterator[str]:
    if not isinstance(row, list):
        yield f"{described(row)} for a list. Give a list of names, best first."
        return
    for place, item in enumerate(row, 1):
        if item == []:
            yield f"an empty tie in {ordinal(place)} place. Remove it."
        for name in item if isinstance(item, list) else [item]:
            if isinstance(name, list):
                yield f"a tie inside a tie in {ordinal(place)} place. A tie is one flat list of names."
            elif not isinstance(name, str):
                yield f"{described(name)} in {ordinal(place)} place. Give a name, or remove it."


def market_as_json(market: Market) -> dict[str, Any]:
    document: dict[str, Any] = {"proposers": market.proposers, "receivers": market.receivers}
    if set(market.capacities.values()) - {1}:
        document["capacities"] = market.capacities
    return document


def market_as_json_lines(market: Market) -> Iterator[str]:
    """The same document, with a line for each person."""
    for number, (part, members) in enumerate(market_as_json(market).items()):
        yield "  }," if number else "{"
        yield f'  "{part}": {{'
        for count, (name, value) in enumerate(members.items(), 1):
            yield f"    {json.dumps(str(name))}: {json.dumps(value)}{',' * (count < len(members))}"
    yield from ("  }", "}")
