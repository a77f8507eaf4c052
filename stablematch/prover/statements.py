"""Runs a function's statements on unknown values, one path at a time, and states what must hold on each."""

import ast
from dataclasses import dataclass, replace

from stablematch.prover.conditions import GHOST, Conditions, any_arguments, by_name
from stablematch.prover.contracts import contracts_of
from stablematch.prover.expressions import ARITHMETIC, Scope, local_names
from stablematch.prover.source import Function, plain_annotation
from stablematch.prover.terms import TRUE, Term, both, is_truth, within
from stablematch.prover.values import Heap, Ref, Row, Value, any_row, any_value, frozen, refs


@dataclass(frozen=True)
class Path:
    scope: Scope
    facts: list[Term]
    branches: tuple[str, ...] = ()

    def fork(self, branch: str, fact: Term) -> "Path":
        scope = replace(self.scope, names=dict(self.scope.names), heap=dict(self.scope.heap), checks=[])
        return Path(scope, [*self.facts, fact], (*self.branches, branch))


def verify(function: Function, conditions: Conditions) -> None:
    """Add the conditions under which the function, and each that it calls, keeps its contracts and ends."""
    if conditions.is_new(function):
        verifier = Verifier(function, conditions)
        verifier.run()
        conditions.finish(function, *verifier.contracts.ensures, *verifier.measures)


class Verifier:
    def __init__(self, function: Function, conditions: Conditions) -> None:
        self.function, self.conditions, self.contracts = function, conditions, contracts_of(function)
        self.module, heap = function.module, Heap()
        self.arguments = any_arguments(function, heap)
        self.start = Path(Scope(self.module, local_names(function.body) | self.arguments, heap), [])
        self.old = _old(function, self.arguments, heap)
        self.measures: list[Function] = []
        self.ghost: dict[str, Value] = {}
        for predicate in self.contracts.ghosts:
            if GHOST in predicate.parameters and not self.ghost:
                other = any_value(GHOST, predicate.module, predicate.parameters[GHOST], heap)
                self.ghost = {GHOST: frozen(other, heap)}

    def run(self) -> None:
        function, path = self.function, self.start
        self.assume(self.contracts.requires, self.arguments, path, safely=True)
        after = path.fork("afterwards", TRUE)
        _forget(after, list(after.scope.heap))
        result = self.any_result(function, after)
        self.assume(self.contracts.ensures, self.arguments | self.old | result, after, safely=True)
        if self.block(function.body, [path]):
            raise self.module.refuse(function.node, "can end without a return")

    def any_result(self, function: Function, path: Path) -> dict[str, Value]:
        assert function.node.returns
        return {"result": any_value("result", function.module, function.node.returns, path.scope.heap)}

    def title(self, what: str, path: Path) -> str:
        return ", ".join([f"{what} in {self.function.name}", *path.branches])

    def scope_for(self, names: dict[str, Value], path: Path) -> Scope:
        return Scope(self.module, self.ghost | names, path.scope.heap)

    def assume(
        self, predicates: list[Function], names: dict[str, Value], path: Path, *, safely: bool
    ) -> None:
        """Each contract is once assumed `safely`: shown to raise no error if those above it hold."""
        scope = self.scope_for(names, path)
        for predicate in predicates:
            fact = scope.term(
                predicate.node, scope.inline(predicate, by_name(predicate, scope.names)), truth=True
            )
            if safely:
                place = predicate.module.place(predicate.node)
                self.conditions.prove_checks(self.title(predicate.name, path), place, path.facts, scope)
            path.facts.append(fact)

    def establish(
        self, where: Function | None, predicates: list[Function], names: dict[str, Value], path: Path
    ) -> None:
        """Prove the predicates in turn, with the hints written for `where`."""
        scope = self.scope_for(names, path)
        for predicate in predicates:
            title, place = self.title(predicate.name, path), predicate.module.place(predicate.node)
            goal = scope.term(
                predicate.node, scope.inline(predicate, by_name(predicate, scope.names)), truth=True
            )
            facts = self.conditions.hinted(where, predicate, scope, path.facts, title)
            self.conditions.prove_in_parts(title, place, facts, goal)
            path.facts.append(goal)

    def block(self, statements: list[ast.stmt], paths: list[Path]) -> list[Path]:
        for statement in statements:
            if not paths:
                raise self.module.refuse(statement, "is never reached")
            paths = [onward for path in paths for onward in self.statement(statement, path)]
        return paths

    def checked(self, node: ast.AST, path: Path) -> None:
        title = self.title(f"`{ast.unparse(node)}`", path)
        self.conditions.prove_checks(title, self.module.place(node), path.facts, path.scope)

    def statement(self, node: ast.stmt, path: Path) -> list[Path]:
        scope = path.scope
        match node:
            case ast.Pass():
                pass
            case ast.Assign([target], value):
                self.assign(target, self.evaluate(value, path), scope)
            case ast.AnnAssign(ast.Name() as target, annotation, ast.expr() as value):
                plain_annotation(self.module, node, annotation)
                self.assign(target, self.evaluate(value, path), scope)
            case ast.AugAssign(target, operator, value) if type(operator) in ARITHMETIC:
                self.assign(
                    target, (ARITHMETIC[type(operator)], scope.integer(target), scope.integer(value)), scope
                )
            case ast.Expr(ast.Call(ast.Attribute(base, "append"), [item], [])):
                ref, row = self.changeable(base, scope, "list")
                scope.heap[ref] = replace(
                    row.storing(row.length, scope.integer(item)), length=("+", row.length, 1)
                )
            case ast.Expr(ast.Call(ast.Attribute(base, "pop"), [], [])):
                ref, row = self.changeable(base, scope, "list")
                scope.check(("<", 0, row.length))
                scope.heap[ref] = replace(row, length=("-", row.length, 1))
            case ast.Expr(ast.Call() as call):
                self.evaluate(call, path)
            case ast.Assert(test, None):
                scope.check(scope.truth(test))
            case ast.If(test, body, orelse):
                yes, no = self.split(test, path)
                return self.block(body, [yes]) + self.block(orelse, [no])
            case ast.While(test, [ast.If(ast.Name() as flag, [ast.Expr(ast.Call() as head)], []), *body], []):
                return [self.loop(node, test, flag, head, body, path)]
            case ast.Return(ast.expr() as value):
                self.finish(node, self.evaluate(value, path), path)
                return []
            case _:
                raise self.module.refuse(node)
        self.checked(node, path)
        return [path]

    def split(self, test: ast.expr, path: Path) -> tuple[Path, Path]:
        holds, text = path.scope.truth(test), f"`{ast.unparse(test)}` (line {test.lineno})"
        self.checked(test, path)
        return path.fork(f"if {text}", holds), path.fork(f"unless {text}", ("not", holds))

    def changeable(self, node: ast.expr, scope: Scope, *kinds: str) -> tuple[Ref, Row]:
        ref = scope.value(node)
        if not isinstance(ref, Ref) or scope.heap[ref].kind not in kinds:
            raise self.module.refuse(node, "cannot be changed in this way")
        return ref, scope.heap[ref]

    def assign(self, target: ast.expr, value: Value, scope: Scope) -> None:
        if not isinstance(target, ast.Subscript):
            scope.bind(target, value)
            return
        (ref, row), cell = (
            self.changeable(target.value, scope, "list", "bytearray"),
            scope.term(target, value),
        )
        if row.kind == "bytearray":
            scope.check(within(0, cell, 256))
        scope.heap[ref] = row.storing(scope.index(target.slice, row), cell)

    def finish(self, node: ast.stmt, result: Value, path: Path) -> None:
        self.checked(node, path)
        self.conform(node, {"result": result}, self.any_result(self.function, path), path)
        self.establish(
            self.function, self.contracts.ensures, self.arguments | self.old | {"result": result}, path
        )
        self.conditions.witness(self.title("the return", path), self.module.place(node), path.facts)

    def conform(self, node: ast.AST, given: Value, declared: Value, path: Path) -> None:
        """A contract is proved for its declared types, with no list under two names."""
        if _shape(given, path.scope.heap) != _shape(declared, path.scope.heap):
            raise self.module.refuse(node, "does not have the declared types")
        if len(set(refs(given))) < len(refs(given)):
            raise self.module.refuse(node, "passes one list under two names")

    def arguments_of(self, call: ast.Call, callee: Function, path: Path) -> dict[str, Value]:
        arguments = path.scope.arguments(call, list(callee.parameters))
        self.checked(call, path)
        self.conform(call, arguments, any_arguments(callee, path.scope.heap), path)
        return arguments

    def evaluate(self, node: ast.expr, path: Path) -> Value:
        """A call of a function with contracts is known only by them."""
        callee = (
            path.scope.value(node.func)
            if isinstance(node, ast.Call) and isinstance(node.func, ast.Name)
            else None
        )
        if not (isinstance(node, ast.Call) and isinstance(callee, Function) and callee.marks):
            return path.scope.value(node)
        verify(callee, self.conditions)
        contracts, arguments = contracts_of(callee), self.arguments_of(node, callee, path)
        self.establish(
            None, contracts.requires, arguments, replace(path, branches=(*path.branches, "at the call"))
        )
        old, result = _old(callee, arguments, path.scope.heap), self.any_result(callee, path)
        if refs(result):
            raise self.module.refuse(node, "returns a list, which may have another name")
        _forget(path, refs(arguments))
        self.assume(contracts.ensures, arguments | old | result, path, safely=False)
        return result["result"]

    def loop(
        self,
        node: ast.While,
        test: ast.expr,
        flag: ast.Name,
        call: ast.Call,
        body: list[ast.stmt],
        path: Path,
    ) -> Path:
        path.scope.names.update(local_names(body))  # so the head's arguments are the same at every turn
        if not all(isinstance(one, ast.Name) for one in [*call.args, *(k.value for k in call.keywords)]):
            raise self.module.refuse(call, "must be given plain names")
        head = path.scope.value(call.func)
        if not isinstance(head, Function) or not (marked := contracts_of(head)).loop or marked.ensures:
            raise self.module.refuse(call, "must call a `loop_head`")
        around, measure = marked.loop
        self.measures.append(measure)
        invariant = contracts_of(around).kept + marked.requires
        path.scope.truth(flag)
        names = self.arguments_of(call, head, path)
        self.establish(head, invariant, names, path.fork("before the loop", TRUE))
        _forget(path, list(path.scope.heap))
        self.assume(invariant, names, path, safely=True)
        turning, leaving = self.split(test, path)
        before = self.measured(measure, names, turning)
        for end in self.block(body, [turning]):
            self.establish(head, invariant, names, end)
            after, title = (
                self.measured(measure, names, end),
                self.title(f"termination by {measure.name}", end),
            )
            falls = [
                both(*(("=", after[j], before[j]) for j in range(k)), ("<", after[k], before[k]))
                for k in range(len(after))
            ]
            facts = self.conditions.hinted(head, measure, self.scope_for(names, end), end.facts, title)
            goal = both(("or", *falls), *(("<=", 0, part) for part in after))
            self.conditions.prove(title, measure.module.place(measure.node), facts, goal)
            self.conditions.witness(self.title("the turn", end), self.module.place(node), end.facts)
        return leaving

    def measured(self, measure: Function, names: dict[str, Value], path: Path) -> list[Term]:
        scope = self.scope_for(names, path)
        value = scope.inline(measure, by_name(measure, names))
        return [scope.term(measure.node, part) for part in (value if isinstance(value, list) else [value])]


def _old(function: Function, arguments: dict[str, Value], heap: Heap) -> dict[str, Value]:
    return {"OLD": {"state": frozen(arguments["state"], heap)}} if contracts_of(function).remembers else {}


def _forget(path: Path, changed: list[Ref]) -> None:
    for ref in changed:
        path.scope.heap[ref] = any_row("changed", path.scope.heap[ref].kind)


def _shape(value: Value, heap: Heap) -> object:
    if isinstance(value, dict):
        return {key: _shape(part, heap) for key, part in value.items()}
    if isinstance(value, Row):
        return Row, value.kind, _shape(value.at(0), heap)
    if isinstance(value, int | str | tuple):
        return is_truth(value)
    return heap[value].kind if isinstance(value, Ref) else type(value)
