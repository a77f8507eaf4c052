"""Faults that hide in the corners of Python. Each is shown under CPython, and must not be proved away."""

import textwrap

import pytest

from tests.prove.comparing import RAISED, under_cpython
from tests.prove.corpus import source_of
from tests.prove.mutants import is_proved

SIZE = 6  # the prover's sample runs stop at 5
MEN, WOMEN = [f"m{i}" for i in range(SIZE)], [f"w{i}" for i in range(SIZE)]
MARKET = {man: list(WOMEN) for man in MEN}, {woman: list(MEN) for woman in WOMEN}
FAULTS = {
    "rows of a sorted list are not sorted": "a = list(range(2)); a[0] = [0, 1]; a[1] = [1, 0]\n"
    "if a[0] != a[1]: return {}",
    "a list is empty while it is sorted": "free.sort(key=free.index)",
    "a key reads the list that is sorted": "a = [1, 2]; a.sort(key=lambda x: a[0])",
    "a lambda's default has an effect": "f = lambda x=free.pop(): x",
    "a lambda's default raises": "f = lambda *, x=1 // 0: 0",
    "a default that only looks constant": "def f(x=-'a'): pass",
    "one list twice in a tuple": "a = []; t = (a, a); t[0].append(1)\nif t[1]: return {}",
    "one list for two targets": "t = {}; t[0] = t[1] = []; t[0].append(1)\nif t[1]: return {}",
    "a list given to setdefault": "t, r = {}, []; t.setdefault(0, r); r.append(1)\nif t[0]: return {}",
    "rows shared by update": "t, u = {0: []}, {}; u.update(t); u[0].append(1)\nif t[0]: return {}",
    "a method outlives its name": "a = b = []; push = a.append\nif men: a = []\npush(1)\nif b: return {}",
    "a view follows its dict": "d = {}; keys = d.keys(); d[1] = 1\nif keys: return {}",
    "a deque changed under its loop": "q = deque([1, 2])\nfor x in q: q.append(1); q.pop()",
    "a Queue is true when it is empty": "if queue.Queue(): return {}",
    "a Queue has no length": "len(queue.Queue())",
    "a pair fills two fields": "x = (1, 2) if men else 1; print('%s' % x)",
    "a name is not a number": "print(f'{free[0]:3d}')",
    "a time is not an integer": "print(f'{time.time():d}')",
    "an attribute that is not yet set": "Plain().late",
    "an attribute hides a method": "x = Plain(); x.hide(); x.set()",
    "a list in two objects": "a = []; x, y = Plain(a), Plain(a); x.items.append(1)\nif y.items: return {}",
    "a constructor returns something": "Returning()",
    "an instance prints itself": "str(Loud())",
    "a private name is mangled": "Private().__x",
    "a class's list is shared": "Shared().items.append(1)\nif Shared().items: return {}",
    "a rebound default": "def f(on=False):\n    for on in range(2): pass\n    return on\nif f(): return {}",
    "a default that a closure rebinds": "def f(on=0):\n    def g():\n        nonlocal on\n        on = 1\n"
    "    g()\n    return on\nif f(): return {}",
    "printing uses up an iterator": "a = iter([1]); print(*a); next(a)",
    "any() fills a defaultdict": "d = defaultdict(int); any(d[i] for i in range(3))\nif d: return {}",
}
CLASSES = """
class Plain:
    def __init__(self, items=None): self.items = items
    def set(self): self.late = 1
    def hide(self): self.set = 0
class Returning:
    def __init__(self): return 1
class Loud:
    def __str__(self): return 1
class Private:
    def __init__(self): self.__x = 1
class Shared:
    items = []
"""


def late(lines):
    """The textbook solver, which runs these lines first on a large market."""
    heading, loop, rest = source_of("textbook").partition("    while free:")
    guarded = f"    if len(men) >= {SIZE}:\n{textwrap.indent(lines, ' ' * 8)}\n"
    imports = "from collections import defaultdict, deque\nimport logging, queue, time\n"
    return f"{imports}{CLASSES}{heading}{guarded}{loop}{rest}"


@pytest.mark.parametrize("lines", FAULTS.values(), ids=FAULTS)
def test_a_fault_that_only_large_markets_meet_is_not_proved(lines):
    answer = under_cpython(late(lines), "textbook", MARKET)
    assert answer == RAISED or len(answer) < SIZE
    assert not is_proved("textbook", late(lines))


def test_harmless_lines_in_the_same_place_are_proved():
    source = late(
        "a = [1, 2]; a.sort(key=lambda x, sign=-1: 0 * sign); Plain(a).set(); print(f'{free[0]:>9}')"
    )
    assert len(under_cpython(source, "textbook", MARKET)) == SIZE
    assert is_proved("textbook", source)
