"""The forms of contests and papers: `matrix`, `glasgow-sm` and `glasgow-hr`."""

import re

from stablematch.formats.draft import Capacity, Draft, Person, assemble
from stablematch.formats.loading import Say, lines_of
from stablematch.formats.names import Directory
from stablematch.model.market import tables_of
from stablematch.support.errors import MarketError
from stablematch.support.words import counted, quoted

NUMERIC_FORMS = ("matrix", "glasgow-sm", "glasgow-hr")
Lines = list[tuple[int, str]]
_COUNTS = re.compile(r"[0-9]{1,12}(?:\s+[0-9]{1,12})?")


def _lines(text: str) -> Lines:
    lines = enumerate(map(str.strip, lines_of(text)), 1)
    return [(number, line) for number, line in lines if line and not line.startswith("#")]


def is_numeric(text: str) -> bool:
    """It starts with the sizes, and does not go on as the text form would after a title."""
    top = _lines(text[:10_000])[:2]
    return bool(top and _COUNTS.fullmatch(top[0][1]) and top[-1][1][0].isdigit())


def numeric_drafts(text: str, source: str, form: str | None, say: Say) -> tuple[Draft, Draft]:
    lines = _lines(text)
    if not lines or not _COUNTS.fullmatch(lines[0][1]):
        raise MarketError(f"{source} does not start with the number of people. Check --input-format.")
    if form is None:
        is_matrix = lines[0][1].isdigit() and (int(lines[0][1]) > 0 or len(lines) == 1)
        form = "matrix" if is_matrix else _glasgow_form(lines, source)
        say(f"{source}: read as {form}.")
    return _matrix(lines, source) if form == "matrix" else _glasgow(lines, source, form)


def _expect(rows: Lines, count: int, source: str) -> None:
    if len(rows) != count:
        raise MarketError(
            f"{source}: the header promises {counted(count, 'list')}, but {len(rows):,} follow. "
            "Correct the header, or give each person one line."
        )


def _draft(people: list[Person], source: str) -> Draft:
    return Draft(people, lambda at, spot: f"{source}, line {at}", typed_by_hand=False)


def _matrix(lines: Lines, source: str) -> tuple[Draft, Draft]:
    if not lines[0][1].isdigit():
        raise MarketError(f"{source}: a matrix starts with n on a line of its own. Check --input-format.")
    n, rows = int(lines[0][1]), lines[1:]
    _expect(rows, 2 * n, source)
    known = Directory(str(number + 1) for number in range(n))
    people = [Person(str(k % n + 1), known.split(line), number) for k, (number, line) in enumerate(rows)]
    for person in people:
        if "0" in person.choices or len(person.choices) > n:
            raise MarketError(
                f"{source}, line {person.at}: a matrix row holds the numbers 1 to {n}, best first. "
                "Count from 1, and put no id in front."
            )
    return _draft(people[:n], source), _draft(people[n:], source)


def _glasgow(lines: Lines, source: str, form: str) -> tuple[Draft, Draft]:
    long_header = lines[0][1] == "0"
    sizes = [line for _, line in lines[1:3]] if long_header else lines[0][1].split()
    if len(sizes) != 2 or not all(re.fullmatch("[0-9]{1,12}", size) for size in sizes):
        raise MarketError(f'{source}: the header is not "n m", nor the lines 0, n and m. Correct it.')
    (n, m), rows = map(int, sizes), lines[3 if long_header else 1 :]
    _expect(rows, n + m, source)
    split = [(number, *_first_word(line)) for number, line in rows]
    proposers, receivers = (Directory(name for _, name, _ in side) for side in (split[:n], split[n:]))
    ours = _draft([Person(name, receivers.split(rest), number) for number, name, rest in split[:n]], source)
    theirs = _draft([], source)
    for number, name, rest in split[n:]:
        if form == "glasgow-hr":
            capacity, rest = _first_word(rest)
            theirs.capacities.append(Capacity(name, capacity, f"{source}, line {number}"))
        theirs.people.append(Person(name, proposers.split(rest), number))
    return ours, theirs


def _first_word(line: str) -> tuple[str, str]:
    word = re.split(r"[\s:(]", line, maxsplit=1)[0]
    return word, line[len(word) :].lstrip(" \t:").replace("\t", " ")


def _glasgow_form(lines: Lines, source: str) -> str:
    fitting, errors = {}, {}
    for form in ("glasgow-sm", "glasgow-hr"):
        drafts = _glasgow(lines, source, form)
        try:
            fitting[form] = tables_of(assemble(*drafts, lambda note: None))
        except MarketError as error:
            errors[form] = str(error)
    if not fitting:
        form = min(errors, key=lambda form: errors[form].count("\n"))
        raise MarketError(f"Read as {quoted(form)} (--input-format sets the form): {errors[form]}")
    if len(fitting) > 1 and not fitting["glasgow-sm"].is_marriage:
        raise MarketError(
            f"{source}: the number after each receiver's id could be a first choice or a capacity. "
            "Use --input-format glasgow-sm for a choice, or --input-format glasgow-hr for a capacity."
        )
    return next(iter(fitting))
