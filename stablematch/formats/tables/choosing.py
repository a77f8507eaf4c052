"""The anchors of all the tables, chosen together: the names of one table are what another lists."""

from collections.abc import Collection, Mapping
from functools import cache
from itertools import product
from typing import NamedTuple

from stablematch.formats.names import is_padding
from stablematch.formats.numbers import number
from stablematch.formats.tables.anchors import FACTS, UNLIKELY, Anchor, in_matrix, in_rows
from stablematch.formats.tables.long_anchors import in_long
from stablematch.formats.tables.view import View

Anchors = dict[str, Anchor]
_TARGETS = {  # whose people each table names: the first of these that is given
    "people": ["people"],
    "proposers": ["projects", "receivers", "capacities"],
    "receivers": ["proposers"],
    "projects": ["receivers", "capacities"],
    "capacities": ["receivers"],
    "priority": ["proposers"],
}


class _Evidence(NamedTuple):
    """The strongest kind first."""

    words: float = 0  # names that the other table has, and that cannot be there by chance
    anything: float = 0  # any name at all, as numbers fit by chance
    points: float = 0
    explained: float = 0  # the share of the mentions that are names
    covered: float = 0  # the share of the names that are mentioned


def targets_among(parts: Collection[str]) -> dict[str, str]:
    given = {part: [target for target in _TARGETS[part] if target in parts] for part in parts}
    return {part: targets[0] for part, targets in given.items() if targets}


def anchors_of(view: View) -> list[Anchor]:
    return list((in_matrix if view.is_matrix else in_long if view.layout == "long" else in_rows)(view))


def choose(candidates: Mapping[str, list[Anchor]]) -> tuple[list[Anchors], float]:
    """The best anchors, then any that are as good; and the least share of a table's mentions explained."""
    targets, fit = targets_among(candidates), cache(_fit)

    def evidence(chosen: Anchors) -> list[float]:
        points = sum(anchor.points for anchor in chosen.values())
        sides = [chosen[part].side for part in ("proposers", "receivers") if part in chosen]
        points -= 3 * (len(sides) == 2 and sides[0] == sides[1] != "")
        fits = [fit(chosen[part], chosen[target]) for part, target in targets.items()]
        return [round(sum(kind), 6) for kind in zip(_Evidence(points=points), *fits, strict=True)]

    options = [dict(zip(candidates, anchors, strict=True)) for anchors in product(*candidates.values())]
    scores = list(map(evidence, options))
    most = max(scores, default=None)
    best = [option for option, score in zip(options, scores, strict=True) if score == most]
    links = [(best[0][part], best[0][target]) for part, target in targets.items()]
    return best, min((fit(*link).explained for link in links if link[0].mentions), default=0)


def _fit(lister: Anchor, listed: Anchor) -> _Evidence:
    keys = listed.people.by_folded.last.keys()
    found = {key for key in keys & lister.mentions if not is_padding(key)}
    words = sum(bool(key.strip("0123456789.,;>()[] ")) for key in found)
    is_likely, is_listing = listed.points > UNLIKELY, lister.view.part not in FACTS
    has_a_row_each = listed.view.layout != "long" and not listed.reading.transpose
    is_repetitive = has_a_row_each and 2 * len(keys) < len(listed.view.rows)
    own = [name for name in lister.texts[:20] if number(name) is None]
    is_a_choice = 2 * sum(name in listed.people.names for name in own) > len(own)  # taken for the names
    return _Evidence(
        words=words * (is_likely and is_listing and not is_repetitive),
        anything=bool(words or (found and is_likely)),
        points=-(is_a_choice and is_listing and lister is not listed),
        explained=len(found) / max(1, len(lister.mentions)),
        covered=len(found) / max(1, len(keys)),
    )
