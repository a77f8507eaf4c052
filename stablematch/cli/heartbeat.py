"""Progress for a run of minutes, which a CI log should show too."""

import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from stablematch.cli.output import note
from stablematch.support.progress import progress

_SECONDS = 10.0


@contextmanager
def signs_of_life(doing: str) -> Iterator[Callable[[str], None]]:
    """Yields a function that sets the text. A terminal gets a spinner, and a log a line now and then."""
    if sys.stderr.isatty():
        with progress(doing) as update:
            yield update
        return
    status, done, start = [doing], threading.Event(), time.monotonic()

    def beat() -> None:
        while not done.wait(_SECONDS):
            note(f"{status[0]} ({time.monotonic() - start:.0f} s)")

    heart = threading.Thread(target=beat, daemon=True)
    heart.start()
    try:
        yield lambda text: status.__setitem__(0, text)
    finally:
        done.set()
        heart.join()
