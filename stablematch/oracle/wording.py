"""A program's own words, made short and safe to print."""

from stablematch.support.words import shown

_WIDEST, _MOST_LINES = 200, 8


def brief(value: object) -> str:
    return cut(repr(value))


def indented(text: str) -> list[str]:
    """The last lines of a traceback or of a program's output."""
    return [f"    {cut(shown(line.expandtabs(4)))}" for line in text.strip().splitlines()[-_MOST_LINES:]]


def cut(text: str) -> str:
    return text if len(text) <= _WIDEST else text[: _WIDEST - 3] + "..."
