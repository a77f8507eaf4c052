"""Running a Python function."""

import marshal
import os
import pickle
import re
import shlex
import sys
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

from stablematch.oracle.programs import worker
from stablematch.oracle.programs.convention import Convention
from stablematch.oracle.programs.driver import Answer, Driver, Outcomes
from stablematch.oracle.programs.process import Process, Stopped, execute
from stablematch.oracle.suite.case import Case
from stablematch.oracle.wording import indented
from stablematch.support.errors import MarketError
from stablematch.support.words import counted, did_you_mean, listed, quoted, shown

_LOADING_SECONDS = 15  # on top of the time for a market


class FunctionDriver(Driver):
    def __init__(self, function: str | Callable[..., object], timeout: float | None) -> None:
        """`function` is FILE.py:NAME or MODULE:NAME, or any callable, which a forked child inherits."""
        super().__init__(timeout)
        if callable(function):
            self._source, self._function = "", getattr(function, "__name__", "")
            self._function = self._function if self._function.isidentifier() else "function"
            self.name, self.target = self._function, ""
            self._start: Callable[[], None] = lambda: worker.serve(lambda: function)
            return
        self._source, self._function = function.rsplit(":", 1) if ":" in function else (function, "")
        if self._source.endswith(".py"):
            if not os.path.isfile(self._source):
                raise MarketError(f"There is no file {shown(self._source)}. Give FILE.py:FUNCTION.")
        elif not self._function or not all(part.isidentifier() for part in self._source.split(".")):
            raise MarketError(
                f"{quoted(function)} is neither FILE.py:FUNCTION nor MODULE:FUNCTION. "
                "To run a command, put -- before it."
            )
        self.name, self.target = function, shlex.quote(function)
        self._start = execute([sys.executable, "-BP", worker.__file__, self._source, self._function])

    def run(self, cases: Iterable[Case], convention: Convention) -> Outcomes:
        def request(case: Case) -> bytes:
            data = pickle.dumps(convention.arguments(case))
            return len(data).to_bytes(8) + data

        def next_answer() -> Answer:
            tag, *message = self._reply(process)
            if tag == "parameters":
                raise MarketError(self._other_parameters(convention, *message))
            return Answer(*message)

        with Process(self._start) as process:
            self._load(process)
            yield from self._stream(process, cases, request, next_answer)

    def call(self, case: Case, convention: Convention) -> str:
        arguments = "".join(f"    {argument!r},\n" for argument in convention.arguments(case))
        return f"{self._import()}{self._function}(\n{arguments})"

    def _import(self) -> str:
        name, path = self._function.split(".")[0], Path(self._source)
        if not self._source.endswith(".py"):
            return f"from {self._source} import {name}\n" if self._source else ""
        setup = "" if path.parent == Path() else f"import sys; sys.path.insert(0, {str(path.parent)!r})\n"
        if path.stem.isidentifier() and path.stem not in sys.stdlib_module_names:
            return f"{setup}from {path.stem} import {name}\n"
        return f"{setup}import runpy; {name} = runpy.run_path({str(path)!r})[{name!r}]\n"

    def _reply(self, process: Process) -> Any:
        line = process.line()
        if line is None:
            raise process.ending(" instead of returning")
        try:
            tag, *message = reply = marshal.loads(bytes.fromhex(line.decode()))
        except (EOFError, TypeError, ValueError):
            raise Stopped("crash", "It wrote to a file descriptor that it had not opened.") from None
        if tag == "raised":
            exception, text, places = message
            text = re.sub(r" at 0x[0-9a-f]+", "", text)  # the same seed gives the same report
            advice = " A function under test has no standard input." * (exception == "EOFError")
            raise Stopped(
                "crash", f"It raised {text.removesuffix('.')}.{advice}", places, exception=exception
            )
        return reply

    def _load(self, process: Process) -> None:
        process.allow((self._timeout or 5) + _LOADING_SECONDS)
        try:
            tag, *message = self._reply(process)
        except Stopped as stopped:
            if stopped.exception in ("ModuleNotFoundError", "ImportError"):
                cure = (
                    f"Check the name, or install it for {sys.executable}. In a package, use MODULE:FUNCTION."
                )
            elif stopped.exception in ("SyntaxError", "IndentationError", "TabError"):
                cure = "Correct it there. The file must be Python 3."
            else:
                cure = (
                    'Put the code that runs on import under `if __name__ == "__main__":`. '
                    "For a script that reads a market, use: stablematch verify -- python FILE.py"
                )
            lines = [f"Could not load {shown(self._source)}. {shown(stopped.reason)}"]
            raise MarketError("\n".join([*lines, *indented(stopped.details), cure])) from None
        if tag == "missing":
            own = message[0].split()
            problem = (
                f"has no function {quoted(self._function)}" if self._function else "needs a function name"
            )
            choice = f" It defines {shown(listed(own, 6))}." if own else ""
            raise MarketError(
                f"{shown(self._source)} {problem}.{choice}"
                + (did_you_mean(self._function, own) or f" Give {shown(self._source)}:FUNCTION.")
            )

    def _other_parameters(self, convention: Convention, signature: str, required: list[str]) -> str:
        sizes = [name.lower() in ("n", "size", "count", "num") for name in required]
        tables = ["capacities", "receivers", "proposers"]
        if "capacities" in convention.args and sizes.count(False) == 2:
            cure = "To be tested with capacities, it must take them as an argument."
        elif sizes.count(True) <= 1 and sizes.count(False) in (2, 3) and required[0] != "self":
            guess = ",".join("n" if is_size else tables.pop() for is_size in sizes)
            cure = f"Name its arguments in order, perhaps --args {guess}"
        else:
            cure = "Name its arguments with --args, or wrap it in a function of (proposers, receivers)."
        return (
            f"{shown(self.name)} takes ({shown(signature)}), but was called with "
            f"{counted(len(convention.args), 'argument')}: {', '.join(convention.args)}. {cure}"
        )
