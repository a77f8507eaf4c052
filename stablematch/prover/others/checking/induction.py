"""Proving a goal together with the invariants that it rests on, and those that they rest on."""

from dataclasses import dataclass, field

from stablematch.prover.others.checking.couples import COUNTING, PIGEONHOLE
from stablematch.prover.others.checking.paths import OPTIMALITY, Invariant, Path, Paths
from stablematch.prover.others.checking.solver import Solver
from stablematch.prover.others.logic import Term, symbols_in

Goal = tuple[Path, Term]  # the formula is in the solver's symbols
_MORE_TOPICS = (frozenset[object](), frozenset([PIGEONHOLE]), frozenset([PIGEONHOLE, COUNTING]))


@dataclass
class Induction:
    paths: Paths
    solver: Solver = field(default_factory=Solver)
    used: dict[Invariant, None] = field(default_factory=dict)  # proved, in the order in which they were needed
    dropped: dict[Invariant, Path] = field(default_factory=dict)  # with a path that does not keep them

    def __post_init__(self) -> None:
        self._loops = {guess: loop for loop, guesses in self.paths.invariants.items() for guess in guesses}
        self._topics = {guess: _topics(guess.formula) for guess in self._loops}
        self._reasons: dict[Goal, list[Invariant]] = {}

    def holds(self, path: Path, formula: Term) -> bool:
        """Whether it follows from invariants that hold on every arrival at their loops, given one another."""
        while (needed := self._reason((path, formula))) is not None:
            if self._are_inductive(needed := list(needed)):
                self.used |= dict.fromkeys(needed)
                return True
        return False

    def is_invariant(self, guess: Invariant) -> bool:
        while guess not in self.dropped:
            if self._are_inductive([guess]):
                return True
        return False

    def _are_inductive(self, needed: list[Invariant]) -> bool:
        """Adds to `needed` whatever they rest on. Drops the first that fails."""
        for invariant in needed:
            for arrival in () if invariant in self.used else self.paths.arrivals[self._loops[invariant]]:
                reason = self._reason((arrival, arrival.now(invariant.formula)))
                if reason is None:
                    self.dropped[invariant] = arrival
                    return False
                needed += [other for other in reason if other not in needed]
        return True

    def _reason(self, goal: Goal) -> list[Invariant] | None:
        """Invariants from which the goal follows."""
        path, formula = goal
        if goal in self._reasons and not any(invariant in self.dropped for invariant in self._reasons[goal]):
            return self._reasons[goal]
        standing = {
            fact.source: fact.formula
            for group in path.facts
            for fact in group
            if isinstance(fact.source, Invariant) and fact.source not in self.dropped
        }
        for guess, known in standing.items():
            if known == formula:
                return [guess]
        needed = _topics(formula)
        for topics in dict.fromkeys(needed | more for more in _MORE_TOPICS):
            allowed = {guess for guess in standing if self._topics[guess] <= topics}
            if (sources := self.solver.prove(path.facts, formula, allowed | topics)) is not None:
                self._reasons[goal] = [source for source in sources if isinstance(source, Invariant)]
                return self._reasons[goal]
        return None


def _topics(formula: Term) -> frozenset[object]:
    """Facts on other topics are left out at first, which can only make a proof harder to find."""
    names = symbols_in(formula)
    optimality = [OPTIMALITY] * any(name.endswith(".stable") for name in names)
    return frozenset(optimality + [PIGEONHOLE, COUNTING] * any(name.startswith("couples") for name in names))
