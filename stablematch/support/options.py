"""Options that take one of a few words."""

from collections.abc import Collection

from stablematch.support.errors import MarketError
from stablematch.support.words import did_you_mean, quoted


def one_of(value: object, allowed: Collection[str], what: str) -> str:
    """The value, if it is allowed. `what` names the option in the error."""
    if isinstance(value, str) and value in allowed:
        return value
    hint = did_you_mean(value, allowed) if isinstance(value, str) else ""
    raise MarketError(f"{what} is {quoted(value)}. Use one of {', '.join(allowed)}.{hint}")
