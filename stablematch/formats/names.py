"""Names as people type them, and lists of names in one piece of text."""

import re
import unicodedata
from collections.abc import Callable, Iterable
from functools import cached_property

from stablematch.support.words import did_you_mean, listed, quoted

Choices = list[str | list[str]]  # best first; an inner list is a tie

_WHOLE = re.compile(r"(-?(?:0|[1-9][0-9]*))\.00?")
_LOOKALIKES = str.maketrans("’‘‐‑–", "''---", "\u200b\u200e\u200f\u2060\ufeff\xad")
_PADDING = {"", "na", "n/a", "#n/a", "n.a.", "<na>", "nan", "null", "none", "-", "--", "---", "—", "\\n"}
_SEPARATORS = ",;|>\t\r\n"
_TOKEN = re.compile(r"[,;|>\t\r\n()\[\]{}]|[^,;|>()\[\]{}\s]+")
_MOST_TOKENS_IN_A_NAME = 24


def canonical(name: str) -> str:
    """A spreadsheet's 1.0 is the name 1."""
    return match[1] if name.endswith((".0", ".00")) and (match := _WHOLE.fullmatch(name)) else name


def folded(name: str) -> str:
    """The same for spellings that differ only in case, stray spaces or Unicode composition."""
    if not name.isascii():
        name = unicodedata.normalize("NFKC", unicodedata.normalize("NFKC", name).casefold())
        name = name.translate(_LOOKALIKES)
    return canonical(" ".join(name.lower().split()))


def _squeezed(name: str) -> str:
    return re.sub(r"(?<!\d) | (?!\d)", "", folded(name)).removesuffix(".")  # "1 2" is not 12


def is_padding(cell: str) -> bool:
    return len(cell) < 6 and folded(cell) in _PADDING


def pieces(cell: str) -> set[str]:
    """Folded, whatever in a cell might be a name."""
    parts = re.split(r"[,;|>\r\n()\[\]{}]", cell)
    words = cell.split() if len(parts) == 1 else [word for part in parts for word in part.split()]
    return {folded(piece.strip(" '\"")) for piece in (*parts, *words, *cell.split(";"))} | {folded(cell)}


class Directory:
    """One side's names. An exact match wins; otherwise a spelling must fit just one of them."""

    def __init__(self, names: Iterable[str]) -> None:
        self.names = dict.fromkeys(names).keys()

    def _grouped(self, key: Callable[[str], str]) -> dict[str, list[str]]:
        groups: dict[str, list[str]] = {}
        for name in self.names:
            groups.setdefault(key(name), []).append(name)
        return groups

    @cached_property
    def by_folded(self) -> dict[str, list[str]]:
        return self._grouped(folded)

    @cached_property
    def _by_squeezed(self) -> dict[str, list[str]]:
        return self._grouped(_squeezed)

    def fitting(self, text: str) -> list[str]:
        for exact in (text, canonical(text.strip())):
            if exact in self.names:
                return [exact]
        return self.by_folded.get(folded(text)) or self._by_squeezed.get(_squeezed(text), [])

    def find(self, text: str) -> str | None:
        fitting = self.fitting(text)
        return fitting[0] if len(fitting) == 1 else None

    def why_not(self, text: str, role: str, cure: str) -> str:
        """The end of a sentence about a name that `find` did not find."""
        if fitting := self.fitting(text):
            return f"which could be {listed([quoted(name) for name in fitting])}. Spell it exactly."
        return f"but no {role} has that name.{did_you_mean(text, self.names) or ' ' + cure}"

    @cached_property
    def _most_tokens(self) -> int:
        return min(_MOST_TOKENS_IN_A_NAME, max((len(_TOKEN.findall(n)) for n in self.names), default=1))

    def split(self, text: str, *, at_spaces: bool = True) -> Choices:
        """`Y (X Z)` or `Y, (X, Z)` as choices. A known name may hold commas and brackets.

        Whatever is not understood comes back as a name, to be reported as unknown.
        """
        text = text.strip()
        if text in self.names:
            return [text]
        separated = any(mark in text for mark in _SEPARATORS)
        parts = text.split(";" if ";" in text else ",") if separated or not at_spaces else text.split()
        plain = list(map(str.strip, parts))
        if all(map(self.names.__contains__, plain)):
            return list(plain)
        if self.find(text) and not all(folded(part) in self.by_folded for part in plain):
            return [text]
        if text.startswith("[") and text.endswith("]") and not self._starts_with_name(text):
            text = re.sub(r"""(['"])(.{0,200}?)\1(?=\s*(?:[,\]]|$))""", r"\2", text[1:-1])  # a printed list
        return self._parse(text, at_spaces and not separated)

    def _starts_with_name(self, text: str) -> bool:
        return bool(self.fitting(re.split("[,;]", text, maxsplit=1)[0]))

    def _parse(self, text: str, at_spaces: bool) -> Choices:
        tokens = list(_TOKEN.finditer(text))
        choices: Choices = []
        tie: list[str] | None = None
        at = 0
        while at < len(tokens):
            mark, spaced = tokens[at][0], at_spaces or tie is not None
            end = self._end_of_name(text, tokens, at, spaced)
            if end is None and mark in "([{" and tie is None:
                tie = []
            elif end is None and mark in ")]}" and tie is not None:
                choices += [tie] if len(tie) > 1 else tie
                tie = None
            elif end is not None or mark not in _SEPARATORS:
                if end is None:
                    end = at
                    while not at_spaces and not _stops(tokens, end):
                        end += 1
                name = text[tokens[at].start() : tokens[end].end()]
                (choices if tie is None else tie).append(name)
                at = end
            at += 1
        return choices if tie is None else [*choices, "(" + " ".join(tie)]

    def _end_of_name(self, text: str, tokens: list[re.Match[str]], at: int, spaced: bool) -> int | None:
        """The last token of the longest known name that starts here."""
        for end in reversed(range(at, min(at + self._most_tokens, len(tokens)))):
            if tokens[at][0] not in _SEPARATORS and (spaced or _stops(tokens, end)):
                name = text[tokens[at].start() : tokens[end].end()]
                if name in self.names or folded(name) in self.by_folded:
                    return end
        return None


def _stops(tokens: list[re.Match[str]], at: int) -> bool:
    return at + 1 == len(tokens) or tokens[at + 1][0] in _SEPARATORS + "()[]{}"
