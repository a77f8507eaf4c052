"""What Linux says about a process's descendants. Elsewhere there seem to be none."""

import os
from collections import defaultdict
from pathlib import Path
from typing import NamedTuple

# Positions in /proc/PID/stat, counted from the field after the name; see proc(5).
_STATE, _PARENT, _CPU_TIMES, _RESIDENT_PAGES = 0, 1, slice(11, 15), 21


class Usage(NamedTuple):
    wants_processor: bool
    processor_seconds: float
    memory: int  # of the largest process, in bytes


def descendants(root: int) -> dict[int, list[bytes]]:
    children = defaultdict(list)
    for pid in _numbers_in("/proc"):
        if fields := _status(f"/proc/{pid}"):
            children[int(fields[_PARENT])].append((pid, fields))
    family = children.pop(root, [])
    for pid, _ in family:
        family += children.pop(pid, [])
    return dict(family)


def usage_below(root: int) -> Usage:
    family = descendants(root)
    threads = (
        _status(f"/proc/{pid}/task/{tid}") for pid in family for tid in _numbers_in(f"/proc/{pid}/task")
    )
    return Usage(
        any(fields and fields[_STATE] == b"R" for fields in threads),
        sum(int(ticks) for fields in family.values() for ticks in fields[_CPU_TIMES])
        / os.sysconf("SC_CLK_TCK"),
        max(map(_memory, family.values()), default=0),
    )


def own_memory() -> int:
    return _memory(_status("/proc/self"))


def _memory(fields: list[bytes]) -> int:
    return int(fields[_RESIDENT_PAGES]) * os.sysconf("SC_PAGE_SIZE") if fields else 0


def _numbers_in(folder: str) -> list[int]:
    try:
        return [int(name) for name in os.listdir(folder) if name.isdigit()]
    except OSError:
        return []


def _status(folder: str) -> list[bytes]:
    try:
        return Path(folder, "stat").read_bytes().rpartition(b")")[2].split()
    except OSError:  # it has just ended
        return []
