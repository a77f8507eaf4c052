"""`python -m proofs.smt.loading MODULE...`: is the core that Python runs the source that the prover read?

It imports the whole package, as a program might, and then compares each module with a fresh run of its file.
It prints a complaint for each module that differs, as JSON. One under "" concerns them all.
"""

import contextlib
import json
import pkgutil
import sys
from importlib import import_module
from pathlib import Path
from types import FunctionType, MemberDescriptorType, ModuleType

_CHECKOUT = Path(__file__).resolve().parents[2]
_VOCABULARY = ("stablematch.core.contracts", "stablematch.core.violation")
_LIBRARIES = (
    "bisect",
    "builtins",
    "copy",
    "dataclasses",
    "icontract",
    "inspect",
    "itertools",
)  # it uses these
_SET_BY_IMPORT = {"__cached__", "__doc__", "__file__", "__loader__", "__package__", "__path__", "__spec__"}


def complaints(names: list[str]) -> dict[str, str]:
    before = {library: dict(vars(library)) for library in map(import_module, _LIBRARIES)}
    _import_everything()
    found = {name: _complaint(name) for name in names}
    replaced = [
        f"{library.__name__}.{name}"
        for library, held in before.items()
        for name in held
        if getattr(library, name, None) is not held[name]
    ]
    shared = [f"Importing stablematch replaces {name}." for name in replaced]
    found[""] = next(filter(None, [*shared, *map(_complaint, _VOCABULARY)]), "")
    return {name: complaint for name, complaint in found.items() if complaint}


def _import_everything() -> None:
    """A module that cannot be imported, for want of an extra perhaps, has done all that it can do."""
    with contextlib.suppress(Exception):
        package = import_module("stablematch")
        for module in pkgutil.walk_packages(package.__path__, "stablematch.", onerror=lambda name: None):
            if not module.name.endswith(".__main__"):
                with contextlib.suppress(Exception):
                    import_module(module.name)
        for name in package.__all__:
            with contextlib.suppress(Exception):
                getattr(package, name)


def _complaint(name: str) -> str:
    path = name.replace(".", "/") + ("/__init__.py" if name == "stablematch.core" else ".py")
    fresh: dict[str, object] = {"__name__": name}
    try:
        module = import_module(name)
        exec(compile((_CHECKOUT / path).read_bytes(), path, "exec"), fresh)
    except Exception as error:
        return f"{path}: cannot be imported: {type(error).__name__}: {error}"
    if type(module) is not ModuleType or Path(module.__file__ or "").resolve() != _CHECKOUT / path:
        return f"{path}: Python loads {module!r} in its place."
    loaded = {key: value for key, value in vars(module).items() if not _is_submodule(value, f"{name}.{key}")}
    for key in sorted((loaded.keys() | fresh.keys()) - _SET_BY_IMPORT):
        if key not in loaded or key not in fresh or _shape(loaded[key]) != _shape(fresh[key]):
            return f"{path}: once stablematch is imported, `{key}` is not what this file says."
    return ""


def _is_submodule(value: object, name: str) -> bool:
    return isinstance(value, ModuleType) and sys.modules.get(name) is value


def _shape(value: object) -> object:
    """Equal for two runs of one definition."""
    if isinstance(value, FunctionType):
        inner, home = getattr(value, "__wrapped__", None), value.__globals__.get("__name__")
        return value.__code__, value.__defaults__, home, _shape(inner), [*map(_shape, _contracts(value))]
    if isinstance(value, type) and value.__module__.startswith("stablematch."):
        return {
            key: _shape(part) if isinstance(part, FunctionType | MemberDescriptorType | tuple) else type(part)
            for key, part in vars(value).items()
        }
    return id(value) if isinstance(value, ModuleType | dict) else (type(value), repr(value))


def _contracts(function: FunctionType) -> list[object]:
    """What icontract runs around it. These are kept in lists, to which any code could add."""
    held = vars(function)
    groups = [*held.get("__preconditions__", ()), held.get("__postconditions__", ())]
    snapshots = held.get("__postcondition_snapshots__", ())
    return [*(one.condition for group in groups for one in group), *(one.capture for one in snapshots)]


if __name__ == "__main__":
    with contextlib.redirect_stdout(sys.stderr):
        result = complaints(sys.argv[1:])
    print(json.dumps(result))
