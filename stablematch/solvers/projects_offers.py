"""The supervisors propose: SPA-lecturer of Abraham, Irving and Manlove (2007). Tested, not proved."""

from heapq import heappop, heappush

from stablematch.core import projects_laws as law
from stablematch.core.contracts import ensure
from stablematch.core.projects_laws import Allocation, Lists


@ensure(law.allocation_is_valid)
@ensure(law.no_blocking_pair)
def best_for_supervisors(lists: Lists) -> Allocation:
    """Each student gets his worst stable project, which is the allocation that the supervisors like best.

    A supervisor with room offers the best student that it can the project, of those with room, that he likes
    best. He takes it if it beats what he has. Each pair is offered at most once.
    """
    students, projects, pairs = lists.students, lists.projects, lists.pairs
    choice, held, filled = list(students.end), bytearray(len(pairs.student)), [0] * len(projects.first)
    room = list(lists.supervisors.limit)
    unoffered = list(projects.first)
    # Each supervisor's heap has the next offer of each of its projects that has room.
    offers: list[list[tuple[int, int]]] = [[] for _ in room]

    def line_up(j: int) -> None:
        x, end = unoffered[j], projects.end[j]
        while x < end and choice[pairs.student[x]] < pairs.choice[x]:  # he has better, and always will
            x += 1
        unoffered[j] = x
        if x < end and filled[j] < projects.capacity[j]:
            heappush(offers[projects.supervisor[j]], (pairs.rank[x], pairs.choice[x]))

    def release(x: int) -> None:
        j = pairs.project[x]
        held[x] = 0
        filled[j] -= 1
        room[projects.supervisor[j]] += 1
        waiting.append(projects.supervisor[j])
        if filled[j] == projects.capacity[j] - 1:
            line_up(j)

    for j in range(len(filled)):
        line_up(j)
    waiting = list(range(len(room)))
    while waiting:
        r = waiting.pop()
        while room[r] and offers[r]:
            _, k = heappop(offers[r])
            x = students.pair[k]
            s, j = pairs.student[x], pairs.project[x]
            unoffered[j] = x + 1
            if k < choice[s]:
                if choice[s] < students.end[s]:
                    release(students.pair[choice[s]])
                choice[s], held[x] = k, 1
                filled[j] += 1
                room[r] -= 1
            line_up(j)
    return Allocation(choice, held, filled)
