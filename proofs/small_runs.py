"""Runs a checkout's core on small markets with every contract on, to find one that shows a fault.

Solvers seldom give a model for a wrong program, and a model may be a state that no run reaches.
"""

import json
import random
import sys
from collections.abc import Iterator, Sequence
from typing import Any

from stablematch import Market
from stablematch.core.admissions import deferred_acceptance
from stablematch.core.marriage import stable_marriage
from stablematch.model.market import tables_of
from stablematch.solvers.bridge import admissions_tables, marriage_tables, naming_people

_MARKETS_OF_EACH_SIZE, _MOST_TURNS = 40, 200


def _markets(complete: bool) -> Iterator[dict[str, Any]]:
    draw = random.Random(0)
    for size in range(5):
        for _ in range(_MARKETS_OF_EACH_SIZE):
            ours, theirs = "ABCD"[:size], "XYZW"[: size if complete else draw.randint(size // 2, size)]
            market: dict[str, Any] = {
                side: {
                    name: draw.sample(others, len(others))[draw.random() < (0 if complete else 0.3) :]
                    for name in names
                }
                for side, names, others in (("proposers", ours, theirs), ("receivers", theirs, ours))
            }
            yield (
                market
                if complete
                else market | {"capacities": {r: draw.choice([0, 1, 1, 2]) for r in theirs}}
            )


def _run(algorithm: str, market: dict[str, Any], receivers_propose: bool, at_random: bool) -> None:
    tables, draw, turns = tables_of(Market(**market)), random.Random(0), iter(range(_MOST_TURNS))

    def choose(waiting: Sequence[int]) -> int:
        if next(turns, None) is None:
            raise RuntimeError(f"the loop has not ended after {_MOST_TURNS} turns")
        return draw.randrange(len(waiting))

    order = choose if at_random else None
    with naming_people(tables, receivers_propose=receivers_propose):
        if algorithm == "marriage":
            stable_marriage(marriage_tables(tables, receivers_propose=receivers_propose), order, True)
        else:
            ours, theirs = admissions_tables(tables)[:: -1 if receivers_propose else 1]
            deferred_acceptance(ours, theirs, order, True)


def _main(algorithm: str) -> None:
    for at_random in (True, False):
        for market in _markets(complete=algorithm == "marriage"):
            for side in ("proposers", "receivers"):
                try:
                    _run(algorithm, market, side == "receivers", at_random)
                except Exception as error:
                    sys.exit(
                        f"On {json.dumps(market)}, with the {side} proposing: {type(error).__name__}: {error}"
                    )


if __name__ == "__main__":
    _main(sys.argv[1])
