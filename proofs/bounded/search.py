"""Which shapes are searched, and the claims that result."""

import inspect
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from proofs.bounded import harnesses
from proofs.bounded.exploring import Outcome, explore
from proofs.bounded.harnesses import CONTRACTS, PICKS, THEOREMS, Facts
from proofs.bounded.unknowns import SymbolicMarket, any_below, any_market
from proofs.claims import Claim
from stablematch.core import admissions, marriage

_CHECKOUT = Path(__file__).resolve().parents[2]
_ROUTINES: dict[str, Callable[..., object]] = {
    "marriage": marriage.stable_marriage,
    "admissions": admissions.deferred_acceptance,
}
_STATEMENTS = {
    "marriage": {
        "bound": "The loop ends after at most n² − n + 1 proposals (T4).",
        "matching": "Everyone is in exactly one couple (T1, T6).",
        "stability": "The result has no instability (T7).",
        "optimality": "No man has a better wife in any stable matching (T8).",
        "pessimality": "No woman has a worse husband in any stable matching (T9).",
        "contracts": "Every run-time contract of `step` holds at every step of a run (T1 to T5).",
    },
    "admissions": {
        "bound": "The loop ends, and nobody runs past the end of a list (T4).",
        "matching": "The two sides agree on the pairs, and nobody has more partners than places (T1).",
        "stability": "The result has no blocking pair (T7).",
        "optimality": "Nobody on the proposing side does better in any stable matching (T8).",
        "pessimality": "Nobody on the other side does worse in any stable matching (T9).",
        "contracts": "Every run-time contract of `step` holds at every step of a run (T1 to T4).",
    },
}


@dataclass(frozen=True)
class _Search:
    scope: str
    conditions: tuple[str, ...]
    markets: Sequence[Callable[[], SymbolicMarket]]
    harnesses: Sequence[Callable[[SymbolicMarket], Facts]]
    quick: bool = False


def _marriage_searches() -> list[_Search]:
    squares = [partial(any_market, [range(n)] * n, n, any_seats=False) for n in range(4)]
    theorems, contracts = harnesses.marriage_theorems, harnesses.marriage_contracts
    small, three = squares[:3], squares[3:]
    return [
        _Search("n ≤ 2 in every order", THEOREMS, small, [partial(theorems, pick=any_below)], quick=True),
        _Search("n ≤ 2 in every order", CONTRACTS, small, [partial(contracts, pick=any_below)], quick=True),
        *(
            _Search(f"n = 3 in {order}", THEOREMS, three, [partial(theorems, pick=PICKS[order])])
            for order in ("the default order", "last-first order")
        ),
        _Search("n = 3 with the lowest free man first", CONTRACTS, three, [harnesses.marriage_steps]),
    ]


def _admissions_search(
    lists: str, conditions: tuple[str, ...], order: str = "the default order", *, quick: bool = False
) -> _Search:
    """`lists` has a word for each proposer, with a letter for each receiver that he finds acceptable."""
    acceptable = [["XY".index(letter) for letter in word] for word in lists.split()]
    market = partial(any_market, acceptable, 1 + max(map(max, acceptable)), any_seats=True)
    harness = harnesses.admissions_theorems if conditions == THEOREMS else harnesses.admissions_contracts
    runs = [partial(harness, receivers_propose=side, pick=PICKS[order]) for side in (False, True)]
    shape = " ".join("{" + ", ".join(word) + "}" for word in lists.split())
    return _Search(f"{shape} in {order}", conditions, [market], runs, quick)


def _admissions_searches() -> list[_Search]:
    return [
        _admissions_search("X X X", THEOREMS, quick=True),
        _admissions_search("XY X", CONTRACTS, quick=True),
        _admissions_search("XY X", THEOREMS, "every order"),
        _admissions_search("XY XY", THEOREMS),
        _admissions_search("XY X X", THEOREMS),
        _admissions_search("X X X", CONTRACTS),
    ]


_SEARCHES = {
    "marriage": ("all complete lists", _marriage_searches()),
    "admissions": (
        "all rankings and capacities, either side proposing, where the proposers accept",
        _admissions_searches(),
    ),
}


def run(only: str | None = None, quick: bool = False) -> list[Claim]:
    """Search "marriage", "admissions" or both. `quick` keeps to the smallest shapes."""
    if only is not None and only not in _ROUTINES:
        raise ValueError(f"only is {only!r}. Use 'marriage' or 'admissions'.")
    return [claim for core in ([only] if only else _ROUTINES) for claim in _claims(core, quick)]


def _claims(core: str, quick: bool) -> list[Claim]:
    source = _source(_ROUTINES[core])
    covered, all_searches = _SEARCHES[core]
    claims = []
    for conditions in (THEOREMS, CONTRACTS):
        searches = [s for s in all_searches if s.conditions == conditions and (s.quick or not quick)]
        outcome = _until_failure(searches)
        scope = f"{covered}: " + "; ".join(search.scope for search in searches)
        by = "CrossHair" if outcome.failure else f"CrossHair, confirmed over all paths ({outcome.paths:,})"
        for name in conditions:
            stopped = "" if outcome.condition in (name, None) else "not confirmed, as the search stopped: "
            failures = (stopped + outcome.failure,) if outcome.failure else ()
            claims.append(
                Claim(f"{core} {name}", _STATEMENTS[core][name], scope, not failures, source, by, failures)
            )
    return claims


def _until_failure(searches: list[_Search]) -> Outcome:
    paths = 0
    for search in searches:
        for market in search.markets:
            for harness in search.harnesses:
                outcome = explore(market, harness, search.conditions)
                if outcome.failure:
                    return outcome
                paths += outcome.paths
    return Outcome(paths, None if paths else "not confirmed: nothing was searched")


def _source(routine: Callable[..., object]) -> str:
    routine = inspect.unwrap(routine)
    path = Path(inspect.getfile(routine)).resolve()
    if path.parents[2] != _CHECKOUT:
        raise RuntimeError(f"stablematch was imported from {path.parents[1]}. Run this in {_CHECKOUT}.")
    lines, start = inspect.getsourcelines(routine)
    line = start + next(k for k, text in enumerate(lines) if text.startswith("def "))
    return f"{path.relative_to(_CHECKOUT).as_posix()}:{line}"
