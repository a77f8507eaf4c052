"""Statements, and calls of functions, which are inlined."""

import ast
from collections.abc import Callable
from dataclasses import dataclass, field

from stablematch.prover.others.logic import FALSE, negate
from stablematch.prover.others.market import NONE
from stablematch.prover.others.program import ASSERTION, Block
from stablematch.prover.others.translation.library import Library
from stablematch.prover.others.translation.module import Module, bindings_in, has_constant_defaults, imported
from stablematch.prover.others.translation.values import (
    Builtin,
    Container,
    Function,
    Lazy,
    Scalar,
    Value,
)

_TAKE_ANY_ITEMS = [Builtin(name) for name in ("min", "max", "sorted")]


@dataclass
class _Call:
    node: ast.AST
    on_return: Callable[[Value], None]
    loops: list[tuple[Block, Block]] = field(default_factory=list)  # what `break` and `continue` leave


class Statements(Library):
    def __init__(self, module: Module) -> None:
        super().__init__(module)
        self._calls: list[_Call] = []

    def called(self, node: ast.Call) -> Value:
        function = self.value(node.func)
        match function, node:
            case Builtin("update", Container(kind="dict") as table), ast.Call(
                _, [ast.Dict([key], [item])], []
            ) if key:
                self.add_to(table, self.value(ast.Tuple([key, item])))
                return Scalar(NONE)
        evaluate = self.items_of if function in _TAKE_ANY_ITEMS and len(node.args) == 1 else self.value
        arguments = [evaluate(argument) for argument in node.args]
        keywords = {keyword.arg or "**": self.value(keyword.value) for keyword in node.keywords}
        return self.call(function, arguments, keywords)

    def call(self, function: Value, arguments: list[Value], keywords: dict[str, Value]) -> Value:
        if isinstance(function, Builtin) and not function.owner:
            return self.builtin(function.name, arguments, keywords)
        if isinstance(function, Builtin) and function.owner and not keywords:
            return self.method(function.owner, function.name, arguments)
        match function, arguments, list(keywords):
            case Builtin("sort", Container(kind="list") as items), [], ["key"]:
                self.sort_by(items, keywords["key"])
                return Scalar(NONE)
        if not isinstance(function, Function):
            self.refuse("a call that is not modelled")
        result = self.fresh("result")
        has_one_exit = sum(isinstance(node, ast.Return) for node in ast.walk(function.node)) <= 1

        def on_return(value: Value) -> None:
            if isinstance(value, Lazy):
                self.refuse("an iterator or a generator that is returned from a helper", "Make it a list.")
            self.bind_variable(result, value if has_one_exit else self.packed(value))

        self.run(function, arguments, keywords, on_return)
        return self.read_variable(result, "") if self.flow.is_reached else Scalar(NONE)

    def run(
        self,
        function: Function,
        arguments: list[Value],
        keywords: dict[str, Value],
        on_return: Callable[[Value], None],
    ) -> None:
        node, line = function.node, self.line
        if not function.is_prelude and any(call.node is node for call in self._calls):
            self.refuse("recursion", "Python's stack is finite, so it fails on large markets. Use a loop.")
        body: list[ast.stmt]
        body = node.body if isinstance(node.body, list) else [ast.Return(node.body, lineno=node.lineno)]
        given = self._parameters(node.args, arguments, keywords)
        outer = self._outer_names(body, function)
        names = [*given, *(name for name, _ in bindings_in(body) if name not in outer)]
        names += [parameter.name for parameter in getattr(node, "type_params", ())]  # they hide other names

        def finish(value: Value) -> None:
            on_return(value)
            self.leave(done)

        self._calls.append(_Call(node, finish))
        with self.inside(self.new_frame(names, function.frame, function.is_prelude)), self.block() as done:
            for name, value in given.items():
                self.bind(name, value)
            self.statements(body)
            if self.flow.is_reached:
                finish(Scalar(NONE))
        self._calls.pop()
        self.line = line

    def _outer_names(self, body: list[ast.stmt], function: Function) -> list[str]:
        """What the function declares global or nonlocal. `statement` refuses such a line anywhere else."""
        for inner in (inner for statement in body for inner in ast.walk(statement)):
            if isinstance(inner, ast.Yield | ast.YieldFrom | ast.Await):
                self.line = inner.lineno
                self.refuse("`yield` or `await`")
        kind = ast.Global if function.frame is None else ast.Nonlocal
        declarations = [statement for statement in body if isinstance(statement, kind)]
        for stray in _declarations_in(body):
            if stray not in declarations:
                self.line = stray.lineno
                self.refuse("`global` or `nonlocal` in this place")
        return [name for statement in declarations for name in getattr(statement, "names", [])]

    def _parameters(
        self, signature: ast.arguments, arguments: list[Value], keywords: dict[str, Value]
    ) -> dict[str, Value]:
        names = [parameter.arg for parameter in signature.args]
        defaults: dict[str, ast.expr | None] = dict(zip(names[::-1], signature.defaults[::-1], strict=False))
        defaults |= zip(
            (parameter.arg for parameter in signature.kwonlyargs), signature.kw_defaults, strict=True
        )
        given = dict(zip(names, arguments, strict=False))
        rest = names[len(arguments) :] + [parameter.arg for parameter in signature.kwonlyargs]
        is_unusual = signature.vararg or signature.kwarg or signature.posonlyargs
        if is_unusual or len(arguments) > len(names) or not set(keywords) <= set(rest):
            self.refuse("a call whose arguments do not plainly fit the parameters")
        if not has_constant_defaults(signature):
            self.refuse("a default argument that is not a constant", "It would be shared between calls.")
        for name in rest:
            if name not in keywords and (default := defaults.get(name)):
                given[name] = self.value(default)
            elif name not in keywords:
                self.refuse(f"a call that leaves out `{name}`")
        return given | keywords

    def statements(self, body: list[ast.stmt]) -> None:
        for statement in body:
            if self.flow.is_reached:
                self.line = self.line if self.frame.is_prelude else statement.lineno
                self._statement(statement)

    def _statement(self, node: ast.stmt) -> None:
        call = self._calls[-1]
        match node:
            case ast.Pass() | ast.Global() | ast.Nonlocal() | ast.Expr(ast.Constant()):
                pass
            case ast.Expr(expression):
                self.value(expression)
            case ast.Assign(targets, expression):
                value = self.value(expression)
                if len(targets) > 1 and isinstance(value, Lazy):
                    self.refuse("an iterator with two names")
                for target in targets:
                    self.store(target, value)
            case ast.AnnAssign(ast.Name() as target, _, expression):  # a local's annotation is not evaluated
                if expression:
                    self.store(target, self.value(expression))
            case ast.AugAssign():
                self._update(node)
            case ast.Delete([ast.Subscript(owner, index)]):
                container = self.value(owner)
                self.method(container, "pop", [self.value(index)])
            case ast.If(test, then, otherwise):
                self.branch(
                    self.condition(test), lambda: self.statements(then), lambda: self.statements(otherwise)
                )
            case ast.While() | ast.For():
                self._loop(node, call)
            case ast.Break() | ast.Continue():
                self.leave(call.loops[-1][isinstance(node, ast.Continue)])
            case ast.Return(expression):
                call.on_return(self.value(expression) if expression else Scalar(NONE))
            case ast.Assert(test):
                self.check(self.condition(test), f"`{_as_written(test)}` holds", ASSERTION)
            case ast.Try(body, _, then, []):  # nothing may raise, so no handler is ever run
                self.statements(body + then)
            case ast.Raise():
                self.check(
                    FALSE, "there is an item to take" if self.frame.is_prelude else "it never raises here"
                )
                self.flow = type(self.flow)(self.flow.bindings, is_reached=False)
            case ast.FunctionDef(name, decorator_list=[]):
                self._define(node, name)
            case ast.Import() | ast.ImportFrom():
                for name, dotted in imported(node).items():
                    if dotted.startswith("typing"):
                        self.refuse("an import from typing in a function", "Move it to the top of the file.")
                    self.bind(name, self.library_object(dotted))
            case _:
                self.refuse(f"`{ast.unparse(node).splitlines()[0][:40]}`, which is not modelled")

    def _define(self, node: ast.FunctionDef, name: str) -> None:
        """Annotations and defaults are evaluated here, so they must be of a kind that cannot fail."""
        signature = node.args
        parameters = [*signature.posonlyargs, *signature.args, *signature.kwonlyargs]
        annotations = [node.returns, *(parameter.annotation for parameter in parameters)]
        is_plain = not (signature.vararg or signature.kwarg) and all(
            map(self._is_type, filter(None, annotations))
        )
        if not is_plain or not has_constant_defaults(signature):
            self.refuse("this annotation or default on an inner function", "Leave it out.")
        self.bind(name, Function(node, self.frame))

    def _is_type(self, node: ast.expr) -> bool:
        match node:
            case ast.Subscript(ast.Name(name), inner):
                parts = inner.elts if isinstance(inner, ast.Tuple) else [inner]
                return self.read(name) in _GENERIC_TYPES.get(len(parts), []) and all(
                    map(self._is_type, parts)
                )
            case ast.BinOp(ast.Name() as kind, ast.BitOr(), ast.Constant(None)):
                return self._is_type(kind)
            case ast.Name(name):
                return self.read(name) in _PLAIN_TYPES
        return isinstance(node, ast.Constant) and node.value is None

    def store(self, target: ast.expr, value: Value) -> None:
        match target:
            case ast.Name(name):
                self.bind(name, value)
            case ast.Tuple(targets) | ast.List(targets):
                for part, item in zip(targets, self.unpacked(value, len(targets)), strict=True):
                    self.store(part, item)
            case ast.Subscript(owner, index):
                value = self.storable(value)
                container = self._container(owner)
                self.put(container, self.scalar(self.value(index)), value)
            case _:
                self.refuse(f"an assignment to `{ast.unparse(target)}`")

    def _container(self, node: ast.expr) -> Container:
        if not isinstance(container := self.value(node), Container):
            self.refuse(f"`{ast.unparse(node)}`, which is not known to be a list or a dict")
        return container

    def _update(self, node: ast.AugAssign) -> None:
        if isinstance(node.target, ast.Subscript):
            container = self._container(node.target.value)
            key = self.scalar(self.value(node.target.slice))
            old = Scalar(self.scalar(self.get(container, key)))
            return self.put(container, key, self.operate(node.op, old, self.value(node.value)))
        current, operand = self.value(node.target), self.value(node.value)
        if not isinstance(current, Container):
            return self.store(node.target, self.operate(node.op, current, operand))
        if current.kind == "set" and isinstance(operand, Container):
            changed = self.operate(node.op, current, operand)
            assert isinstance(changed, Container)
            self.overwrite(current, changed)
        elif isinstance(node.op, ast.Add):
            self.method(current, "extend", [operand])
        else:
            self.refuse("this operator on a container")
        self.store(node.target, current)

    def _loop(self, node: ast.While | ast.For, call: _Call) -> None:
        def body() -> None:
            with self.block() as turn_done:
                call.loops.append((broken, turn_done))
                self.statements(node.body)
                call.loops.pop()

        def turn(test: ast.expr, ended: Block) -> None:
            self.branch(negate(self.condition(test)), lambda: self.leave(ended))
            body()

        def use(target: ast.expr, item: Value) -> None:
            self.store(target, item)
            body()

        with self.block() as broken:
            if isinstance(node, ast.For):
                self.each(self.items_of(node.iter), lambda item: use(node.target, item))
            else:
                with self.block() as ended:
                    self.loop(lambda: turn(node.test, ended))
            self.statements(node.orelse)


_PLAIN_TYPES = [
    Builtin(name)
    for name in ("int", "str", "bool", "list", "dict", "set", "tuple", "typing.Any", "typing.Hashable")
]
_GENERIC_TYPES = {
    1: [Builtin(name) for name in ("list", "set", "typing.List", "typing.Set", "typing.Optional")],
    2: [Builtin(name) for name in ("dict", "tuple", "typing.Dict", "typing.Tuple")],
}


def _as_written(test: ast.expr) -> str:
    match test:
        case ast.Call(ast.Name(name), [ast.GeneratorExp() as generator]):
            return name + ast.unparse(generator)  # with one pair of brackets
    return ast.unparse(test)


def _declarations_in(nodes: list[ast.stmt]) -> list[ast.Global | ast.Nonlocal]:
    found, pending = [], list[ast.AST](nodes)
    while pending:
        if isinstance(node := pending.pop(), ast.Global | ast.Nonlocal):
            found.append(node)
        elif not isinstance(node, ast.FunctionDef):
            pending += ast.iter_child_nodes(node)
    return found
