"""The replay file: the markets that make a program fail, in order, and how it was called.

Files of version 1 must stay readable for good. A file holds only data, never the program to run.
"""

import hashlib
import json
import tempfile
from pathlib import Path
from typing import Any

from stablematch.model.market import Market, strict_tables_of
from stablematch.oracle.options import Options
from stablematch.oracle.programs.convention import Convention
from stablematch.oracle.suite.case import Case, case_of
from stablematch.oracle.suite.plan import is_mutual
from stablematch.support.errors import MarketError
from stablematch.support.saving import save
from stablematch.support.words import shown

FORMAT, VERSION = "stablematch-replay", 1
_STORED = ("protocol", "args", "ids", "ranks", "result", "expect", "features", "timeout")


def write_replay(cases: list[Case], convention: Convention, options: Options) -> Path | None:
    """Save in the current folder, or else the temporary one. The name follows from the content."""
    stored = vars(options) | vars(convention)
    document = {
        "format": FORMAT,
        "version": VERSION,
        "options": {name: stored[name] for name in _STORED},
        "markets": [case.as_json(case.names) for case in cases],
    }
    data = json.dumps(document).encode() + b"\n"
    for folder in (str, tempfile.gettempdir):
        try:
            path = Path(folder(), f"{FORMAT}-{hashlib.sha256(data).hexdigest()[:8]}.json")
            save(path, [data])
        except (MarketError, OSError):
            continue
        return path
    return None


def read_replay(path: Path) -> tuple[list[Case], dict[str, Any]]:
    """The cases and the stored options."""
    name, cure = shown(path), "Give a file that `stablematch verify` saved."
    try:
        document = json.loads(path.read_bytes())
    except OSError as error:
        raise MarketError(f"Cannot read {name}: {error.strerror}. {cure}") from None
    except (ValueError, RecursionError):
        raise MarketError(f"{name} is not valid JSON. {cure}") from None
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise MarketError(f"{name} is not a replay file. {cure}")
    if document.get("version") != VERSION:
        raise MarketError(f"{name} is not of version {VERSION}, which this stablematch reads. Upgrade it.")
    options, markets = document.get("options"), document.get("markets")
    if not (isinstance(options, dict) and isinstance(markets, list) and markets):
        raise MarketError(f'{name} has lost its "options" or "markets". {cure}')
    cases = []
    for number, given in enumerate(markets, 1):
        try:
            if not isinstance(given, dict) or not given.get("proposers") or not given.get("receivers"):
                raise MarketError('It needs "proposers" and "receivers".')
            market = Market(given["proposers"], given["receivers"], given.get("capacities"))
            strict_tables_of(market)
        except MarketError as error:
            raise MarketError(f"{name}, market {number}: {error}") from None
        cases.append(case_of(market))
    return cases, {key: options[key] for key in _STORED if options.get(key) is not None}


def refuse_unclaimed(cases: list[Case], options: Options) -> None:
    """A program is not to be blamed for a market that it never claimed to handle."""
    for case in cases:
        needs = {
            "unequal": len(case.proposers) != len(case.receivers),
            "incomplete": any(len(row) < len(case.receivers) for row in case.proposers),
            "one-sided": not is_mutual(case),
            "capacities": bool(case.capacities),
            "zero-capacity": 0 in case.seats,
            "shared-names": bool(set(case.names[0]) & set(case.names[1])),
        }
        if missing := [feature for feature in needs if needs[feature] and feature not in options.features]:
            raise MarketError(
                f"The replay file needs more than is claimed. Add {','.join(missing)} to --features."
            )
