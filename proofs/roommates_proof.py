"""Tan's theorem: a stable partition with an odd ring rules out a stable matching.

Suppose that `rooms` is one. Say that a person *gains* if he prefers his partner there to his predecessor.
Round any ring, those who gain and those who do not take turns, so its length is even.
"""

from collections.abc import Sequence

from proofs import lemmas
from proofs.marks import lemma
from stablematch.core import roommates_laws as law
from stablematch.core.roommates_laws import Partition


def are_both_stable(pool: Sequence[Sequence[int]], partition: Partition, rooms: Partition) -> bool:
    return (
        law.lists_are_strict(pool)
        and law.is_stable_partition(pool, partition)
        and law.is_stable_matching(pool, rooms)
    )


def gains(partition: Partition, rooms: Partition, x: int) -> bool:
    return rooms.bar[x] < partition.bar[x]


@lemma
def gains_pass_on(pool: Sequence[Sequence[int]], partition: Partition, rooms: Partition, x: int) -> bool:
    """The partner of someone who gains does not, or they would block. So the partner's successor does."""
    return (
        not (are_both_stable(pool, partition, rooms) and 0 <= x < len(pool))
        or not gains(partition, rooms, x)
        or (
            not gains(partition, rooms, rooms.successor[x])
            and gains(partition, rooms, partition.successor[rooms.successor[x]])
        )
    )


@lemma
def gains_alternate(pool: Sequence[Sequence[int]], partition: Partition, rooms: Partition, y: int) -> bool:
    """Passing on permutes those who gain, so each of them comes after someone who does not."""
    people, after = len(pool), partition.successor
    passed_on = [after[rooms.successor[x]] if gains(partition, rooms, x) else x for x in range(people)]
    if are_both_stable(pool, partition, rooms):
        for x in range(people):
            if gains(partition, rooms, x):
                gains_pass_on(pool, partition, rooms, x)
                assert not gains(partition, rooms, rooms.successor[x]) and gains(
                    partition, rooms, passed_on[x]
                )
        assert all(0 <= passed_on[x] < people for x in range(people))
        assert all(x == z or passed_on[x] != passed_on[z] for x in range(people) for z in range(people))
        lemmas.pigeonhole(passed_on, after[y], people)
        if 0 <= y < people:
            assert not gains(partition, rooms, after[y]) or not gains(partition, rooms, y)
    return not (are_both_stable(pool, partition, rooms) and 0 <= y < len(pool)) or (
        not law.is_in_a_ring(partition, y)
        or gains(partition, rooms, y) != gains(partition, rooms, partition.successor[y])
    )


@lemma
def every_second_is_alike(partition: Partition, rooms: Partition, ring: Sequence[int], half: int) -> bool:
    if half > 0:
        every_second_is_alike(partition, rooms, ring, half - 1)
    return not (
        0 <= 2 * half < len(ring)
        and all(
            gains(partition, rooms, ring[i]) != gains(partition, rooms, ring[i + 1])
            for i in range(len(ring) - 1)
        )
    ) or gains(partition, rooms, ring[0]) == gains(partition, rooms, ring[2 * half])


@lemma
def an_odd_ring_rules_out_a_stable_matching(
    pool: Sequence[Sequence[int]], partition: Partition, ring: Sequence[int], rooms: Partition
) -> bool:
    last = len(ring) - 1
    if are_both_stable(pool, partition, rooms) and law.is_odd_ring(partition, ring):
        for i in range(last):
            gains_alternate(pool, partition, rooms, ring[i])
            assert gains(partition, rooms, ring[i]) != gains(partition, rooms, ring[i + 1])
        gains_alternate(pool, partition, rooms, ring[last])
        for half in range(len(ring)):
            if last == 2 * half:
                every_second_is_alike(partition, rooms, ring, half)
            assert last != 2 * half
    return not (
        law.lists_are_strict(pool)
        and law.is_stable_partition(pool, partition)
        and law.is_odd_ring(partition, ring)
    ) or not law.is_stable_matching(pool, rooms)
