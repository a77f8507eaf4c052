"""A Hypothesis strategy for your own tests."""

from collections.abc import Iterable

from hypothesis import strategies as st

from stablematch.model.market import Market
from stablematch.oracle.features import claimed
from stablematch.support.errors import MarketError

__all__ = ["markets"]


def markets(
    *, min_size: int = 0, max_size: int | None = None, features: str | Iterable[str] = ()
) -> st.SearchStrategy[Market]:
    """Markets without ties, with `min_size` to `max_size` people on each side (by default up to 6 more).

    They are square, with complete lists and one seat each, except as `features` allow: "unequal",
    "incomplete", "one-sided", "capacities", "zero-capacity" and "shared-names", as for `stablematch verify`.
    """
    if max_size is None and isinstance(min_size, int):
        max_size = min_size + 6
    if not (isinstance(min_size, int) and isinstance(max_size, int) and 0 <= min_size <= max_size):
        raise MarketError(
            f"min_size is {min_size!r} and max_size is {max_size!r}. "
            "Give whole numbers with 0 <= min_size <= max_size."
        )
    return _markets(st.integers(min_size, max_size), claimed(features))


@st.composite
def _markets(draw: st.DrawFn, sizes: st.SearchStrategy[int], features: tuple[str, ...]) -> Market:
    height = draw(sizes)
    width = draw(sizes) if "unequal" in features else height
    letter = "p" if "shared-names" in features and draw(st.booleans()) else "r"
    ours, theirs = [f"p{i + 1}" for i in range(height)], [f"{letter}{i + 1}" for i in range(width)]
    proposers = {p: list(draw(st.permutations(theirs))) for p in ours}
    receivers = {r: list(draw(st.permutations(ours))) for r in theirs}

    def cut_short(side: dict[str, list[str]]) -> None:
        for choices in side.values():
            del choices[len(choices) - draw(st.integers(0, len(choices))) :]

    if "incomplete" in features and draw(st.integers(0, 3)):
        cut_short(proposers)
        if "one-sided" in features and draw(st.booleans()):
            cut_short(receivers)
        else:
            receivers = {r: [p for p in choices if r in proposers[p]] for r, choices in receivers.items()}
    if "capacities" not in features:
        return Market(proposers, receivers)
    # Small capacities make receivers choose; the last one is never reached.
    seats = st.sampled_from([1, 2, *[0] * ("zero-capacity" in features), 3, height + 1])
    return Market(proposers, receivers, {r: draw(seats) for r in theirs})
