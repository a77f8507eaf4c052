"""What the public values have in common."""

from typing import ClassVar, NoReturn

from stablematch.model.tables import Tables


class Immutable:
    """A value that stands on a market's tables, and never changes."""

    __slots__ = ("_tables",)
    _tables: Tables
    _instead: ClassVar[str] = "Build a new one."

    def _set(self, **slots: object) -> None:
        for slot, value in slots.items():
            object.__setattr__(self, slot, value)

    def __setattr__(self, name: str, value: object) -> NoReturn:
        self.__delattr__(name)

    def __delattr__(self, name: str) -> NoReturn:
        raise AttributeError(f"A {type(self).__name__} cannot be changed. {self._instead}")
