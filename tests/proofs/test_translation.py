"""The prover's formulas, evaluated on concrete states, against what CPython computes."""

import copy
import importlib
import inspect
import operator
import random
from collections import Counter
from itertools import product
from pathlib import Path as Folder
from types import SimpleNamespace

import pytest

from stablematch import Market
from stablematch.core import admissions, admissions_laws, marriage, marriage_laws
from stablematch.core.contracts import unchecked
from stablematch.model.market import tables_of
from stablematch.prover import terms
from stablematch.prover.conditions import Conditions
from stablematch.prover.expressions import Scope
from stablematch.prover.smtlib import script
from stablematch.prover.solvers import ask_both
from stablematch.prover.source import Function, Source
from stablematch.prover.statements import Verifier
from stablematch.prover.values import Row, frozen
from stablematch.solvers.bridge import admissions_tables, marriage_tables

CHECKOUT = Folder(__file__).parents[2]
OPERATORS = {
    "+": lambda *parts: sum(parts),
    "-": operator.sub,
    "*": operator.mul,
    "=": operator.eq,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "not": operator.not_,
}


def value_of(term, model):
    if not isinstance(term, tuple):
        return model[term] if isinstance(term, str) else term
    head, *rest = term
    if head in terms.BINDERS:
        variable, low, high, body = rest
        span = range(value_of(low, model), value_of(high, model))
        values = [value_of(body, model | {variable: i}) for i in span]
        last = max((i for i, holds in zip(span, values, strict=True) if holds), default=-1)
        return {"all": all(values), "sum": sum(values), "last": last}[head]
    if head in ("and", "or"):
        return {"and": all, "or": any}[head](value_of(part, model) for part in rest)
    if head in ("ite", "=>"):
        return value_of([*rest, terms.TRUE][1 if value_of(rest[0], model) else 2], model)
    return (OPERATORS.get(head) or model[head])(*(value_of(part, model) for part in rest))


def always(term, model):
    """A check speaks of every value of the generators' variables, whose ranges are among its guards."""

    def holds(guards, need, model):
        match guards:
            case []:
                return value_of(need, model)
            case [("<=", low, str(i)), ("<", _, high), *rest] if i not in model:
                span = range(value_of(low, model), value_of(high, model))
                return all(holds(rest, need, model | {i: value}) for value in span)
        return not value_of(guards[0], model) or holds(guards[1:], need, model)

    guarded = (check[1:] if check[0] == "=>" else (terms.TRUE, check) for check in terms.conjuncts(term))
    return all(holds(list(terms.conjuncts(guard)), need, model) for guard, need in guarded)


class Concrete:
    """Turns Python objects into the prover's values, and remembers what their symbols stand for."""

    def __init__(self):
        self.model = {}

    def function(self, cell):
        name = terms.fresh("table")
        self.model[name] = cell
        return name

    def __call__(self, thing):
        if isinstance(thing, int):
            return thing
        if not hasattr(thing, "__len__"):
            return {key: self(getattr(thing, key)) for key in getattr(thing, "__match_args__", ["state"])}
        if len(thing) and not isinstance(thing[0], int):
            size = self.function(lambda i: len(thing[i]) if 0 <= i < len(thing) else 0)
            cell = self.function(lambda i, j: _cell(thing[i], j) if 0 <= i < len(thing) else 7)
            return Row("Sequence", len(thing), lambda i: Row("Sequence", (size, i), lambda j: (cell, i, j)))
        cell = self.function(lambda i: _cell(thing, i))
        return Row("bytearray" if isinstance(thing, bytearray) else "list", len(thing), lambda i: (cell, i))


def _cell(row, i):
    return row[i] if 0 <= i < len(row) else 7


def plain(record):
    """A copy with lists in place of memoryviews, so that it can be spoilt."""

    def listed(field):
        return field if isinstance(field, int) else [listed(item) for item in field]

    return type(record)(*(listed(getattr(record, name)) for name in record.__match_args__))


def spoil(draw, names):
    rows = [row for thing in names.values() for row in _rows_in(thing) if len(row)]
    row = draw.choice(rows)
    if draw.random() < 0.1:
        row.pop()
    else:
        row[draw.randrange(len(row))] = draw.randint(0 if isinstance(row, bytearray) else -1, 3)


def _rows_in(thing):
    if hasattr(thing, "__match_args__"):
        return [row for name in thing.__match_args__ for row in _rows_in(getattr(thing, name))]
    if isinstance(thing, int) or not hasattr(thing, "__len__"):
        return []
    return [thing] if not thing or isinstance(thing[0], int) else list(thing)


def situations(core, seed):
    """The arguments on offer around each step of a random run, as they are and with one cell spoilt."""
    draw = random.Random(seed)
    n = draw.randint(1, 3)
    lists = [[draw.sample(range(n), n) for _ in range(n)] for _ in range(2)]
    if core == "marriage":
        tables = {"market": plain(marriage_tables(tables_of(Market(*lists))))}
        state = marriage_laws.State([-1] * n, [-1] * n, [0] * n)
        reverse = marriage.stable_marriage(marriage_tables(tables_of(Market(*lists)), receivers_propose=True))
        other = marriage_laws.Couples(reverse.husband, reverse.wife)
    else:
        market = Market(
            [row[draw.random() < 0.2 :] for row in lists[0]], lists[1], draw.choices([0, 1, 2], k=n)
        )
        ours, theirs = map(plain, admissions_tables(tables_of(market))[:: draw.choice([1, -1])])
        tables, flags = {"proposers": ours, "receivers": theirs}, bytearray(len(ours.owner))
        state = admissions_laws.State(flags, flags[:], ours.first[:], theirs.end[:], [0] * n, [0] * n)
        reverse = admissions.deferred_acceptance(theirs, ours)
        other = admissions_laws.Pairs(reverse.held, reverse.chosen)

    def able():
        if core == "marriage":
            return [m for m in range(n) if state.wife[m] == -1]
        return [p for p in range(n) if admissions_laws.can_propose(ours, state, p)]

    while able():
        who, old = draw.choice(able()), copy.deepcopy(state)
        returned = unchecked(_module(core).step)(*tables.values(), state, who)
        names = tables | {"state": state, "other": other, "before": old, "free": able(), "waiting": able()}
        for spoilt in (False, True, True):
            names = copy.deepcopy(names)
            if spoilt:
                spoil(draw, names)
            yield names | {
                "m": who,
                "p": who,
                "returned": returned,
                "OLD": SimpleNamespace(state=names["before"]),
            }


def _module(name):
    return importlib.import_module(f"stablematch.core.{name}")


def arguments_for(predicate, names):
    result = names["returned" if predicate.__name__.startswith("returns_") else "state"]
    offered = names | {"result": result}
    wanted = inspect.signature(predicate).parameters
    return {name: offered[name] for name in wanted} if wanted.keys() <= offered.keys() else None


@pytest.mark.parametrize("core", ["marriage", "admissions"])
def test_predicates_agree_with_cpython(core):
    laws, seen = Source(CHECKOUT).module(f"stablematch.core.{core}_laws"), Counter()
    for names in (names for seed in range(40) for names in situations(core, seed)):
        for name, function in laws.names.items():
            real = getattr(_module(f"{core}_laws"), name)
            if not isinstance(function, Function) or not (arguments := arguments_for(real, names)):
                continue
            concrete, scope = Concrete(), Scope(laws, {}, {})
            translated = scope.inline(function, {key: concrete(value) for key, value in arguments.items()})
            if all(always(check, concrete.model) for check in scope.checks):
                expected = real(**arguments)
                if isinstance(translated, list):
                    assert tuple(value_of(part, concrete.model) for part in translated) == expected
                else:
                    assert value_of(translated, concrete.model) == expected, (name, arguments)
                seen[name, bool(expected)] += 1
            else:
                seen["unsafe"] += 1
    compared = {key[0] for key in seen if key != "unsafe"}
    assert len(compared) > 20
    assert sum(bool(seen[name, True] and seen[name, False]) for name in compared) >= 0.75 * len(compared)
    assert seen["unsafe"]


class Paths(Verifier):
    """Every way through a function's body, with no contract assumed."""

    def __init__(self, function):
        super().__init__(function, Conditions())
        self.entry, self.ends = frozen(self.arguments, self.start.scope.heap), []
        self.block(function.body, [self.start])

    def finish(self, node, result, path):
        self.checked(node, path)
        self.ends.append((path.facts, result, frozen(self.arguments, path.scope.heap)))

    def run_on(self, arguments):
        """(branch, result, arguments afterwards), or None if some check fails."""
        model = _model_of(self.entry, arguments)
        for check in self.conditions.all:
            if value_of(terms.both(*check.facts), model) and not always(check.goal, model):
                return None
        [branch] = [k for k, end in enumerate(self.ends) if value_of(terms.both(*end[0]), model)]
        return branch, value_of(self.ends[branch][1], model), _contents(self.ends[branch][2], model)


def _model_of(value, thing):
    if isinstance(value, dict):
        parts = {key: thing[key] if isinstance(thing, dict) else getattr(thing, key) for key in value}
        return {k: v for key in value for k, v in _model_of(value[key], parts[key]).items()}
    if not isinstance(value, Row):
        return {value: thing}
    model, first = {value.length[-1]: len(thing)}, value.at(0)
    if not isinstance(first, Row):
        return model | {first[0]: lambda i: _cell(thing, i)}
    rows = dict(enumerate(thing))
    size, cell = first.length[-1][0], first.at(0)[0]
    return model | {size: lambda i: len(rows.get(i, [])), cell: lambda i, j: _cell(rows.get(i, []), j)}


def _contents(value, model):
    if isinstance(value, dict):
        return {key: _contents(part, model) for key, part in value.items()}
    if isinstance(value, Row):
        return [_contents(value.at(i), model) for i in range(value_of(value.length, model))]
    return value_of(value, model)


@pytest.mark.parametrize("core", ["marriage", "admissions"])
def test_step_agrees_with_cpython(core):
    paths, branches = Paths(Source(CHECKOUT).module(f"stablematch.core.{core}").names["step"]), set()
    for names in (names for seed in range(150) for names in situations(core, seed)):
        arguments = arguments_for(_module(core).step, names | {"state": copy.deepcopy(names["before"])})
        if predicted := paths.run_on(arguments):
            branch, result, afterwards = predicted
            assert unchecked(_module(core).step)(**arguments) == result
            state = arguments["state"]
            assert afterwards["state"] == {key: list(getattr(state, key)) for key in state.__match_args__}
            branches.add(branch)
    assert branches == {0, 1, 2}


TRAPS = {
    "alias": "ys = xs; ys[0] = k; return xs[0]",
    "copy": "ys = list(xs); ys[0] = k; return xs[0] + ys[0]",
    "set is a copy": "seen = set(xs); xs[0] = k; return 1 if k in seen else 0",
    "comprehension is a copy": "ys = [x + 1 for x in xs]; xs[0] = k; return ys[0]",
    "swap": "a = 1; a, k = k, a; return a - k",
    "negative index": "return xs[k]",
    "and stops early": "return 1 if 0 <= k < len(xs) and xs[k] > 0 else 0",
    "or stops early": "return 1 if k < 0 or k >= len(xs) or xs[k] > 0 else 0",
    "chain stops early": "return 1 if len(xs) > k >= 0 <= xs[k] else 0",
    "early return": "if k < 1:\n        return 5\n    xs.append(k); return len(xs)",
    "pop": "xs.pop(); xs.append(k); return xs[len(xs) - 1] + sum(xs)",
    "generator's own variable": "return k if any(k > 1 for k in xs) else -k",
    "negative repeat": "return len([1] * k) + len(list(range(k)))",
    "slice": "return sum(xs[:k])",
    "slice from": "return sum(xs[k:2]) + 10 * sum(xs[1:k])",
    "distinct": "return 1 if len(set(xs)) == len(xs) else 0",
    "byte": "b = bytearray(2); b[1] = k; return b.rfind(1, 0, 2) + 3 * b.count(1, 0, len(xs))",
}


@pytest.mark.parametrize("trap", TRAPS)
def test_python_traps(trap, tmp_path):
    text = f"def f(xs: list[int], k: int) -> int:\n    {TRAPS[trap]}\n"
    (tmp_path / "trap.py").write_text(text)
    paths, scope, safe = Paths(Source(tmp_path).module("trap").names["f"]), {}, []
    exec(text, scope)
    for xs, k in product([[], [0], [2, 0], [1, 1]], range(-2, 4)):
        if predicted := paths.run_on({"xs": xs, "k": k}):
            real = list(xs)
            assert predicted[1:] == (scope["f"](real, k), {"xs": real, "k": k})
            safe.append(k)
    assert safe
    if trap == "negative index":
        assert min(safe) == 0
    if "stops early" in trap:
        assert len(safe) == 24


@pytest.mark.parametrize("flags", [(0, 0, 0), (1, 0, 1), (1, 1, 0)])
def test_the_solvers_read_sums_and_searches_as_python_does(flags):
    known = terms.both(*(("=", ("f#0", i), flag) for i, flag in enumerate(flags)))
    for low, high in [(0, 3), (1, 2), (2, 1)]:
        last = ("last", "i#0", low, high, ("=", ("f#0", "i#0"), 1))
        totals = [
            ("sum", "i#0", low, k, ("f#0", "i#0")) for k in (high, *(("-", high, j) for j in (1, 2, 3)))
        ]
        right = terms.both(
            ("=", last, bytes(flags).rfind(1, low, high)), ("=", totals[0], sum(flags[low:high]))
        )
        by_definition = terms.both(known, *map(terms.unfolding, totals), ("not", right))
        assert ask_both(script(by_definition))["cvc5"] == "unsat"
        assert set(ask_both(script(terms.expanded(terms.both(known, right), 3))).values()) == {"sat"}
        meaning = terms.meaning_of_last(bytes(flags).rfind(1, low, high), *last[1:])
        assert value_of(meaning, {"f#0": flags.__getitem__})  # so the proof above is from no contradiction
