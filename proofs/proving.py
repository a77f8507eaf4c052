"""From a checkout's source to a verdict on each theorem."""

from collections.abc import Callable, Iterable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from proofs.claims import Claim
from proofs.small_runs import failing_market
from proofs.smt.conditions import Condition, Conditions
from proofs.smt.contracts import contracts_of
from proofs.smt.smtlib import WITNESS_SIZE, as_smtlib
from proofs.smt.solvers import Answers, agreeing, ask_both
from proofs.smt.source import Function, Refusal, Source
from proofs.smt.statements import verify
from proofs.theorems import ALGORITHMS, Algorithm
from stablematch.cli.progress import progress

Known = dict[str, Answers]  # by the text of a condition


def conditions_of(root: Path, algorithm: Algorithm) -> Conditions:
    source = Source(root)
    core = source.module(f"stablematch.core.{algorithm.name}")
    function = core.names.get(algorithm.function)
    if not isinstance(function, Function):
        raise Refusal(f"{core.path} has no function {algorithm.function}.")
    if [predicate.name for predicate in contracts_of(function).requires] != algorithm.assumes.split():
        raise core.refuse(function.node, f"must have just the pre-conditions {algorithm.assumes}")
    proof = source.module(f"proofs.{algorithm.name}_proof")
    conditions = Conditions(proof)
    verify(function, conditions)
    for name in " ".join(theorem.contracts for theorem in algorithm.theorems).split():
        if isinstance(corollary := proof.names.get(name), Function):
            conditions.lemma(corollary)
        if name not in conditions.stated:
            raise Refusal(f"{core.path}: no contract states {name}, so its theorem is not proved.")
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


def ask_all(conditions: Iterable[Condition], show: Callable[[str], None] = lambda text: None) -> Known:
    scripts = list(dict.fromkeys(map(as_smtlib, conditions)))
    known: Known = {}
    pool = ProcessPoolExecutor()
    try:
        for script, answers in zip(scripts, pool.map(ask_both, scripts), strict=True):
            known[script] = answers
            show(f"{len(known)} of {len(scripts)} conditions")
    finally:
        pool.shutdown(cancel_futures=True)
    return known


def run(root: Path) -> list[Claim]:
    return [claim for algorithm in ALGORITHMS.values() for claim in prove(root, algorithm)]


def prove(root: Path, algorithm: Algorithm) -> list[Claim]:
    """The theorems of one file lean on each other, so they stand or fall together."""
    path, places, by = f"stablematch/core/{algorithm.name}.py", {}, "nobody"
    try:
        conditions = conditions_of(root, algorithm)
        with progress(f"Proving {path}") as show:
            known = ask_all(conditions.all, lambda text: show(f"Proving {path}: {text}"))
    except Refusal as refusal:
        failures = [str(refusal)]
    else:
        answered = [(condition, known[as_smtlib(condition)]) for condition in conditions.all]
        failures = list(dict.fromkeys(filter(None, (failure_of(*pair) for pair in answered))))
        votes = [
            solver for condition, answers in answered for solver in agreeing(answers, _wanted(condition))
        ]
        by = ", ".join(f"{solver} {votes.count(solver)}/{len(answered)}" for solver in answered[0][1])
        places = conditions.stated
        if failures:
            failures.append(failing_market(root, algorithm.name) or "No small market breaks a contract.")
    return [
        Claim(
            theorem.name,
            theorem.statement,
            "all sizes",
            not failures,
            places.get(theorem.contracts.split()[0], path),
            by,
            tuple(failures),
        )
        for theorem in algorithm.theorems
    ]


def _wanted(condition: Condition) -> str:
    return "sat" if condition.goal is None else "unsat"
