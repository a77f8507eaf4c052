"""The public `Matching`."""

from collections.abc import ItemsView, Iterator, KeysView, Mapping, ValuesView
from types import MappingProxyType
from typing import Any, NoReturn

import numpy as np

from stablematch.model.side import Integers
from stablematch.model.tables import Tables


class Matching(Mapping[Any, Any]):
    """An immutable, hashable mapping from every proposer to a receiver or None, as `solve` returns it."""

    __module__ = "stablematch"
    __slots__ = ("_by_name", "_by_receiver", "_partner", "_tables")
    _tables: Tables
    _partner: Integers
    _by_name: dict[Any, Any]
    _by_receiver: dict[Any, tuple[Any, ...]]

    def __init__(self, tables: Tables, partner: Integers) -> None:
        """Private: `partner` holds each proposer's receiver as an index, or -1."""
        receivers = [*tables.receivers.names, None]
        by_name = dict(zip(tables.proposers.names, map(receivers.__getitem__, partner.tolist()), strict=True))
        for slot, value in (
            ("_tables", tables),
            ("_partner", partner),
            ("_by_name", by_name),
            ("_by_receiver", {}),
        ):
            object.__setattr__(self, slot, value)

    @property
    def by_receiver(self) -> Mapping[Any, tuple[Any, ...]]:
        """Every receiver's proposers, best first."""
        if not self._by_receiver:
            ours, theirs = self._tables.proposers, self._tables.receivers
            members: list[list[Any]] = [[] for _ in theirs.names]
            for proposer in theirs.targets[self._partner[theirs.targets] == theirs.owners].tolist():
                members[self._partner[proposer]].append(ours.names[proposer])
            self._by_receiver.update(dict(zip(theirs.names, map(tuple, members), strict=True)))
        return MappingProxyType(self._by_receiver)

    def __getitem__(self, proposer: Any) -> Any:
        return self._by_name[proposer]

    def __iter__(self) -> Iterator[Any]:
        return iter(self._by_name)

    def __len__(self) -> int:
        return len(self._by_name)

    def keys(self) -> KeysView[Any]:
        return self._by_name.keys()

    def values(self) -> ValuesView[Any]:
        return self._by_name.values()

    def items(self) -> ItemsView[Any, Any]:
        return self._by_name.items()

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise AttributeError("A Matching cannot be changed. dict(matching) gives a copy that can.")

    def __delattr__(self, name: str) -> NoReturn:
        raise AttributeError("A Matching cannot be changed. dict(matching) gives a copy that can.")

    def __reduce__(self) -> tuple[Any, ...]:
        return Matching, (self._tables, self._partner)

    def __hash__(self) -> int:
        return hash(frozenset(self.items()))

    def __repr__(self) -> str:
        return f"Matching({self._by_name!r})"


def partners_of(matching: Matching) -> Integers:
    """Each proposer's receiver as an index, or -1."""
    return matching._partner


def given_ranks(matching: Matching) -> tuple[list[int | None], list[int | None]]:
    """For each proposer, the rank that he gave his receiver and the rank that it gave him; None if single."""
    tables = matching._tables
    entries = tables.entries_of(matching._partner)
    ranks = np.zeros((2, len(matching)), np.int64)
    ranks[0, tables.proposers.owners[entries]] = tables.proposers.given_ranks[entries]
    ranks[1, tables.proposers.owners[entries]] = tables.receivers.given_ranks[tables.twins[entries]]
    his, its = ([rank or None for rank in row] for row in ranks.tolist())
    return his, its
