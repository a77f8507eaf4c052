"""The egalitarian and the minimum-regret matchings.

Every rotation is worse for the proposers, so among equally fair closed sets the smallest is their best.
"""

from stablematch.model.pairs import Pairs
from stablematch.model.tables import Tables
from stablematch.solvers.lattice.rotations import Lattice


def fairest_pairs(tables: Tables, optimal: str, *, invariants: bool = False) -> Pairs:
    """`optimal` is "egalitarian" or "minimum-regret"."""
    lattice = Lattice.of(tables, invariants=invariants)
    choose = {"egalitarian": _least_total_rank, "minimum-regret": _least_worst_rank}[optimal]
    return tables.pairs_at(lattice.after(choose(lattice) if lattice.rotations else []))


class _Ranks:
    """The two ranks of a pair, given as an entry of the proposers' lists."""

    def __init__(self, tables: Tables) -> None:
        self._his, self._its = tables.proposers.ranks.data, tables.receivers.ranks.data
        self._twin = tables.twins.data

    def his(self, entry: int) -> int:
        return self._his[entry]

    def its(self, entry: int) -> int:
        return self._its[self._twin[entry]]

    def total(self, entries: list[int]) -> int:
        return sum(self.his(entry) + self.its(entry) for entry in entries)


def _least_total_rank(lattice: Lattice) -> list[int]:
    """The closed set of least weight is the source's side of a minimum cut."""
    import networkx as nx

    ranks, source, sink = _Ranks(lattice.tables), -1, -2
    network = nx.DiGraph()
    network.add_nodes_from([source, sink])
    for number, rotation in enumerate(lattice.rotations):
        change = ranks.total(rotation.joined) - ranks.total(rotation.left)
        # Each rotation also weighs 1, and one rank outweighs them all: only the smallest best set is least.
        weight = change * (len(lattice.rotations) + 1) + 1
        network.add_edge(*((source, number) if weight < 0 else (number, sink)), capacity=abs(weight))
        network.add_edges_from((number, needed) for needed in rotation.needs)  # no capacity: never cut
    _, (chosen, _) = nx.minimum_cut(network, source, sink)
    return list(chosen - {source})


def _least_worst_rank(lattice: Lattice) -> list[int]:
    """Find the least bound that both sides' ranks can keep, and apply only what the receivers need for it."""
    rotations, ranks = lattice.rotations, _Ranks(lattice.tables)
    # The worst rank that some receiver is left with if a rotation is left out,
    without = [max(map(ranks.its, rotation.left)) for rotation in rotations]
    for number in reversed(range(len(rotations))):
        for needed in rotations[number].needs:
            without[needed] = max(without[needed], without[number])
    # and the worst that it gives a proposer if it is applied. One of the two cannot be avoided.
    applied = [max(map(ranks.his, rotation.joined)) for rotation in rotations]
    regret = max(
        *map(min, without, applied),
        *map(ranks.his, lattice.first.tolist()),
        *map(ranks.its, lattice.last.tolist()),
    )
    return [number for number, rank in enumerate(without) if rank > regret]
