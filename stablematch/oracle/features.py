"""What a program may claim beyond square, complete lists."""

from collections.abc import Iterable

from stablematch.support.errors import MarketError
from stablematch.support.words import did_you_mean, quoted

FEATURES = ("unequal", "incomplete", "one-sided", "capacities", "zero-capacity", "shared-names")
_IMPLIES = {"one-sided": "incomplete", "zero-capacity": "capacities"}


def words_of(option: str, given: str | Iterable[str], known: tuple[str, ...]) -> tuple[str, ...]:
    """The words of a list, or of text with commas, all of which must be known."""
    if isinstance(given, str):
        given = given.replace(",", " ").split()
    words = tuple(given) if isinstance(given, Iterable) else (given,)
    for word in words:
        if word not in known:
            raise MarketError(
                f"{option} cannot hold {quoted(word)}. Choose from {', '.join(known)}."
                + did_you_mean(word, known)
            )
    return words


def claimed(features: str | Iterable[str]) -> tuple[str, ...]:
    """The features with those that they imply, in the standard order."""
    words = words_of("features", features, FEATURES)
    implied = {_IMPLIES.get(word) for word in words}
    return tuple(feature for feature in FEATURES if feature in words or feature in implied)
