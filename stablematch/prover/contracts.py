"""A function's decorators, read as `stablematch/core/contracts.py` defines them."""

from dataclasses import dataclass

from stablematch.prover.source import Builtin, Function

_KINDS = {"require": ["require"], "costly": ["require"], "ensure": ["ensure"], "keeps": ["require", "ensure"]}


@dataclass(frozen=True)
class Contracts:
    requires: list[Function]
    ensures: list[Function]
    ghosts: list[Function]  # those of the above that never run
    remembers: bool
    loop: tuple[Function, Function] | None  # for a loop head: the function it goes around, and the measure

    @property
    def kept(self) -> list[Function]:
        return [predicate for predicate in self.requires if predicate in self.ensures]


def contracts_of(function: Function) -> Contracts:
    found: dict[str, list[Function]] = {"require": [], "ensure": [], "ghost": []}
    remembers, loop = False, None
    for (mark, arguments), decorator in zip(function.marks, function.node.decorator_list, strict=True):
        match mark, arguments:
            case "remember_state", [] if "state" in function.parameters:
                remembers = True
            case "loop_head", [Function() as around, Function() as measure] if not function.body:
                loop = around, measure
            case "ghost", [Builtin(kind), Function() as predicate] if kind in _KINDS:
                for where in [*_KINDS[kind], "ghost"]:
                    found[where].append(predicate)
            case kind, [Function() as predicate] if kind in _KINDS:
                for where in _KINDS[kind]:
                    found[where].append(predicate)
            case _:
                raise function.module.refuse(decorator, "is not a contract")
    return Contracts(found["require"], found["ensure"], found["ghost"], remembers, loop)
