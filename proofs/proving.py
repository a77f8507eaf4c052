"""From a checkout's source to a verdict on each theorem."""

import json
import os
import subprocess
import sys
from collections import Counter, deque
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import Future, ProcessPoolExecutor
from contextlib import closing
from dataclasses import replace
from multiprocessing import get_context
from pathlib import Path

from proofs.claims import Algorithm, Claim
from proofs.smt import seal
from proofs.smt.obligations import Obligations, obligations_of
from proofs.smt.standing import Standing
from proofs.theorems import ALGORITHMS
from stablematch.prover.conditions import Condition, Conditions
from stablematch.prover.smtlib import WITNESS_SIZE, as_small_case, as_smtlib
from stablematch.prover.solvers import Answers, Reply, agreeing, reply_to
from stablematch.prover.source import Refusal
from stablematch.support.progress import progress

PATIENCE = 60  # seconds for code that may never end; no proof depends on it
Known = dict[str, Answers]  # by the text of a condition
_SCOPE, _NOBODY = "all sizes", "nobody"
_AHEAD = 8  # conditions that wait for each worker, so that a slow one leaves no core idle
_WITH_SMALL_RUNS = ("marriage", "admissions")


def run(root: Path, names: Iterable[str] = ()) -> list[Claim]:
    """The theorems of the named algorithms, or of all."""
    chosen = [ALGORITHMS[name] for name in names or ALGORITHMS]
    read: dict[Algorithm, Obligations | Refusal] = {}
    for algorithm in chosen:
        try:
            read[algorithm] = obligations_of(root, algorithm)
        except Refusal as refusal:
            read[algorithm] = refusal
    modules = {
        name for found in read.values() if isinstance(found, Obligations) for name in found.core_modules
    }
    complaints = unread_complaints(root, modules)
    claims: list[Claim] = []
    for algorithm, found in read.items():
        if isinstance(found, Refusal):
            claims += _unproved(algorithm, [str(found)])
        elif failures := [complaints[name] for name in ("", *found.core_modules) if name in complaints]:
            claims += _unproved(algorithm, failures)
        else:
            claims += prove(root, found)
    return [*claims, *withdrawn(root)]


def prove(root: Path, obligations: Obligations) -> list[Claim]:
    algorithm, everything = obligations.algorithm, obligations.conditions.all
    standing, votes = Standing(obligations), Counter[str]()
    try:
        _settle([c for c in everything if c.goal is not None], standing, votes, algorithm.name)
        witnesses = [standing.without_the_fallen(c) for c in everything if c.goal is None]
        _settle(witnesses, standing, votes, f"that {algorithm.name} is not vacuous")
    except (Refusal, RuntimeError) as error:  # cvc5 ends its process if a proof fails its check
        return _unproved(algorithm, [f"The solvers gave no answer. {error}"])
    goals = sum(condition.goal is not None for condition in everything)
    by = ", ".join(f"{solver} {votes[solver]}/{goals}" for solver in ("cvc5", "Z3"))
    example = []
    if standing.failures and algorithm.name in _WITH_SMALL_RUNS:
        example = [failing_market(root, algorithm.name) or "No small market breaks a contract."]
    claims = []
    for theorem in algorithm.theorems:
        failed, law = standing.against(theorem), obligations.named[theorem.contracts.split()[0]]
        changed = seal.broken(root, algorithm.name, seal.trusted_by(obligations, theorem))
        failures = (*changed, *failed, *(example if failed else ()))
        place = law.module.place(law.node)
        claims.append(Claim(theorem.name, theorem.statement, _SCOPE, not failures, place, by, failures))
    reported = {failure for claim in claims for failure in claim.failures}
    if rest := [failure for failure in standing.failures.values() if failure not in reported]:
        statement, path = "The contracts that no theorem needs hold too.", algorithm.path
        claims.append(
            Claim(f"{algorithm.name} contracts", statement, _SCOPE, False, path, by, (*rest, *example))
        )
    return claims


def unread_complaints(root: Path, modules: set[str]) -> dict[str, str]:
    """What is wrong with the code that the prover does not read, by the module concerned, or "" for all."""
    try:
        if changed := seal.broken(root, seal.UNREAD, seal.unread_code(root)):
            return {"": changed[0]}
    except Refusal as refusal:
        return {"": str(refusal)}
    if not modules:
        return {}
    command = [sys.executable, "-m", "proofs.smt.loading", *sorted(modules)]
    child = subprocess.run(command, cwd=root, stdin=subprocess.DEVNULL, capture_output=True, text=True)
    try:
        return dict(json.loads(child.stdout))
    except ValueError:
        return {"": f"Importing stablematch ends the process. {child.stderr}".strip()}


def withdrawn(root: Path) -> list[Claim]:
    """A theorem does not leave the report in silence."""
    claims = []
    for name, sealed in seal.sealed_theorems(root).items():
        declared = [theorem.name for theorem in ALGORITHMS[name].theorems] if name in ALGORITHMS else []
        path = f"proofs/sealed/{name}.txt"
        for theorem in (theorem for theorem in sealed if theorem not in declared):
            failure = (
                f"{path}: {theorem} is sealed but not claimed. If that is meant, take it out of this file."
            )
            claims.append(Claim(theorem, "Withdrawn.", _SCOPE, False, path, _NOBODY, (failure,)))
    return claims


def conditions_of(root: Path, algorithm: Algorithm) -> Conditions:
    return obligations_of(root, algorithm).conditions


def ask(condition: Condition) -> Reply:
    return reply_to(
        as_smtlib(condition), None if condition.goal is None else lambda: as_small_case(condition)
    )


def failure_of(condition: Condition, answers: Answers) -> str | None:
    if agreeing(answers, "sat" if condition.goal is None else "unsat"):
        return None
    said = ", ".join(f"{solver}: {answer}" for solver, answer in answers.items())
    problem = f"no state of size {WITNESS_SIZE} or less reaches" if condition.goal is None else "cannot prove"
    return f"{condition.place}: {problem} {condition.title} ({said})."


def first_failure(root: Path, algorithm: Algorithm, known: Known) -> str | None:
    """None if the proof stands, whatever the seals say. Conditions in `known` are not asked again."""
    try:
        for condition in conditions_of(root, algorithm).all:
            if failure := failure_of(condition, known.get(as_smtlib(condition)) or ask(condition).answers):
                return failure
    except Refusal as refusal:
        return str(refusal)
    return None


def failing_market(root: Path, algorithm: str) -> str | None:
    """A market and what goes wrong on it. The code runs in a child, since it may do anything."""
    command = [sys.executable, "-m", "proofs.small_runs", algorithm]
    try:
        child = subprocess.run(command, cwd=root, capture_output=True, text=True, timeout=PATIENCE)
    except subprocess.TimeoutExpired:
        return "The runs on small markets do not end."
    return (child.stdout + child.stderr).strip() if child.returncode else None


def answered(conditions: list[Condition], doing: str) -> list[tuple[Condition, Answers]]:
    """Up to the first that fails."""
    done: list[tuple[Condition, Answers]] = []
    with closing(_replies(conditions, doing, lambda _: True)) as replies:
        for condition, reply in replies:
            done.append((condition, reply.answers))
            if failure_of(*done[-1]):
                break
    return done


def _settle(conditions: list[Condition], standing: Standing, votes: Counter[str], what: str) -> None:
    for condition, reply in _replies(conditions, f"Proving {what}", standing.matters):
        if failure := failure_of(condition, reply.answers):
            standing.note_failure(condition, failure)
        elif condition.goal is not None:
            standing.note_proof(condition, reply.used)
            votes.update(agreeing(reply.answers, "unsat"))


def _replies(
    conditions: list[Condition], doing: str, matters: Callable[[Condition], bool]
) -> Generator[tuple[Condition, Reply], None, None]:
    """In order, from every core. Whether a condition matters is asked as late as can be."""
    workers = os.cpu_count() or 1
    asked: deque[tuple[Condition, Future[Reply]]] = deque()
    # A forked child could inherit a lock that the thread of the progress line holds.
    with ProcessPoolExecutor(workers, get_context("spawn")) as pool, progress(doing) as show:
        for number, condition in enumerate(conditions, 1):
            show(f"{doing}: {number} of {len(conditions)} conditions")
            if matters(condition):
                asked.append((condition, pool.submit(ask, replace(condition, of=None))))
            while len(asked) > (_AHEAD * workers if number < len(conditions) else 0):
                oldest, future = asked.popleft()
                if matters(oldest):
                    yield oldest, future.result()
                else:
                    future.cancel()


def _unproved(algorithm: Algorithm, failures: list[str]) -> list[Claim]:
    return [
        Claim(theorem.name, theorem.statement, _SCOPE, False, algorithm.path, _NOBODY, tuple(failures))
        for theorem in algorithm.theorems
    ]
