"""A line on the terminal that shows a long command is alive."""

import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

_QUIET_SECONDS = 0.5


@contextmanager
def progress(doing: str) -> Iterator[Callable[[str], None]]:
    """Yields a function that sets the text. Quick work shows nothing, and only a terminal sees it."""
    status, done, start = [doing], threading.Event(), time.monotonic()

    def show() -> None:
        if done.wait(_QUIET_SECONDS):
            return
        from rich.console import Console
        from rich.live import Live
        from rich.spinner import Spinner
        from rich.text import Text

        spinner = Spinner("line")
        with Live(
            spinner, console=Console(stderr=True), transient=True, auto_refresh=False, redirect_stdout=False
        ) as live:
            live.console.show_cursor()  # if the process is killed, nothing else would bring it back
            while not done.is_set():
                spinner.update(text=Text(f"{status[0]} ({time.monotonic() - start:.0f} s)"))
                live.refresh()
                done.wait(0.2)

    def update(text: str) -> None:
        status[0] = text

    if not sys.stderr.isatty():
        yield update
        return
    painter = threading.Thread(target=show, daemon=True)
    painter.start()
    try:
        yield update
    finally:
        done.set()
        painter.join()
