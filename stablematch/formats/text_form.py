"""`A: Y (X Z)` lines, with a blank line or a heading between the sides."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from stablematch.formats import headings
from stablematch.formats.draft import Capacity, Draft, Person
from stablematch.formats.loading import Say, lines_of
from stablematch.formats.names import Directory, canonical, folded, is_padding, pieces
from stablematch.model.errors import MarketError
from stablematch.model.market import Market
from stablematch.model.words import quoted

_SHAPE = 'Write a line such as "A: Y X Z" for each person, and a blank line between the two sides.'


class _Line(NamedTuple):
    number: int
    name: str
    rest: str


@dataclass
class _Block:
    heading: str = ""
    lines: list[_Line] = field(default_factory=list)


def text_drafts(text: str, source: str, say: Say) -> tuple[Draft, Draft]:
    blocks = _blocks(text, source, say)
    capacities = []
    if len(blocks) > 2 and headings.is_capacity(blocks[-1].heading):
        capacities = [Capacity(name, rest, f"{source}, line {n}") for n, name, rest in blocks.pop().lines]
    first, second = _two_sides(blocks, source)
    if "receiver" in first.heading.lower() or "proposer" in second.heading.lower():
        first, second = second, first
    if first.lines:
        say(f"{source}: the side that starts with {quoted(first.lines[0].name)} proposes.")
    ours, theirs = _draft(first, second, source), _draft(second, first, source)
    theirs.capacities = capacities
    return ours, theirs


def _blocks(text: str, source: str, say: Say) -> list[_Block]:
    lines = [line.strip() for line in lines_of(text)]
    parts = [line.replace("：", ":").partition(":") for line in lines]
    defined = {folded(name) for name, colon, rest in parts if rest}
    titles = _titles_with_a_colon(parts)
    blocks = [_Block()]
    for number, (line, (name, colon, rest)) in enumerate(zip(lines, parts, strict=True), 1):
        if re.match(r"#+ |//|#*$", line) or not colon or number in titles:
            if not line.startswith(("#", "//")) and len(pieces(line) & defined) > len(line.split()) / 2:
                raise MarketError(f"{source}, line {number}: {quoted(line)} has no colon. {_SHAPE}")
            if blocks[-1].lines or (_is_side(line) and _is_side(blocks[-1].heading) and len(blocks) < 3):
                blocks.append(_Block())
            if _is_side(line):
                blocks[-1].heading = line
            elif re.search(r"\w", line) and not line.startswith(("#", "//")):
                say(f"{source}: took line {number} ({quoted(line)}) as a heading.")
        elif not name:
            raise MarketError(f"{source}, line {number}: the name is missing. {_SHAPE}")
        else:
            blocks[-1].lines.append(_Line(number, name.strip(), rest.strip()))
    filled = [block for block in blocks if block.lines]
    return filled if len(filled) > 1 else [block for block in blocks if block.lines or block.heading]


def _titles_with_a_colon(parts: list[tuple[str, str, str]]) -> set[int]:
    """The line "Men:" has the shape of an empty list. So has "Mentees:", if the other side has its like."""
    bare = {at: name for at, (name, colon, rest) in enumerate(parts) if colon and not rest}
    sides = {at for at, name in bare.items() if _is_side(name)}
    plurals = {at for at, name in bare.items() if name.endswith("s") and not (at and parts[at - 1][1])}
    titles = sides | plurals if len(sides | plurals) > 1 else sides
    listed = set().union(*(pieces(rest) for _, _, rest in parts)) if titles else set()
    return {at + 1 for at in titles if folded(bare[at]) not in listed}


def _is_side(line: str) -> bool:
    return headings.is_only_a_heading(line) or bool(headings.CAPACITY.fullmatch(headings.words(line)))


def _two_sides(blocks: list[_Block], source: str) -> tuple[_Block, _Block]:
    if len(blocks) < 2:
        found = "only one side" if blocks else "no market"
        raise MarketError(f"{source} holds {found}. {_SHAPE} For tables, use --proposers and --receivers.")
    headed = [at for at, block in enumerate(blocks) if at and block.heading]
    cut = 1 if len(blocks) == 2 else headed[0] if len(headed) == 1 else _first_to_answer(blocks, source)
    first, second = (
        _Block(side[0].heading, [line for block in side for line in block.lines])
        for side in (blocks[:cut], blocks[cut:])
    )
    return first, second


def _first_to_answer(blocks: list[_Block], source: str) -> int:
    """With stray blank lines, the second side starts with the first person whom someone above lists."""
    listed: set[str] = set()
    for at, block in enumerate(blocks):
        if any(folded(line.name) in listed for line in block.lines):
            return at
        listed.update(*(pieces(line.rest) for line in block.lines))
    raise MarketError(f'{source}: it is unclear where the second side starts. Put a line "Receivers" there.')


def _draft(side: _Block, facing: _Block, source: str) -> Draft:
    known = Directory(canonical(line.name) for line in facing.lines)
    people = [
        Person(name, [] if is_padding(rest) and not known.find(rest) else known.split(rest), number)
        for number, name, rest in side.lines
    ]
    return Draft(people, lambda at, spot: f"{source}, line {at}")


def market_as_text(market: Market) -> Iterator[str]:
    """For a market with plain names, no ties and no capacities, such as a generated one."""
    for heading, side in (("Proposers", market.proposers), ("\nReceivers", market.receivers)):
        yield heading
        yield from (f"{name}: {' '.join(choices)}" for name, choices in side.items())
