"""A stable matching within one pool, or the evidence that there is none."""

from collections.abc import Iterator, Sequence

import numpy as np

from stablematch.model.pairs import Pairs
from stablematch.model.side import Name
from stablematch.model.tables import Tables
from stablematch.solvers.roommates_partition import stable_partition
from stablematch.support.errors import NoStableMatching
from stablematch.support.words import counted, shown

MOST_RINGS_TOLD, LONGEST_RING_TOLD = 3, 7


def roommate_pairs(tables: Tables) -> Pairs:
    """Each couple once, the earlier person first. They are yet to be judged."""
    pool = tables.proposers
    successor = stable_partition(pool, tables.twins)
    odd_rings = tuple(tuple(pool.names[x] for x in ring) for ring in _odd_rings(successor))
    if odd_rings:
        raise NoStableMatching(_why_there_is_none(odd_rings), odd_rings=odd_rings)
    partner = np.array(successor, np.int32)
    earlier = np.flatnonzero(np.arange(len(partner)) < partner)
    return Pairs(earlier, partner[earlier])


def _odd_rings(successor: list[int]) -> Iterator[list[int]]:
    seen: set[int] = set()
    for x in range(len(successor)):
        cycle = []
        while x not in seen:
            seen.add(x)
            cycle.append(x)
            x = successor[x]
        if len(cycle) >= 3 and len(cycle) % 2 == 1:
            yield cycle


def _why_there_is_none(rings: Sequence[Sequence[Name]]) -> str:
    sentences = ["There is no stable matching.", *map(_in_words, rings[:MOST_RINGS_TOLD])]
    if len(rings) > MOST_RINGS_TOLD:
        sentences.append(f"The same goes for {counted(len(rings) - MOST_RINGS_TOLD, 'more ring')}.")
    sentences.append(
        "In such a ring each prefers the next to the one before. A stable matching would have to pair each "
        "with one of these two neighbours, and an odd number cannot all pair up."
    )
    return " ".join(sentences)


def _in_words(ring: Sequence[Name]) -> str:
    first, *others = map(shown, ring)
    if len(ring) <= LONGEST_RING_TOLD:
        return f"{first} wants {', who wants '.join([*others, first])}."
    start = f"{first} wants {', who wants '.join(others[:3])}"
    return f"{start}, and so on round a ring of {len(ring):,} to {others[-1]}, who wants {first}."
