"""Expressions, worked out in Python's order."""

import ast
import re
from abc import abstractmethod
from collections import deque
from collections.abc import Callable
from dataclasses import replace

from stablematch.prover.others.logic import (
    FALSE,
    TRUE,
    Definition,
    Term,
    both,
    equal,
    every,
    flag,
    implies,
    negate,
    rewrite,
    some,
    subtract,
    within,
)
from stablematch.prover.others.market import EMPTY_TEXT, NONE, text
from stablematch.prover.others.program import Assign, Assume, Check
from stablematch.prover.others.translation.containers import stands_in
from stablematch.prover.others.translation.module import Module, bindings_in
from stablematch.prover.others.translation.operators import Operators
from stablematch.prover.others.translation.values import (
    Builtin,
    Container,
    Frame,
    Function,
    Lazy,
    Range,
    Scalar,
    Text,
    Tuple,
    Value,
    View,
)

Comprehension = ast.GeneratorExp | ast.ListComp | ast.SetComp | ast.DictComp
_TYPES = {"list": list, "tuple": tuple, "set": set, "dict": dict, "deque": deque}


class Expressions(Operators):
    def __init__(self, module: Module) -> None:
        super().__init__(module)
        self.literals: dict[str, int] = {}

    @abstractmethod
    def called(self, node: ast.Call) -> Value: ...

    @abstractmethod
    def store(self, target: ast.expr, value: Value) -> None: ...

    def value(self, node: ast.expr) -> Value:
        match node:
            case ast.Constant(None):
                return Scalar(NONE)
            case ast.Constant(int(number)):
                return Scalar(int(number))
            case ast.Constant(str(words)):
                return Scalar(
                    text(self.literals.setdefault(words, len(self.literals))) if words else EMPTY_TEXT
                )
            case ast.Name(name):
                return self.read(name)
            case ast.NamedExpr(ast.Name(name), inner):
                self.bind(name, self.value(inner))
                return self.read(name)
            case ast.Tuple(items):
                return Tuple(tuple(self.storable(self.value(item)) for item in items))
            case ast.List(items) | ast.Set(items):
                return self.collected(self.value(ast.Tuple(items)), type(node).__name__.lower())
            case ast.Dict(keys, values) if all(keys):
                pairs = (self.value(ast.Tuple([k, v])) for k, v in zip(keys, values, strict=True) if k)
                return self.collected(Tuple(tuple(pairs)), "dict")
            case ast.GeneratorExp():
                return self._generator(node)
            case ast.ListComp() | ast.SetComp() | ast.DictComp():
                return self.collected(self._generator(node), type(node).__name__.lower().removesuffix("comp"))
            case ast.UnaryOp(ast.USub(), operand):
                return self.number(subtract(0, self.integer(self.value(operand))))
            case ast.Compare() | ast.UnaryOp(ast.Not()):
                return Scalar(self.keep(flag(self.condition(node))))
            case ast.BoolOp(operator, [first, *rest]):
                left, right = self.value(first), ast.BoolOp(operator, rest) if rest[1:] else rest[0]
                is_decided = self.truth(left) if isinstance(operator, ast.Or) else negate(self.truth(left))
                return self.one_of(is_decided, lambda: left, lambda: self.value(right))
            case ast.IfExp(test, then, otherwise):
                return self.one_of(
                    self.condition(test), lambda: self.value(then), lambda: self.value(otherwise)
                )
            case ast.BinOp():
                return self._operation(node)
            case ast.Subscript(
                ast.Call(ast.Name("list")), ast.Call(ast.Attribute(ast.Call(), "index"), [sought])
            ) if found := self._key_of_value(node, sought):
                return found
            case ast.Subscript(owner, index):
                return self._item(self.value(owner), index)
            case ast.Attribute(ast.Constant(str(template)), "format") if _is_plain(template, "{}", "{}"):
                return Builtin("format", Scalar(template.count("{}")))
            case ast.Attribute(ast.Constant(str()), "join"):
                return Builtin("join", Text())
            case ast.Attribute(owner, name):
                return self._attribute(self.value(owner), name)
            case ast.JoinedStr(parts):
                for part in parts:
                    if isinstance(part, ast.FormattedValue):
                        if part.format_spec:
                            self.refuse("a format after a colon in an f-string")
                        self.value(part.value)
                return Text()
            case ast.Lambda():
                return Function(node, self.frame, self.frame.is_prelude)
            case ast.Call():
                return self.called(node)
        self.refuse(f"`{ast.unparse(node)[:40]}`, which is not modelled")

    def items_of(self, node: ast.expr) -> Value:
        """The value, for a use that cannot tell a list that is written out from a tuple."""
        return self.value(ast.Tuple(node.elts) if isinstance(node, ast.List) else node)

    def condition(self, node: ast.expr) -> Term:
        """A formula that must be used before anything else is emitted."""
        match node:
            case ast.UnaryOp(ast.Not(), operand):
                return negate(self.condition(operand))
            case ast.BoolOp(operator, [first, *rest]) if rest:
                is_or = isinstance(operator, ast.Or)
                decided = self.condition(first) if is_or else negate(self.condition(first))
                return self._short_circuit(decided, is_or, lambda: self.condition(ast.BoolOp(operator, rest)))
            case ast.BoolOp(_, [only]):
                return self.condition(only)
            case ast.Compare(left, operators, others):
                return self._chain(self.value(left), list(zip(operators, others, strict=True)))
        return self.truth(self.value(node))

    def _chain(self, left: Value, links: list[tuple[ast.cmpop, ast.expr]]) -> Term:
        (operator, node), *rest = links
        is_search = isinstance(operator, ast.In | ast.NotIn) and not rest
        right = self.items_of(node) if is_search else self.value(node)
        holds = self.compare(operator, left, right)
        return self._short_circuit(negate(holds), False, lambda: self._chain(right, rest)) if rest else holds

    def _short_circuit(self, is_decided: Term, outcome: bool, rest: Callable[[], Term]) -> Term:
        result = self.one_of(
            is_decided, lambda: Scalar(int(outcome)), lambda: Scalar(self.keep(flag(rest())))
        )
        return equal(self.scalar(result), 1)

    def one_of(self, condition: Term, then: Callable[[], Value], otherwise: Callable[[], Value]) -> Value:
        if condition in (TRUE, FALSE):
            return then() if condition == TRUE else otherwise()
        result = self.fresh("value")
        self.branch_within_expression(
            condition,
            lambda: self.bind_variable(result, self.packed(then())),
            lambda: self.bind_variable(result, self.packed(otherwise())),
        )
        return self.read_variable(result, "")

    def packed(self, value: Value) -> Value:
        """A pair of scalars as one, so that a name may hold it on one path and something else on another."""
        is_pair = isinstance(value, Tuple) and [type(item) for item in value.items] == [Scalar, Scalar]
        return Scalar(self.scalar(value)) if is_pair else value

    def _operation(self, node: ast.BinOp) -> Value:
        match node:
            case ast.BinOp(ast.List([item]), ast.Mult(), times):
                return self._repeated(self.value(item), self.value(times))
            case ast.BinOp(times, ast.Mult(), ast.List([item])):
                return self._repeated(times=self.value(times), item=self.value(item))
            case ast.BinOp(ast.Constant(str(template)), ast.Mod(), ast.Tuple(items) as filling) if _is_plain(
                template, "%s", "%"
            ) and template.count("%s") == len(items):
                self.value(filling)
                return Text()
        operands = [Text() if _is_string(side) else self.value(side) for side in (node.left, node.right)]
        return self.operate(node.op, *operands)

    def _repeated(self, item: Value, times: Value) -> Container:
        if isinstance(item, Container):
            self.refuse("`[row] * n`, which repeats one object", "Write [… for _ in range(n)].")
        return self.repeated(self.scalar(item), self.integer(times))

    def _key_of_value(self, node: ast.expr, sought: ast.expr) -> Value | None:
        """`list(d.keys())[list(d.values()).index(x)]`, which needs the two lists to be in one order."""
        idiom = re.fullmatch(
            r"list\((\w+)\.keys\(\)\)\[list\(\1\.values\(\)\)\.index\(\w+\)\]", ast.unparse(node)
        )
        table = self.read(idiom[1]) if idiom and self.read("list") == Builtin("list") else None
        if not isinstance(table, Container) or table.kind != "dict":
            return None
        value = self.scalar(self.value(sought))
        self.check(self.member(View(table, "values"), value), "the item is in the list (ValueError)")
        return Scalar(self.choose(lambda key: both(table.has(key), equal(table.cell(key), value))))

    def _item(self, owner: Value, index: ast.expr) -> Value:
        match owner, index:
            case Container(kind="list" | "tuple") as sequence, ast.Slice(start, stop, None):
                return self.sliced(sequence, *(self.value(end) if end else None for end in (start, stop)))
            case Container(kind="list") as sequence, ast.Slice(
                None, None, ast.UnaryOp(ast.USub(), ast.Constant(int(1)))
            ):
                return self.backwards(sequence, "list")
        return self.item(owner, self.scalar(self.value(index)))

    def item(self, owner: Value, key: Term) -> Value:
        if isinstance(owner, Container):
            return self.get(owner, key)
        if isinstance(owner, Scalar) and key in (0, 1):
            return self.unpacked(owner, 2)[key]
        if isinstance(owner, Tuple) and key in range(-len(owner.items), len(owner.items)):
            return owner.items[key]
        self.refuse("an index on something that is not known to be a list or a dict")

    def _attribute(self, owner: Value, name: str) -> Value:
        if isinstance(owner, Container) and hasattr(_TYPES.get(owner.kind), name):
            return Builtin(name, owner)
        if not isinstance(owner, Builtin) or owner.owner or owner.name.startswith("typing"):
            self.refuse(f"`.{name}` on something that is not known to have it")
        return self.library_object(f"{owner.name}.{name}")

    def lazy(self, kind: str, *sources: Value) -> Lazy:
        if not all(isinstance(source, Container | View | Range | Tuple | Lazy) for source in sources):
            self.refuse("a loop over something that is not known to be a container")
        return Lazy(kind, sources, self.tick())

    def collected(self, source: Value, kind: str) -> Container:
        made = self.new(kind)
        self.each(source, lambda item: self.add_to(made, item))
        return made

    def add_to(self, container: Container, item: Value) -> None:
        if container.kind == "dict":
            key, value = self.unpacked(item, 2)
            self.put(container, self.scalar(key), value)
        elif container.kind == "set":
            self.include(container, self.scalar(item))
        else:
            self.append(container, self.storable(item))

    def storable(self, value: Value) -> Value:
        return self.named_iterator(value) if isinstance(value, Lazy) else value

    def _generator(self, node: Comprehension) -> Lazy:
        if any(isinstance(part, ast.NamedExpr) for part in ast.walk(node)) or any(
            g.is_async for g in node.generators
        ):
            self.refuse("`:=` or `async` in a comprehension")
        return replace(
            self.lazy("generator", self.items_of(node.generators[0].iter)), node=node, frame=self.frame
        )

    def _frame_of(self, generator: Lazy) -> tuple[Comprehension, Frame]:
        assert generator.node and generator.frame
        names = (name for name, _ in bindings_in(clause.target for clause in generator.node.generators))
        return generator.node, self.new_frame(names, generator.frame, generator.frame.is_prelude)

    def each(self, source: Value, use: Callable[[Value], object]) -> None:
        if not (isinstance(source, Lazy) and source.kind == "generator"):
            return super().each(source, use)
        (node, frame), consumer = self._frame_of(source), self.frame
        element = ast.Tuple([node.key, node.value]) if isinstance(node, ast.DictComp) else node.elt

        def run(items: Value, clause: ast.comprehension, *inner: ast.comprehension) -> None:
            def proceed() -> None:
                if inner:
                    return run(self.items_of(inner[0].iter), *inner)
                made = self.value(element)
                with self.inside(consumer):
                    use(made)

            def turn(item: Value) -> None:
                with self.inside(frame):
                    self.store(clause.target, item)
                    self.branch(
                        self.condition(ast.BoolOp(ast.And(), clause.ifs)) if clause.ifs else TRUE, proceed
                    )

            self.each(items, turn)

        first = source.sources[0]
        run(
            first if isinstance(first, Tuple | Lazy) else Lazy("iter", (first,), source.born),
            *node.generators,
        )

    def exists(self, generator: Lazy, is_true: bool) -> Term | None:
        """Whether it yields an item of that truth, as a quantifier. None unless its parts only compute."""
        source, x, before = generator.sources[0], self.bound_variable(), self.flow
        if not isinstance(source, Range | View | Container) or getattr(source, "kind", "") == "iterator":
            return None
        with self.writing([]) as code:
            node, frame = self._frame_of(generator)
            clause, *inner = node.generators
            if inner or isinstance(node, ast.DictComp):
                return None
            is_item, item = self._any_item(source, x)
            with self.inside(frame):
                self.store(clause.target, item)
                test = node.elt if is_true else ast.UnaryOp(ast.Not(), node.elt)
                found = self.condition(ast.BoolOp(ast.And(), [*clause.ifs, test]))
        self.flow = before
        is_scalar = (isinstance(step, Assign) and not (step.parameters or step.is_forgotten) for step in code)
        if not all(
            scalar or isinstance(step, Check | Assume) for scalar, step in zip(is_scalar, code, strict=True)
        ):
            return None
        known: dict[str, Definition] = {}
        if isinstance(source, Container) and source.kind not in ("dict", "set") and not source.has_rows:
            self.assume(every(x, implies(source.has(x), stands_in(source, x))))
        for step in code:
            if isinstance(step, Assign):
                known[step.name] = (), rewrite(step.value, known)
            elif isinstance(step, Check):
                self.check(every(x, implies(is_item, rewrite(step.condition, known))), step.claim)
        return some(x, both(is_item, rewrite(found, known)))

    def _any_item(self, source: Range | View | Container, x: Term) -> tuple[Term, Value]:
        if isinstance(source, View) and source.part != "keys":
            value = self.at(source.of, x)
            return source.of.has(x), value if source.part == "values" else Tuple((Scalar(x), value))
        if isinstance(source, Container) and source.has_rows and source.kind != "dict":
            return within(0, x, source.size), self.at(source, x)
        return self.member(source, x), Scalar(x)


def _is_string(node: ast.expr) -> bool:
    return isinstance(node, ast.Constant) and isinstance(node.value, str)


def _is_plain(template: str, field: str, special: str) -> bool:
    """Whether a template has no other markup than this field."""
    return not re.search(f"[{special}]", template.replace(field, " "))
