"""A Hypothesis strategy for your own tests."""

from collections.abc import Iterable
from typing import Any

from hypothesis import strategies as st

from stablematch.model.market import Market
from stablematch.model.roommates import Roommates
from stablematch.oracle.features import claimed
from stablematch.support.errors import MarketError

__all__ = ["markets"]

Lists = dict[str, list[Any]]


def markets(
    *, min_size: int = 0, max_size: int | None = None, features: str | Iterable[str] = ()
) -> st.SearchStrategy[Any]:
    """Markets with `min_size` to `max_size` people on each side (by default up to 6 more).

    They are square, with complete strict lists and one seat each, except as `features` allow: "unequal",
    "incomplete", "one-sided", "capacities", "zero-capacity", "shared-names", "ties", "places" and "projects",
    as for `stablematch verify`. With "roommates" they are `Roommates`, of an odd number only if "unequal".
    """
    if max_size is None and isinstance(min_size, int):
        max_size = min_size + 6
    if not (isinstance(min_size, int) and isinstance(max_size, int) and 0 <= min_size <= max_size):
        raise MarketError(
            f"min_size is {min_size!r} and max_size is {max_size!r}. "
            "Give whole numbers with 0 <= min_size <= max_size."
        )
    wanted = claimed(features)
    if "roommates" not in wanted:
        return _markets(st.integers(min_size, max_size), wanted)
    sizes = [size for size in range(min_size, max_size + 1) if "unequal" in wanted or size % 2 == 0]
    if not sizes:
        raise MarketError(f'{min_size} roommates are an odd number. Add the feature "unequal".')
    return _pools(st.sampled_from(sizes), wanted)


@st.composite
def _markets(draw: st.DrawFn, sizes: st.SearchStrategy[int], features: tuple[str, ...]) -> Market:
    height = draw(sizes)
    width = draw(sizes) if "unequal" in features else height
    letter = "p" if "shared-names" in features and draw(st.booleans()) else "r"
    ours, theirs = _names("p", height), _names(letter, width)
    supervisor = {r: r for r in theirs}
    if "projects" in features:  # each supervisor has one, and some have more
        more = draw(st.lists(st.sampled_from(theirs), max_size=width + 1)) if theirs else []
        supervisor = dict(zip(_names("j", width + len(more)), theirs + more, strict=True))
    proposers = {p: list(draw(st.permutations(list(supervisor)))) for p in ours}
    receivers = {r: list(draw(st.permutations(ours))) for r in theirs}
    if "incomplete" in features and draw(st.integers(0, 3)):
        _cut_short(draw, proposers)
        if "one-sided" in features and draw(st.booleans()):
            _cut_short(draw, receivers)
        else:
            asked = {(p, supervisor[choice]) for p in ours for choice in proposers[p]}
            receivers = {r: [p for p in choices if (p, r) in asked] for r, choices in receivers.items()}
    if "ties" in features:
        proposers, receivers = _tied(draw, proposers), _tied(draw, receivers)
    # Small capacities make receivers choose; the last one is never reached.
    zero = [0] * ("zero-capacity" in features)
    seats, places = st.sampled_from([1, 2, *zero, 3, height + 1]), st.sampled_from([1, 2, *zero, 3])
    return Market(
        proposers,
        receivers,
        {r: draw(seats) for r in theirs} if "capacities" in features else None,
        places={p: draw(places) for p in ours} if "places" in features else None,
        projects={j: {"receiver": r, "capacity": draw(seats)} for j, r in supervisor.items()}
        if "projects" in features
        else None,
    )


@st.composite
def _pools(draw: st.DrawFn, sizes: st.SearchStrategy[int], features: tuple[str, ...]) -> Roommates:
    names = _names("p", draw(sizes))
    people = {p: list(draw(st.permutations([q for q in names if q != p]))) for p in names}
    if "incomplete" in features and draw(st.integers(0, 3)):
        _cut_short(draw, people)
        if not ("one-sided" in features and draw(st.booleans())):
            people = {p: [q for q in choices if p in people[q]] for p, choices in people.items()}
    return Roommates(people)


def _names(letter: str, count: int) -> list[str]:
    return [f"{letter}{number + 1}" for number in range(count)]


def _cut_short(draw: st.DrawFn, side: Lists) -> None:
    for choices in side.values():
        del choices[len(choices) - draw(st.integers(0, len(choices))) :]


def _tied(draw: st.DrawFn, side: Lists) -> Lists:
    tied: Lists = {name: [] for name in side}
    for name, choices in side.items():
        for choice in choices:
            joins_the_last = draw(st.booleans())
            if joins_the_last and tied[name]:
                tied[name][-1].append(choice)
            else:
                tied[name].append([choice])
    return tied
