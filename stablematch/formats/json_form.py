"""The JSON form of a market."""

import json
from typing import Any

from stablematch.model.errors import Faults, MarketError
from stablematch.model.market import Market
from stablematch.model.words import quoted


def parse(data: bytes, source: str) -> Any:
    faults = Faults()

    def without_repeats(items: list[tuple[str, Any]]) -> dict[str, Any]:
        found: dict[str, Any] = {}
        for key, value in items:
            if key in found:
                faults.add(f"{source}: {quoted(key)} is defined twice. Keep one of the two.")
            found[key] = value
        return found

    try:
        document = json.loads(data, object_pairs_hook=without_repeats)
    except ValueError as error:
        raise MarketError(f"{source} is not valid JSON: {error}. Correct it there.") from None
    faults.raise_any()
    return document


def market_from_json(data: bytes, source: str) -> Market:
    document = parse(data, source)
    if not isinstance(document, dict) or not {"proposers", "receivers"} <= document.keys():
        raise MarketError(f'{source} needs an object with "proposers" and "receivers".')
    return Market(document["proposers"], document["receivers"], document.get("capacities"))


def market_as_json(market: Market) -> dict[str, Any]:
    document: dict[str, Any] = {"proposers": market.proposers, "receivers": market.receivers}
    if set(market.capacities.values()) - {1}:
        document["capacities"] = market.capacities
    return document
