"""What `solve` says about its own run: the bound, and the facts in a workbook's summary."""

import shlex
from collections.abc import Iterator

import click
from click.core import ParameterSource

from stablematch import __version__
from stablematch.cli.market_source import MarketSource
from stablematch.model.matching import Matching, tables_behind
from stablematch.model.tables import Tables
from stablematch.solvers.solving import Goal
from stablematch.support.words import counted, shown

_METHODS = {
    "proposers": "The stable matching that is best for every proposer.",
    "receivers": "The stable matching that is best for every receiver.",
    "egalitarian": "The stable matching with the least sum of ranks, over both sides.",
    "minimum-regret": "The stable matching in which the worst rank, over both sides, is best.",
    "largest": "A search for the stable matching that places the most.",
}
_STABILITIES = {
    "weak": "Weak: no two who are apart would both gain by being together.",
    "strong": "Strong: no two who are apart could be together so that one gains and the other does not lose.",
    "super": "Super: any two who are apart could be together only if one of them lost by it.",
}
_TIE_BREAKS = {
    "order": "Broken in the order in which they were written.",
    "lottery": "Broken by lottery, with one draw for each side.",
    "lotteries": "Broken by lottery, with a separate draw for each list.",
}


def bound_sentence(matching: Matching) -> str:
    """Empty unless the largest matching was asked for."""
    if matching.at_most is None:
        return ""
    size, has_places = len(matching.pairs), tables_behind(matching).places is not None
    filled = f"{counted(size, 'place')} filled. " * has_places
    if size == matching.at_most:
        return f"{filled}That is the largest possible."
    verb = "fills" if has_places else "places"
    return f"{filled}No stable matching {verb} more than {matching.at_most:,}; a larger one may exist."


def facts_of(matching: Matching, goal: Goal, source: MarketSource, outcome: str) -> list[tuple[str, str]]:
    tables = tables_behind(matching)
    how = tables.tie_break
    seed = how.seed if how else goal.seed if tables.has_ties else None
    return [
        ("Result", outcome),
        ("Method", _method(tables, goal)),
        ("Stability", _STABILITIES[goal.stability]),
        ("Ties", _ties(tables)),
        ("Seed", "None was used." if seed is None else str(seed)),
        ("Version", f"stablematch {__version__}"),
        ("Command", shown(shlex.join(_command(seed)))),
        *dict.fromkeys((f"SHA-256 of {shown(name)}", digest) for _, name, digest in source.digests),
    ]


def _method(tables: Tables, goal: Goal) -> str:
    if tables.is_pool:
        return "A stable matching of roommates."
    method = f"{_METHODS[goal.optimal]} (--optimal {goal.optimal})"
    if tables.tie_break:
        return f"{method} This is after the ties were broken."
    if goal.time_limit and tables.has_ties:
        return f"{method} It had a time limit, so another run may give another matching."
    return method


def _ties(tables: Tables) -> str:
    if tables.tie_break:
        left = _TIE_BREAKS[tables.tie_break.method]
    else:
        left = "Kept as given; the seed draws among equals." if tables.has_ties else "None."
    if tables.priority:
        return f"The priority comes first, and is part of Ranked. Other ties: {left[0].lower()}{left[1:]}"
    return left


def _command(seed: int | None) -> Iterator[str]:
    """The options as they were given, with the seed if it was drawn."""
    context = click.get_current_context()
    yield from ("stablematch", "solve")
    for parameter in context.command.params:
        name = parameter.name or ""
        if name == "seed" and seed is not None:
            yield from ("--seed", str(seed))
        elif name != "path" and context.get_parameter_source(name) == ParameterSource.COMMANDLINE:
            given = context.params[name]
            for value in given if isinstance(given, tuple) else [given]:
                if isinstance(parameter, click.Option):
                    yield parameter.opts[-1]
                if value is not True:
                    yield str(value)
