"""`read_market`."""

import os
import sys
from pathlib import Path

from stablematch.formats.json_form import market_from_json
from stablematch.model.errors import MarketError
from stablematch.model.market import Market
from stablematch.model.words import quoted

EXAMPLES = Path(__file__).parent.parent / "examples"


def read_market(path: str | os.PathLike[str] | None = None, *, example: str | None = None) -> Market:
    """Read a market from a file, from standard input ("-"), or a built-in example."""
    if example is not None:
        examples = {file.stem: file for file in sorted(EXAMPLES.glob("*.json"))}
        if example not in examples:
            raise MarketError(f"There is no example {quoted(example)}. Use one of {', '.join(examples)}.")
        path = examples[example]
    if path is None:
        raise MarketError("No market was given. Name a file, or try --example three-couples.")
    return market_from_json(sys.stdin.buffer.read() if path == "-" else Path(path).read_bytes(), str(path))
