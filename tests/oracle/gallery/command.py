"""A correct program for each protocol: `command.py PROTOCOL [QUIRK]`.

A quirk other than "holds-back" strikes on one market of three a side, which is well into the run.
"""

import json
import os
import sys
import time

from right import admissions, from_zero

protocol, quirk = [*sys.argv[1:], ""][:2]


def misbehave(men, women):
    if (men, women) == ([[0, 1, 2], [0, 1, 2], [0, 2, 1]], [[2, 1, 0], [1, 0, 2], [0, 2, 1]]):
        if "crashes" in quirk:
            os.abort()
        if "hangs" in quirk:
            time.sleep(1000)
        return "skips" in quirk


def jsonl():
    answers = []
    for line in sys.stdin:
        market = json.loads(line)
        men, women = market["proposers"], market["receivers"]
        if misbehave(
            *([[list(b).index(x) for x in a[k]] for k in a] for a, b in ((men, women), (women, men)))
        ):
            continue
        held = admissions(men, women, market.get("capacities") or dict.fromkeys(women, 1))
        answers.append(json.dumps({man: woman for woman in held for man in held[woman]}))
        if "holds-back" not in quirk:
            print("Solved one.", answers.pop(), sep="\n")
    print(*answers, sep="\n")


def numbers():
    words = map(int, sys.stdin.read().split())
    spoj = protocol == "spoj"
    lines = []
    for _ in range(next(words) if spoj else 1):
        n = next(words)
        rows = [[next(words) - 1 for _ in range(n + spoj)][spoj:] for _ in range(2 * n)]
        men, women = (rows[n:], rows[:n]) if spoj != (quirk == "other-side-first") else (rows[:n], rows[n:])
        if not misbehave(men, women):
            lines += [f"{man + 1} {woman + 1}" for woman, man in enumerate(from_zero(men, women))]
    print("The couples are:", *lines, sep="\n")


jsonl() if protocol == "jsonl" else numbers()
