"""Small markets of every kind, for comparing the library with enumeration."""

from hypothesis import strategies as st

from stablematch.strategies import markets

FEATURES = ["unequal", "incomplete", "one-sided", "capacities", "zero-capacity", "shared-names"]


def every_kind(max_size=4):
    return st.one_of(
        markets(max_size=max_size),
        markets(max_size=max_size, features=FEATURES),
        markets(min_size=2, max_size=max_size, features=FEATURES),
    )


def parts(market):
    return market.proposers, market.receivers, market.capacities


def having(*features, max_size=3):
    """Markets with these features, and with or without all the ordinary ones."""
    others = ["unequal", "incomplete", "one-sided"] if "roommates" in features else FEATURES
    return st.one_of(
        markets(min_size=2, max_size=max_size, features=features),
        markets(max_size=max_size, features=[*features, *others]),
    )
