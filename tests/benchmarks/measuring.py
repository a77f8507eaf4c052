"""Time and memory of one call, in a child process so that runs do not disturb each other."""

import multiprocessing
import resource
import sys
import time
import tracemalloc
from dataclasses import dataclass

PATIENCE, MOST_RUNS, ROUNDS, ENOUGH_SECONDS = 60, 7, 3, 10


@dataclass(frozen=True)
class Measure:
    seconds: float = float("inf")  # the best run
    megabytes: float = 0
    answer: object = None
    trouble: str | None = None


def measure(prepare, *, answer=dict, traced=False, patience=PATIENCE):
    """`prepare()` returns the call. Memory is the whole process's peak or, if `traced`, the call's own."""
    ours, theirs = multiprocessing.Pipe()
    child = multiprocessing.get_context("fork").Process(target=_child, args=(theirs, prepare, answer, traced))
    child.start()
    theirs.close()
    try:
        if not ours.poll(patience):
            return Measure(patience, trouble=f"unfinished after {patience} s")
        first = ours.recv()
        return first if first.trouble else ours.recv()
    finally:
        child.kill()
        child.join()


def in_turns(*prepares, answer=dict):
    """Each one's best of several rounds, so that a busy spell on the machine does not fall on just one."""
    rounds = []
    while len(rounds) < ROUNDS and sum(one.seconds for done in rounds for one in done) < ENOUGH_SECONDS:
        rounds.append([measure(prepare, answer=answer, patience=600) for prepare in prepares])
    return [min(measures, key=lambda one: one.seconds) for measures in zip(*rounds, strict=True)]


def _child(pipe, prepare, answer, traced):
    times = []
    try:
        call = prepare()
        while len(times) < MOST_RUNS and sum(times) < ENOUGH_SECONDS * (1 + (len(times) < 2)):
            result = None
            start = time.perf_counter()
            result = call()
            times.append(time.perf_counter() - start)
            if len(times) == 1:
                pipe.send(Measure())
    except (ImportError, RecursionError) as error:
        pipe.send(Measure(trouble="not installed" if isinstance(error, ImportError) else "RecursionError"))
        return
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    if traced:
        tracemalloc.start()
        call()
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
    pipe.send(Measure(min(times), peak / 1e6, answer(result)))
