"""Puts each mutant, in a scratch copy, before four judges."""

import random
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from proofs.claims import Claim
from proofs.mutants.edits import Mutant, mechanical, renamed_local, wrong_for_man_57
from proofs.proving import PATIENCE, Known, answered, conditions_of, failing_market, failure_of, first_failure
from proofs.theorems import ALGORITHMS
from stablematch.prover.smtlib import as_smtlib
from stablematch.prover.source import Refusal
from stablematch.support.progress import progress

JUDGES = ("contracts", "Hypothesis", "CrossHair", "SMT")
_SAMPLE = 5
_CROSSHAIR = (
    "import sys, proofs.bounded.search as s; sys.exit(not all(c.proved for c in s.run(sys.argv[1], True)))"
)


@dataclass(frozen=True)
class Outcome:
    source: str
    change: str
    caught_by: tuple[str, ...]


@contextmanager
def scratch_copy(root: Path, mutant: Mutant) -> Iterator[Path]:
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder)
        for part in ("stablematch", "proofs", "tests"):
            shutil.copytree(root / part, copy / part, ignore=shutil.ignore_patterns("__pycache__"))
        shutil.copy(root / "pyproject.toml", copy)
        (copy / mutant.path).write_text(mutant.source, encoding="utf-8")
        yield copy


def judge(root: Path, known: Known, mutant: Mutant) -> Outcome:
    name, tests = mutant.algorithm, "tests/core/test_against_enumeration.py"
    with scratch_copy(root, mutant) as copy:
        caught = (
            failing_market(copy, name),
            _fails(copy, "-m", "pytest", "-x", "-q", tests, "-k", name),
            _fails(copy, "-c", _CROSSHAIR, name),
            first_failure(copy, ALGORITHMS[name], known),
        )
    judges = tuple(judge for judge, objection in zip(JUDGES, caught, strict=True) if objection)
    return Outcome(f"{mutant.path}:{mutant.line}", mutant.change, judges)


def run(root: Path, everything: bool) -> tuple[list[Claim], list[Outcome]]:
    groups = [list(mechanical(root, name)) for name in ALGORITHMS]
    chosen = [
        m for group in groups for m in (group if everything else random.Random(0).sample(group, _SAMPLE))
    ]
    untouched = Mutant("admissions", 1, "unchanged", (root / groups[1][0].path).read_text(encoding="utf-8"))
    mutants = [untouched, renamed_local(root), wrong_for_man_57(root), *chosen]
    outcomes: list[Outcome] = []
    conditions = [c for algorithm in ALGORITHMS.values() for c in conditions_of(root, algorithm).all]
    done = answered(conditions, "Proving the core as it stands")
    if failure := failure_of(*done[-1]):
        raise Refusal(failure)
    known, pool = {as_smtlib(condition): answers for condition, answers in done}, ProcessPoolExecutor()
    try:
        judged = pool.map(partial(judge, root, known), mutants)
        with progress("Judging mutants") as show:
            for outcome in judged:
                outcomes.append(outcome)
                show(f"Judged {len(outcomes)} of {len(mutants)} mutants")
    finally:
        pool.shutdown(cancel_futures=True)
    scope = f"{len(chosen)} of {sum(map(len, groups))} mutants"
    escaped = [outcome for outcome in outcomes[3:] if outcome.caught_by and "SMT" not in outcome.caught_by]
    claims = [
        _claim("mutants", "Whatever another judge catches, the SMT proof catches.", scope, escaped),
        _claim(
            "man 57",
            "A fault that only man 57 meets is caught, and only by the SMT proof.",
            "1 mutant",
            [outcome for outcome in outcomes[2:3] if outcome.caught_by != ("SMT",)],
        ),
        _claim(
            "no false alarm",
            "Every judge passes an unchanged file, and one with a local variable renamed.",
            "2 copies",
            [outcome for outcome in outcomes[:2] if outcome.caught_by],
        ),
    ]
    return claims, outcomes


def _claim(name: str, statement: str, scope: str, against: list[Outcome]) -> Claim:
    failures = tuple(
        f"{o.source}: `{o.change}` is caught by {', '.join(o.caught_by) or 'nobody'}." for o in against
    )
    return Claim(name, statement, scope, not failures, "stablematch/core", ", ".join(JUDGES), failures)


def _fails(copy: Path, *arguments: str) -> bool:
    try:
        return (
            subprocess.run(
                [sys.executable, *arguments], cwd=copy, capture_output=True, timeout=PATIENCE
            ).returncode
            != 0
        )
    except subprocess.TimeoutExpired:
        return True
