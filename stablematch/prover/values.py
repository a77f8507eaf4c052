"""What a Python name can stand for. A list is a length and a function of the index."""

import ast
from collections.abc import Callable
from dataclasses import dataclass, replace

from stablematch.prover.source import Definition, Module, RecordType
from stablematch.prover.terms import Term, at_least_zero, fresh


@dataclass(frozen=True)
class Row:
    kind: str  # "list", "bytearray", "Sequence" or "set"
    length: Term
    at: Callable[[Term], "Term | Row"]

    def storing(self, index: Term, value: Term) -> "Row":
        return replace(self, at=lambda i: ("ite", ("=", i, index), value, self.at(i)))


@dataclass(frozen=True)
class Ref:
    """A list that can change. Its contents are in the heap, so two names for one list see each other."""

    address: str


@dataclass(frozen=True)
class Chooser:
    """None, or any function that returns a position in the list that it is given."""

    is_none: Term


Value = Term | Row | Ref | Chooser | Definition | dict[str, "Value"] | list["Value"] | None
"""A dict is a record, and a list is a Python tuple."""
Heap = dict[Ref, Row]


def allocate(heap: Heap, row: Row) -> Ref:
    ref = Ref(fresh("list"))
    heap[ref] = row
    return ref


def any_row(name: str, kind: str, depth: int = 1) -> Row:
    cell, length, inner_length = fresh(name), fresh(f"{name}.len"), fresh(f"{name}.row.len")
    if depth == 1:
        return Row(kind, at_least_zero(length), lambda i: (cell, i))
    return Row(
        kind,
        at_least_zero(length),
        lambda i: Row(kind, at_least_zero((inner_length, i)), lambda j: (cell, i, j)),
    )


def any_value(name: str, module: Module, annotation: ast.expr, heap: Heap) -> Value:
    """An unknown value of the annotated type, which shares no changeable list with anything."""
    match ast.unparse(annotation):
        case "None":
            return None
        case "int":
            return fresh(name)
        case "bool":
            return ("=", fresh(name), 1)
        case "Order | None":
            return Chooser(("=", fresh(name), 0))
        case "list[int]" | "bytearray" as kind:
            return allocate(heap, any_row(name, kind.removesuffix("[int]")))
        case "Sequence[int]" | "Sequence[Sequence[int]]" as kind:
            return any_row(name, "Sequence", kind.count("["))
    record = module.look_up(annotation)
    if not isinstance(record, RecordType):
        raise module.refuse(annotation)
    return {key: any_value(f"{name}.{key}", *field, heap) for key, field in record.fields.items()}


def frozen(value: Value, heap: Heap) -> Value:
    """A copy that later assignments do not reach."""
    if isinstance(value, dict):
        return {key: frozen(part, heap) for key, part in value.items()}
    return heap[value] if isinstance(value, Ref) else value


def refs(value: Value) -> list[Ref]:
    if isinstance(value, dict):
        return [ref for part in value.values() for ref in refs(part)]
    return [value] if isinstance(value, Ref) else []
