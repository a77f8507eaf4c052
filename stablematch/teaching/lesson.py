"""The lesson: everything is worked out here, and one page displays it."""

from collections.abc import Sequence
from pathlib import Path

from stablematch.model.market import Market, strict_tables_of
from stablematch.model.matching import partners_of
from stablematch.solvers.lattice.listing import stable_matchings
from stablematch.support.errors import MarketError
from stablematch.support.words import counted, shown
from stablematch.teaching.cores import Pair, start
from stablematch.teaching.diagram import diagram
from stablematch.teaching.invariants import ADMISSIONS, MARRIAGE
from stablematch.teaching.parties import Party, parties
from stablematch.teaching.runs import Data, record
from stablematch.teaching.wrong_steps import WRONG_RULES

EXAMPLE = "four-couples"
MOST_ON_A_SIDE = 12


def lesson_page(market: Market, *, order: str = "first", seed: int | None = None) -> str:
    """One HTML document that needs nothing else."""
    import jinja2

    data, tables = lesson_data(market, order=order, seed=seed), strict_tables_of(market)
    templates = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).with_name("page")),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    return templates.get_template("lesson.html").render(
        data=data,
        marriage=tables.is_marriage,
        n=len(tables.proposers),
        invariants=MARRIAGE if tables.is_marriage else ADMISSIONS,
        several_places=any(places != 1 for places in tables.capacities),
        tie_break=tables.tie_break,
    )


def lesson_data(market: Market, *, order: str = "first", seed: int | None = None) -> Data:
    """What the page displays. Side 0 is the market's proposers, and `runs[side]` has that side proposing.

    A sentence holds "{side:index}" for a person, so that no name is ever read as anything but text.
    """
    tables = strict_tables_of(market)
    sizes = len(tables.proposers), len(tables.receivers)
    if max(sizes) > MOST_ON_A_SIDE:
        raise MarketError(
            f"A lesson has room for {MOST_ON_A_SIDE} people on each side, and this market has "
            f"{counted(sizes[0], 'proposer')} and {counted(sizes[1], 'receiver')}. "
            "Use `stablematch trace`, which tells a run of any size."
        )
    sides = parties(tables, *([f"{{{side}:{x}}}" for x in range(size)] for side, size in enumerate(sizes)))
    stable = [
        [(p, r) for p, r in enumerate(partners_of(matching).tolist()) if r >= 0]
        for matching in stable_matchings(market)
    ]
    others = _covering(stable)
    runs = [
        {
            name: record(
                start(tables, receivers_propose=side == 1),
                ours,
                [[(r, p) if side else (p, r) for p, r in pairs] for pairs in others],
                is_marriage=tables.is_marriage,
                rule=rule,
                order=order,
                seed=seed,
            )
            for name, rule in {"correct": None, **WRONG_RULES}.items()
        }
        for side, ours in enumerate(sides)
    ]
    return {"sides": [_people(party) for party in sides], "runs": runs, "lattice": diagram(sides[0], stable)}


def _covering(stable: Sequence[list[Pair]]) -> list[list[Pair]]:
    """A few matchings that hold every stable pair. The laws about `other` judge it one pair at a time."""
    seen: set[Pair] = set()
    kept = []
    for pairs in stable:
        if not seen.issuperset(pairs):
            kept.append(pairs)
            seen.update(pairs)
    return kept


def _people(party: Party) -> list[Data]:
    return [
        {
            "name": shown(party.side.names[x]),
            "places": str(party.places[x]),  # a capacity may be too large for JavaScript's numbers
            "list": [
                {"who": y, "rank": party.rank(x, y), "mutual": x in party.facing.choices(y)}
                for y in party.choices(x)
            ],
        }
        for x in party.people
    ]
