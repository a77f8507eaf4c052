"""From a checkout's source to a verdict on each theorem."""

import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from proofs.claims import Algorithm, Claim
from proofs.theorems import ALGORITHMS
from stablematch.prover.conditions import Condition, Conditions, any_arguments
from stablematch.prover.contracts import contracts_of
from stablematch.prover.smtlib import WITNESS_SIZE, as_smtlib
from stablematch.prover.solvers import Answers, agreeing, ask_both
from stablematch.prover.source import Function, Refusal, Source
from stablematch.prover.statements import verify
from stablematch.prover.values import refs
from stablematch.support.progress import progress

PATIENCE = 60  # seconds for code that may never end; no proof depends on it
Known = dict[str, Answers]  # by the text of a condition


def conditions_of(root: Path, algorithm: Algorithm) -> Conditions:
    core, laws, *proofs = map(Source(root).module, algorithm.modules)
    conditions, function = Conditions(*proofs), core.names.get(algorithm.function)
    lemmas = {name: lemma for proof in proofs for name, lemma in proof.names.items()}
    if isinstance(function, Function):
        if contracts_of(function).requires != [laws.names.get(name) for name in algorithm.assumes.split()]:
            raise core.refuse(function.node, f"must have just the pre-conditions {algorithm.assumes}")
        if refs(any_arguments(function, {})):  # or the theorems would be about the market as it was left
            raise core.refuse(function.node, "must not take a list that it could change")
        verify(function, conditions)
    elif algorithm.function:
        raise Refusal(f"{core.path} has no function {algorithm.function}.")
    for name in " ".join(theorem.contracts for theorem in algorithm.theorems).split():
        law, owners = laws.names.get(name), [function, core.names.get("step")]
        if law is None and isinstance(law := lemmas.get(name), Function):
            conditions.lemma(law)
            owners = [law]
        if not isinstance(law, Function) or not any(
            owner in owners and law in stated for owner, stated in conditions.stated.items()
        ):
            raise Refusal(f"{core.path}: no contract states {name}, so its theorem is not proved.")
        conditions.places[name] = law.module.place(law.node)
    conditions.all.sort(
        key=lambda condition: condition.goal is None
    )  # a false goal would spoil the witnesses
    return conditions


def failure_of(condition: Condition, answers: Answers) -> str | None:
    if agreeing(answers, _wanted(condition)):
        return None
    said = ", ".join(f"{solver}: {answer}" for solver, answer in answers.items())
    problem = f"no state of size {WITNESS_SIZE} or less reaches" if condition.goal is None else "cannot prove"
    return f"{condition.place}: {problem} {condition.title} ({said})."


def first_failure(root: Path, algorithm: Algorithm, known: Known) -> str | None:
    """None if the proof stands. Conditions in `known` are not asked again."""
    try:
        for condition in conditions_of(root, algorithm).all:
            script = as_smtlib(condition)
            if failure := failure_of(condition, known.get(script) or ask_both(script)):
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
    """Up to the first that fails, since later ones assume it."""
    done: list[tuple[Condition, Answers]] = []
    scripts, pool = list(map(as_smtlib, conditions)), ProcessPoolExecutor()
    try:
        replies = pool.map(ask_both, scripts)
        with progress(doing) as show:
            for pair in zip(conditions, replies, strict=True):
                done.append(pair)
                show(f"{doing}: {len(done)} of {len(conditions)} conditions")
                if failure_of(*pair):
                    break
    finally:
        pool.shutdown(cancel_futures=True)
    return done


def run(root: Path) -> list[Claim]:
    return [claim for algorithm in ALGORITHMS.values() for claim in prove(root, algorithm)]


def prove(root: Path, algorithm: Algorithm) -> list[Claim]:
    """The theorems of one file lean on each other, so they stand or fall together."""
    path, places, by = f"stablematch/core/{algorithm.core or algorithm.name}.py", {}, "nobody"
    failures: tuple[str, ...] = ()
    try:
        conditions = conditions_of(root, algorithm)
        done = answered(conditions.all, f"Proving {path}")
    except Refusal as refusal:
        failures = (str(refusal),)
    else:
        votes = [solver for condition, answers in done for solver in agreeing(answers, _wanted(condition))]
        by = ", ".join(f"{solver} {votes.count(solver)}/{len(conditions.all)}" for solver in done[0][1])
        places = conditions.places
        if failure := failure_of(*done[-1]):
            failures = failure, failing_market(root, algorithm.name) or "No small market breaks a contract."
    return [
        Claim(
            t.name,
            t.statement,
            "all sizes",
            not failures,
            places.get(t.contracts.split()[0], path),
            by,
            failures,
        )
        for t in algorithm.theorems
    ]


def _wanted(condition: Condition) -> str:
    return "sat" if condition.goal is None else "unsat"
