"""Python expressions as terms, with the checks under which CPython computes the same value without error."""

import ast
from dataclasses import dataclass, field, replace

from stablematch.prover.source import Builtin, Function, Module, RecordType
from stablematch.prover.terms import (
    TRUE,
    Term,
    at_least_zero,
    both,
    fresh,
    implies,
    is_truth,
    substitute,
    within,
)
from stablematch.prover.values import Chooser, Heap, Row, Value, allocate, frozen

ARITHMETIC = {ast.Add: "+", ast.Sub: "-", ast.Mult: "*"}
_ORDERINGS = {ast.Lt: "<", ast.LtE: "<=", ast.Gt: ">", ast.GtE: ">="}


def local_names(body: list[ast.stmt]) -> dict[str, Value]:
    """The names that these statements assign, as yet without a value."""
    names: dict[str, Value] = {}
    pending: list[ast.AST] = list(body)
    while pending:
        node = pending.pop()
        if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
            names[node.id] = None
        elif not isinstance(node, ast.comprehension):
            pending += ast.iter_child_nodes(node)
    return names


@dataclass(frozen=True)
class Scope:
    module: Module
    names: dict[str, Value]
    heap: Heap
    checks: list[Term] = field(default_factory=list)
    guard: Term = TRUE  # what is known where this part is evaluated at all
    in_generator: bool = False
    callers: tuple[Function, ...] = ()

    def check(self, *needs: Term) -> None:
        self.checks.append(implies(self.guard, both(*needs)))

    def given(self, fact: Term) -> "Scope":
        return replace(self, guard=both(self.guard, fact))

    def term(self, node: ast.AST, value: Value, *, truth: bool = False) -> Term:
        if not isinstance(value, int | str | tuple) or is_truth(value) != truth:
            raise self.module.refuse(node, f"must be {'True or False' if truth else 'an integer'}")
        return value

    def integer(self, node: ast.expr) -> Term:
        return self.term(node, self.value(node))

    def truth(self, node: ast.expr) -> Term:
        return self.term(node, self.value(node), truth=True)

    def row(self, node: ast.expr, *kinds: str) -> Row:
        row = frozen(self.value(node), self.heap)
        if not isinstance(row, Row) or row.kind not in (kinds or ("list", "bytearray", "Sequence")):
            raise self.module.refuse(node, f"must be a {' or '.join(kinds or ['list'])}")
        return row

    def index(self, node: ast.expr, row: Row) -> Term:
        index = self.integer(node)
        self.check(within(0, index, row.length))  # stricter than Python, where -1 is an index
        return index

    def bind(self, target: ast.expr, value: Value) -> None:
        if isinstance(target, ast.Name):
            self.names[target.id] = value
        elif isinstance(target, ast.Tuple) and isinstance(value, list) and len(value) == len(target.elts):
            for part, its_value in zip(target.elts, value, strict=True):
                self.bind(part, its_value)
        else:
            raise self.module.refuse(target, "cannot be assigned in the proved subset")

    def value(self, node: ast.expr) -> Value:
        match node:
            case ast.Constant(bool(flag)):
                return TRUE if flag else ("not", TRUE)
            case ast.Constant(int(number)):
                return number
            case ast.Name(name) if name in self.names:
                if self.names[name] is None:
                    raise self.module.refuse(node, "may have no value here")
                return self.names[name]
            case ast.Name():
                return self.module.look_up(node)
            case ast.Attribute(base, name):
                owner = self.value(base)
                members = owner.names if isinstance(owner, Module) else owner
                if isinstance(members, dict) and name in members:
                    return members[name]
            case ast.Tuple(parts):
                return [self.value(part) for part in parts]
            case ast.Subscript(base, index):
                row = self.row(base)
                return row.at(self.index(index, row))
            case ast.UnaryOp(ast.USub(), operand):
                return ("-", 0, self.integer(operand))
            case ast.UnaryOp(ast.Not(), operand):
                return ("not", self.truth(operand))
            case ast.BinOp(ast.List([item]), ast.Mult(), times):
                cell = self.integer(item)
                return allocate(self.heap, Row("list", at_least_zero(self.integer(times)), lambda _: cell))
            case ast.BinOp(left, operator, right) if type(operator) in ARITHMETIC:
                return (ARITHMETIC[type(operator)], self.integer(left), self.integer(right))
            case ast.BoolOp(connective, operands):
                scope, truths = self, []
                for operand in operands:
                    truths.append(scope.truth(operand))
                    scope = scope.given(
                        truths[-1] if isinstance(connective, ast.And) else ("not", truths[-1])
                    )
                return both(*truths) if isinstance(connective, ast.And) else ("or", *truths)
            case ast.Compare(left, comparisons, rights):
                holds = TRUE
                for a, comparison, b in zip([left, *rights], comparisons, rights, strict=False):
                    holds = both(holds, self.given(holds)._compare(node, a, comparison, b))
                return holds
            case ast.IfExp(test, body, orelse):
                condition = self.truth(test)
                yes, no = self.given(condition).value(body), self.given(("not", condition)).value(orelse)
                if isinstance(yes, Function) and yes is no:
                    return yes
                return ("ite", condition, self.term(body, yes), self.term(orelse, no))
            case ast.ListComp(item, [clause]):
                scope, i, low, high, kept = self._entering([clause])._clause(clause, self)
                if kept == TRUE and low == 0:
                    cell = scope.integer(item)
                    row = Row("list", at_least_zero(high), lambda k: substitute(cell, i, k))
                    return allocate(self.heap, row)
            case ast.Call(
                ast.Attribute(base, "count" | "rfind" as method), [ast.Constant(int(1)), lo, hi], []
            ):
                row, low, high, i = (
                    self.row(base, "bytearray"),
                    self.integer(lo),
                    self.integer(hi),
                    fresh("i"),
                )
                self.check(("<=", 0, low), ("<=", 0, high), ("<=", high, row.length))
                if method == "count":
                    return ("sum", i, low, high, ("ite", ("=", row.at(i), 1), 1, 0))
                return ("last", i, low, high, ("=", row.at(i), 1))
            case ast.Call():
                return self._call(node)
        raise self.module.refuse(node)

    def arguments(self, call: ast.Call, parameters: list[str]) -> dict[str, Value]:
        names = [*parameters[: len(call.args)], *(keyword.arg or "" for keyword in call.keywords)]
        nodes = [*call.args, *(keyword.value for keyword in call.keywords)]
        if sorted(names) != sorted(parameters) or len(nodes) != len(names):
            raise self.module.refuse(call, "must give each parameter once")
        return {name: self.value(node) for name, node in zip(names, nodes, strict=True)}

    def inline(self, function: Function, arguments: dict[str, Value]) -> Value:
        """The value of a function that only names some values and returns one."""
        if function.marks or function in self.callers or not function.body:
            raise function.module.refuse(function.node, "cannot be called inside an expression")
        names = local_names(function.body) | arguments
        scope = replace(self, module=function.module, names=names, callers=(*self.callers, function))
        for statement in function.body:
            match statement:
                case ast.Assign([target], value):
                    scope.bind(target, scope.value(value))
                case ast.Return(ast.expr() as value) if statement is function.body[-1]:
                    return scope.value(value)
                case _:
                    raise function.module.refuse(statement)
        raise function.module.refuse(function.node, "must end with a return")

    def _compare(self, node: ast.expr, left: ast.expr, comparison: ast.cmpop, right: ast.expr) -> Term:
        i, j = fresh("i"), fresh("j")
        match left, comparison, right:
            case _, ast.NotEq() | ast.NotIn() | ast.IsNot(), _:
                opposite = {ast.NotEq: ast.Eq, ast.NotIn: ast.In, ast.IsNot: ast.Is}[type(comparison)]
                return ("not", self._compare(node, left, opposite(), right))
            case _, ast.Is(), ast.Constant(None) if isinstance(chooser := self.value(left), Chooser):
                return chooser.is_none
            case _, ast.In(), _:
                row = self.row(right, "set", "list", "Sequence")
                equal = ("=", self.term(right, row.at(i)), self.integer(left))
                return ("not", ("all", i, 0, row.length, ("not", equal)))
            case ast.Call(size, [ast.Call(unique, [listed], [])], []), ast.Eq(), _ if (
                self.value(size) == Builtin("len")
                and self.value(unique) == Builtin("set")
                and ast.dump(right) == ast.dump(ast.Call(size, [listed], []))
            ):
                row = self.row(listed)
                equal = ("=", self.term(listed, row.at(i)), self.term(listed, row.at(j)))
                return ("all", i, 0, row.length, ("all", j, 0, row.length, implies(equal, ("=", i, j))))
            case _, ast.Eq(), _:
                first = self.value(left)
                truth = isinstance(first, tuple) and is_truth(first)
                return (
                    "=",
                    self.term(left, first, truth=truth),
                    self.term(right, self.value(right), truth=truth),
                )
            case _ if type(comparison) in _ORDERINGS:
                return (_ORDERINGS[type(comparison)], self.integer(left), self.integer(right))
        raise self.module.refuse(node)

    def _call(self, node: ast.Call) -> Value:
        callee, i = self.value(node.func), fresh("i")
        if isinstance(callee, Function):
            return self.inline(callee, self.arguments(node, list(callee.parameters)))
        if isinstance(callee, RecordType):
            return self.arguments(node, list(callee.fields))
        match callee, node.args, node.keywords:
            case Chooser(is_none), [listed], [] if not self.in_generator:
                length = self.row(listed).length
                self.check(("not", is_none), ("<", 0, length))
                return ("ite", within(0, i, length), i, 0)
            case Builtin("unchecked"), [function], [] if isinstance(same := self.value(function), Function):
                return same
            case Builtin("all" | "any" as name), [ast.GeneratorExp(item, clauses)], []:
                every = self._entering(clauses)._for_all(item, clauses, self, negated=name == "any")
                return every if name == "all" else ("not", every)
            case Builtin("len"), [listed], []:
                return self.row(listed).length
            case Builtin("sum"), [listed], []:
                low, high, cell, kept = self.iterated(listed, i)
                if kept == TRUE:
                    return ("sum", i, low, high, cell)
            case Builtin("set"), [listed], []:
                row = self.row(listed)
                self.term(listed, row.at(i))
                return replace(row, kind="set")
            case Builtin("bytearray"), [size], []:
                length = self.integer(size)
                self.check(("<=", 0, length))  # hints skip the checks, and lemmas rely on len >= 0
                return allocate(self.heap, Row("bytearray", at_least_zero(length), lambda _: 0))
            case Builtin("list"), [source], []:
                low, high, cell, kept = self.iterated(source, i)
                if low == 0 and kept == TRUE:
                    row = Row("list", at_least_zero(high), lambda k: substitute(cell, i, k))
                    return allocate(self.heap, row)
        raise self.module.refuse(node)

    def iterated(self, node: ast.expr, i: str) -> tuple[Term, Term, Term, Term]:
        """What a `for` goes through: the bounds of i, the element at i, and whether it is kept."""
        match node:
            case ast.Call(callee, [*start, stop], []) if self.value(callee) == Builtin("range"):
                if len(start) <= 1:
                    return self.integer(start[0]) if start else 0, self.integer(stop), i, TRUE
            case ast.Call(callee, [source, selectors], []) if self.value(callee) == Builtin("compress"):
                (low, high, cell, kept), flags = self.iterated(source, i), self.row(selectors, "bytearray")
                if low == 0 and kept == TRUE:
                    self.check(("<=", high, flags.length))
                    return low, high, cell, ("not", ("=", flags.at(i), 0))
            case ast.Subscript(base, ast.Slice(lower, ast.expr() as stop, None)):
                row, low, high = self.row(base), self.integer(lower) if lower else 0, self.integer(stop)
                self.check(("<=", 0, low), ("<=", 0, high), ("<=", high, row.length))
                return low, high, self.term(node, row.at(i)), TRUE
            case _:
                row = self.row(node)
                return 0, row.length, self.term(node, row.at(i)), TRUE
        raise self.module.refuse(node)

    def _entering(self, clauses: list[ast.comprehension]) -> "Scope":
        own = local_names([ast.Expr(clause.target) for clause in clauses])
        return replace(self, names=self.names | own, in_generator=True)

    def _clause(self, clause: ast.comprehension, outer: "Scope") -> tuple["Scope", str, Term, Term, Term]:
        if clause.ifs or clause.is_async:
            raise self.module.refuse(clause.iter, "is filtered; use `or` in the body")
        i = fresh("i")
        low, high, cell, kept = outer.iterated(clause.iter, i)
        scope = replace(self.given(both(within(low, i, high), kept)), names=dict(self.names))
        scope.bind(clause.target, cell)
        return scope, i, low, high, kept

    def _for_all(
        self, item: ast.expr, clauses: list[ast.comprehension], outer: "Scope", negated: bool
    ) -> Term:
        if not clauses:
            return ("not", self.truth(item)) if negated else self.truth(item)
        scope, i, low, high, kept = self._clause(clauses[0], outer)
        return ("all", i, low, high, implies(kept, scope._for_all(item, clauses[1:], scope, negated)))
