"""The child's end of a Python function: a pickled call comes in, and a line of plain data goes out.

It is run as a script and imports nothing of the package, so that it starts quickly in any folder.
"""

import importlib
import importlib.machinery
import importlib.util
import marshal
import os
import pickle
import random
import sys
import time
import zlib
from collections.abc import Callable, Iterable, Mapping

_DEEPEST = 4
_UNSEEN_FRAMES = 25  # calls within C count towards the recursion limit too
_ATOMS = (str, int, float, bool, type(None))


class NotFound(Exception):
    pass


def serve(load: Callable[[], Callable[..., object]]) -> None:
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    nowhere = os.open(os.devnull, os.O_RDWR)
    os.dup2(nowhere, 0)
    os.dup2(nowhere, 1)
    sys.stdin = os.fdopen(0, closefd=False)
    sys.stdout, sys.stderr = (
        os.fdopen(number, "w", buffering, "utf-8", "replace", closefd=False)
        for number, buffering in ((1, -1), (2, 1))
    )
    me = os.getpid()

    def reply(*message: object) -> None:
        if os.getpid() != me:  # the program forked, and its child came back too
            os._exit(0)
        replies.write(marshal.dumps(message).hex().encode() + b"\n")  # type: ignore[arg-type]
        replies.flush()

    try:
        function = load()
    except NotFound as error:
        return reply("missing", str(error))
    except BaseException as error:
        return reply("raised", *_described(error))
    reply("ready")
    _discount_own_stack()
    while header := requests.read(8):
        request = requests.read(int.from_bytes(header))
        arguments = pickle.loads(request)
        _seed(zlib.crc32(request))
        try:
            began = time.process_time()
            answer = plain(function(*arguments))
            seconds = time.process_time() - began
        except BaseException as error:
            if isinstance(error, TypeError) and (names := _other_parameters(function, arguments, error)):
                return reply("parameters", *names)
            return reply("raised", *_described(error))
        reply("answer", answer, seconds)


def plain(value: object, depth: int = 0) -> object:
    """The value in built-in types, so that the oracle need not load any of the program's classes."""
    if type(value) in _ATOMS:
        return value
    if isinstance(value, str):
        return str.__str__(value)
    if depth < _DEEPEST:
        depth += 1
        if isinstance(value, Mapping):
            return {_key(plain(key, depth)): plain(item, depth) for key, item in value.items()}
        if hasattr(value, "tolist"):
            return plain(value.tolist(), depth - (getattr(value, "dtype", None) is not None))
        if hasattr(value, "__index__"):
            return value.__index__()
        if isinstance(value, Iterable):
            items = [plain(item, depth) for item in value]
            if isinstance(value, set | frozenset):
                items.sort(key=repr)
            return tuple(items) if isinstance(value, tuple) else items
    return f"<{type(value).__name__} object>"


def _key(value: object) -> object:
    return value if type(value) in _ATOMS else repr(value)


def _seed(seed: int) -> None:
    """A program that draws lots does the same each time that it meets a market."""
    random.seed(seed)
    if numpy_random := sys.modules.get("numpy.random"):
        numpy_random.seed(seed)


def _discount_own_stack() -> None:
    """Give the function at least the room that it has when called at the top of a script."""
    depth, frame = _UNSEEN_FRAMES, sys._getframe()
    while frame.f_back:
        depth, frame = depth + 1, frame.f_back
    sys.setrecursionlimit(min(sys.getrecursionlimit() + depth, 2**31 - 1))


def _described(error: BaseException) -> tuple[str, str, str]:
    """The name of the exception, its message, and the outermost and innermost places in the program."""
    import traceback

    frames = [
        frame
        for frame in traceback.extract_tb(error.__traceback__)
        if frame.filename != __file__ and not frame.filename.startswith(("<frozen", importlib.__file__))
    ]
    places = dict.fromkeys(
        f"{os.path.basename(frame.filename)}, line {frame.lineno}, in {frame.name}: {frame.line}"
        for frame in frames
    )
    if isinstance(error, SyntaxError):
        places[
            f"{os.path.basename(error.filename or '')}, line {error.lineno}: {(error.text or '').strip()}"
        ] = None
    message = traceback.format_exception_only(error)[-1 if isinstance(error, SyntaxError) else 0]
    lines = list(places)
    if len(lines) > 5:  # deep in a library, the innermost places alone would not show the program's own line
        lines[2:-2] = ["..."]
    return type(error).__name__, message.strip()[:300], "\n".join(lines)


def _other_parameters(
    function: Callable[..., object], arguments: list[object], error: TypeError
) -> tuple[str, list[str]] | None:
    """The function's signature and required parameters, if the error is that the arguments do not fit."""
    import inspect

    try:
        signature = inspect.signature(function)
    except (TypeError, ValueError):
        return None
    try:
        signature.bind(*arguments)
    except TypeError:
        if "argument" in str(error):
            parameters = signature.parameters
            required = [name for name in parameters if parameters[name].default is inspect.Parameter.empty]
            return ", ".join(parameters), required
    return None


def _load(source: str, name: str) -> Callable[..., object]:
    sys.argv = [source]
    if source.endswith(".py"):
        path = os.path.abspath(source)
        sys.path[:0] = [os.path.dirname(path), os.getcwd()]
        title = os.path.basename(path).removesuffix(".py")
        loader = importlib.machinery.SourceFileLoader(
            title + "_" * (title in (*sys.modules, "__main__")), path
        )
        found = importlib.util.module_from_spec(importlib.machinery.ModuleSpec(loader.name, loader))
        found.__file__ = path
        sys.modules[loader.name] = found
        loader.exec_module(found)
    else:
        sys.path.insert(0, os.getcwd())
        found = importlib.import_module(source)
    target: object = found
    for part in name.split("."):
        if not hasattr(target, part) or not part:
            own = [
                key for key, item in vars(found).items() if getattr(item, "__module__", 0) == found.__name__
            ]
            raise NotFound(" ".join(own))
        target = getattr(target, part)
    if not callable(target):
        raise NotFound("")
    return target


if __name__ == "__main__":
    serve(lambda: _load(*sys.argv[1:]))
    os._exit(0)  # without waiting for the program's threads
