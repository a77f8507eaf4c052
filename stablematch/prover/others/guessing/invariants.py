"""The library of invariants: those of the theorems, and those of ordinary bookkeeping."""

from collections.abc import Iterator
from itertools import permutations, product

from stablematch.prover.others.checking.couples import COUPLES, are_faithful, is_engaged, partner
from stablematch.prover.others.checking.paths import Invariant
from stablematch.prover.others.guessing.clauses import clauses_about, row_facts
from stablematch.prover.others.guessing.survey import BLANKS, Collection, Head, Named, anyone, keys_for
from stablematch.prover.others.logic import (
    TRUE,
    Definition,
    Term,
    add,
    at_most,
    both,
    choice,
    differ,
    either,
    equal,
    every,
    implies,
    less,
    negate,
    rewrite,
    subtract,
    symbols_in,
    variable,
)
from stablematch.prover.others.market import MEN, SIDES, WOMEN, N, halves, is_pair
from stablematch.prover.others.program import (
    ASSERTION,
    Assign,
    Assume,
    Block,
    Check,
    Choose,
    Exit,
    If,
    Loop,
    Statement,
    statements_in,
)
from stablematch.prover.others.translation.specification import Translation

_M, _W, _ITEM = MEN.anyone, WOMEN.anyone, variable("item")


def invariants_at(head: Head) -> list[Invariant]:
    """The guesses that concern what the loop changes, and that no sample refutes."""
    if not head.changed:
        return []
    guesses = [*_theorems(head), *_stated(head), *_types(head), *_numbers(head), *_searches(head)]
    kept = [guess for guess in guesses if head.is_changed(guess.formula) and head.always(guess.formula)]
    kept += [guess for side in SIDES for guess in clauses_about(head, side) if head.is_changed(guess.formula)]
    first: dict[Term, Invariant] = {}
    for guess in kept:
        if head.idle_counts.isdisjoint(symbols_in(guess.formula)):
            first.setdefault(guess.formula, guess)
    return list(first.values())


def idle_counts(program: Translation, invariants: dict[Loop, list[Invariant]]) -> set[str]:
    """The counts of items that neither the program nor a guess looks at."""
    wanted = {
        name for guesses in invariants.values() for guess in guesses for name in symbols_in(guess.formula)
    }
    steps = list(statements_in(program.body))
    wanted = wanted.union(
        *(symbols_in(step.condition) for step in steps if isinstance(step, Check | If | Choose))
    )
    assignments = [step for step in steps if isinstance(step, Assign)]
    while (
        more := {name for step in assignments if step.name in wanted for name in symbols_in(step.value)}
        - wanted
    ):
        wanted |= more
    return {step.name for step in assignments if step.name.endswith(".count")} - wanted


def _holds_as_good(man: Term, woman: Term) -> Term:
    return both(is_engaged(WOMEN, woman), negate(WOMEN.prefers(woman, man, partner(WOMEN, woman))))


def counts_of_proposals(head: Head) -> Iterator[Named]:
    """Terms that may say how far down his list any man has got."""
    m = anyone(MEN)
    for collection in head.collections:
        for key in head.keys_in(collection, m, MEN) if collection.kind != "set" else ():
            entry = collection.at(key)
            if collection.kind == "dict" and not head.always(every(_M, collection.has(key.term))):
                entry = Named(choice(collection.has(key.term), entry.term, 0), entry.words)
            if len(values := head.values_of(entry.term, MEN)) > 2 and min(values) >= -1:
                yield from (
                    (entry, entry.plus(1)) if min(values) < 0 else (entry, entry.plus(-1))[: 1 + min(values)]
                )
    for row in head.rows_of(m, MEN):
        if row.size is not None and len(head.values_of(choice(equal(N, 4), row.size, 4), MEN)) > 2:
            yield Named(subtract(N, row.size), f"n - len({row.words})")
            yield Named(row.size, f"len({row.words})")


def marks_of_proposals(head: Head) -> Iterator[Named]:
    """Formulas that may say that any man has asked any woman."""
    m, w, calling = anyone(MEN), anyone(WOMEN), head.program.calling
    for owner, side, other in ((m, MEN, w), (w, WOMEN, m)):
        for row in head.rows_of(owner, side):
            if head.is_changed(row.count(0)):
                yield Named(row.has(other.term), f"{other.words} is in {row.words}")
                yield Named(negate(row.has(other.term)), f"{other.words} is not in {row.words}")
            for key in keys_for(other, side.other, calling, row.kind) if head.changes(row) else ():
                yield Named(differ(row.cell(key.term), 0), f"{row.at(key).words} is true")


def _theorems(head: Head) -> Iterator[Invariant]:
    if not head.has_couples or not head.table:
        return
    held, holds = _holds_as_good(_M, _W), "holds him or a man she prefers"
    rank, wife = MEN.rank(_M, _W), partner(MEN, _M)
    yield Invariant(are_faithful(head.table.side), "Nobody is in two couples.", "T1")
    yield Invariant(
        every(_M, _W, implies(both(is_engaged(MEN, _M), MEN.prefers(_M, _W, wife)), held)),
        "A woman whom an engaged man prefers to his partner holds a man she prefers to him.",
        "T7",
    )
    stable = WOMEN.stable_partner(_W)
    yield Invariant(
        every(
            _W,
            implies(is_engaged(WOMEN, _W), negate(WOMEN.prefers(_W, partner(WOMEN, _W), stable))),
            triggers=(stable,),
        ),
        "No woman holds a man she prefers to a stable partner of hers, so no stable partner is ever refused.",
        "T8",
    )
    counts = list(counts_of_proposals(head))
    for count in counts:
        words = f"Each of the first {count.words} women in the list of a man M {holds}."
        yield Invariant(every(_M, _W, implies(less(rank, count.term), held)), words, "T2")
        for place in (count, count.plus(-1)):
            is_there = implies(is_engaged(MEN, _M), equal(MEN.rank(_M, wife), place.term))
            yield Invariant(
                every(_M, is_there), f"The partner of a man M is at place {place.words} of his list.", "T3"
            )
    for mark in marks_of_proposals(head):
        yield Invariant(every(_M, _W, implies(mark.term, held)), f"If {mark.words}, then W {holds}.", "T2")
    growing = [c for c in head.collections if c.kind == "list" and head.is_changed(c.size)]
    for man in head.people(MEN):
        for found in growing if head.loop.cursors and not head.is_changed(man.term) else ():
            yield from _first_found(head, man, found)
        starts = [Named(rewrite(count.term, {}, {_M: man.term}), count.words) for count in counts]
        for index in head.integers:
            ends = [Named(add(index.term, start.term), f"{index.words} + {start.words}") for start in starts]
            for end in [index, index.plus(1), *ends] if head.is_changed(index.term) else ():
                asked = both(MEN.has(man.term), less(MEN.rank(man.term, _W), end.term))
                words = f"Each woman before {end.words} in the list of {man.words} {holds}."
                yield Invariant(every(_W, implies(asked, _holds_as_good(man.term, _W))), words, "T2")


def _first_found(head: Head, man: Named, found: Collection) -> Iterator[Invariant]:
    """For a loop that lists the women whom he has yet to ask."""
    first, is_empty = found.cell(0), equal(found.size, 0)
    bounds = [(negate(is_empty), MEN.rank(man.term, first), f"{found.words}[0]")]
    bounds += [
        (is_empty, index.term, f"{index.words}, while {found.words} is empty,") for index in head.integers
    ]
    for guard, end, words in bounds:
        asked = both(guard, less(MEN.rank(man.term, _W), end))
        words = f"Each woman before {words} in the list of {man.words} holds him or a man she prefers."
        yield Invariant(every(_W, implies(asked, _holds_as_good(man.term, _W))), words, "T2")


def _stated(head: Head) -> Iterator[Invariant]:
    """The asserts at the top of the loop, wherever it gets past its test."""
    known: dict[str, Definition] = {}
    guard: Term = TRUE
    pending: list[Statement] = list(head.loop.body)
    while pending:
        match pending.pop(0):
            case Assign(name, parameters, value, False):
                known[name] = parameters, rewrite(value, known)
            case If(condition, [Exit()], []):
                guard = both(guard, negate(rewrite(condition, known)))
            case Block(inner):
                pending = inner + pending
            case Check(condition, _, claim, theorem) if theorem == ASSERTION:
                yield Invariant(implies(guard, rewrite(condition, known)), f"{claim}.", ASSERTION)
            case Check() | Assume():
                pass
            case _:
                return


def _types(head: Head) -> Iterator[Invariant]:
    calling = head.program.calling
    for side in SIDES:
        for person in head.people(side):
            blanks = [
                blank
                for blank in BLANKS
                if blank in head.values_of(person.term) and (blank or calling.ids[-1] != "0")
            ]
            words = " or ".join([f"a {side.name}", *(BLANKS[blank] for blank in blanks)])
            is_person = either(side.has(person.term), *(equal(person.term, blank) for blank in blanks))
            yield Invariant(is_person, f"{person.words} is {words}.")
            for collection in head.collections:
                if head.changes(collection) and not head.is_changed(person.term):
                    for fact in row_facts(head, side, person, collection):
                        if "list of" in fact.words:
                            yield Invariant(fact.term, f"{fact.words}.")
    for scalar in head.scalars:
        if len(values := sorted(head.values_of(scalar.term))) <= 2 and set(values) <= {*BLANKS, 1}:
            words = " or ".join(BLANKS.get(value, "1") for value in values)
            yield Invariant(
                either(*(equal(scalar.term, value) for value in values)), f"{scalar.words} is {words}."
            )
    for collection in head.collections:
        has, name = collection.has(_ITEM), collection.words
        if collection.kind not in ("dict", "set"):
            yield Invariant(
                every(_ITEM, at_most(collection.count(_ITEM), 1)), f"{name} has no repeats.", "T1"
            )
        if calling.ids == "1" and head.is_full(collection) and head.always(less(N, collection.size)):
            for blank, words in BLANKS.items():
                yield Invariant(equal(collection.cell(0), blank), f"{name}[0] is {words}.")
        if calling.result == "both":
            is_person = either(MEN.has(_ITEM), WOMEN.has(_ITEM))
            yield Invariant(every(_ITEM, implies(has, is_person)), f"Only people are in {name}.")
        for side in SIDES:
            for offset in (0,) if calling.ids == "names" else (0, calling.first_id(side)):
                is_person = side.has(add(_ITEM, offset))
                yield Invariant(
                    every(_ITEM, implies(has, is_person)), f"Whatever is in {name} is a {side.name}."
                )
            left, right = halves(_ITEM)
            if head.has_couples and head.holds_pairs(collection):
                is_couple = both(
                    is_pair(_ITEM), side.has(left), is_engaged(side, left), equal(right, partner(side, left))
                )
                yield Invariant(every(_ITEM, implies(has, is_couple)), f"Only couples are in {name}.")


def _numbers(head: Head) -> Iterator[Invariant]:
    sizes = [Named(collection.size, f"len({collection.words})") for collection in head.collections]
    sizes = [size for size in sizes if head.is_changed(size.term) or not head.always(equal(size.term, N))]
    for side in SIDES:
        rows = (row for person in head.people(side) for row in head.rows_of(person, side))
        sizes += [Named(row.size, f"len({row.words})") for row in rows if row.size and head.changes(row)]
    n, couples = Named(N, "n"), [Named(COUPLES, "the number of couples")] * head.has_couples
    for number in head.integers:
        lowest = min(head.values_of(number.term))
        for low in dict.fromkeys([min(lowest, 0), min(lowest, 1)]):
            yield Invariant(at_most(low, number.term), f"{number.words} is at least {low}.")
        highs = (high for high in (n.plus(-1), n, n.plus(1)) if head.always(at_most(number.term, high.term)))
        for high in list(highs)[:2]:
            yield Invariant(at_most(number.term, high.term), f"{number.words} is at most {high.words}.")
    for one, other in permutations(head.all_scalars, 2):
        if head.is_changed(one.term) and one not in head.scalars:
            yield Invariant(equal(one.term, other.term), f"{one.words} is {other.words}.")
    numbers = [*head.integers, *sizes, *couples]
    for place, number in enumerate(numbers):
        for other, offset in product([n, *numbers[place + 1 :]], (0, 1, -1)):
            theorem = "T6" if other in couples else ""
            yield Invariant(
                equal(number.term, other.plus(offset).term),
                f"{number.words} is {other.plus(offset).words}.",
                theorem,
            )
            total = n.plus(offset)
            yield Invariant(
                equal(add(number.term, other.term), total.term),
                f"{number.words} and {other.words} add up to {total.words}.",
                theorem,
            )


def _searches(head: Head) -> Iterator[Invariant]:
    """A walk along somebody's list, looking for one or two people."""
    changing = [scalar for scalar in head.scalars if head.is_changed(scalar.term)]
    indices = [scalar for scalar in head.integers if scalar in changing]
    flags = [flag for flag in head.flags if head.is_changed(flag.term)]
    flags += [Named(negate(flag.term), f"not ({flag.words})") for flag in flags]
    for side in SIDES:
        for owner in (person for person in head.people(side) if not head.is_changed(person.term)):
            sought = [person for person in head.people(side.other) if not head.is_changed(person.term)]
            if head.has_couples and "couples" not in head.changed:
                sought.append(Named(partner(side, owner.term), f"the partner of {owner.words}"))
            for person, index in product(sought, indices):
                rank, place = (
                    side.rank(owner.term, person.term),
                    f"the place of {person.words} in the list of {owner.words}",
                )
                is_ahead = at_most(index.term, rank)
                yield Invariant(is_ahead, f"{index.words} has not passed {place}.")
                yield Invariant(at_most(rank, index.term), f"{index.words} has not come down past {place}.")
                for flag in flags:
                    yield Invariant(
                        implies(flag.term, is_ahead),
                        f"If {flag.words}, {index.words} has not passed {place}.",
                    )
                for found in changing:
                    is_found = either(is_ahead, equal(found.term, rank))
                    yield Invariant(
                        is_found, f"Once {index.words} has passed {place}, {found.words} is that place."
                    )
            for (better, worse), flag in product(permutations(sought, 2), flags):
                prefers = side.prefers(owner.term, better.term, worse.term)
                yield Invariant(
                    implies(flag.term, prefers),
                    f"If {flag.words}, {owner.words} prefers {better.words} to {worse.words}.",
                )
