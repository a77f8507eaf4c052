"""What a judge reports about one statement."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Claim:
    name: str
    statement: str
    scope: str  # "all sizes", or the sizes that were covered
    proved: bool  # within that scope
    source: str  # "path:line" in the checkout
    by: str  # who answered
    failures: tuple[str, ...] = ()
