"""Small markets with projects, and their stable allocations by trying every one, apart from the solver."""

from collections import Counter
from itertools import product
from typing import NamedTuple

from hypothesis import strategies as st

from stablematch import Market


class Scheme(NamedTuple):
    students: dict
    supervisors: dict
    limits: dict
    projects: dict

    def market(self):
        return Market(self.students, self.supervisors, self.limits, projects=self.projects)

    def supervisor(self, project):
        return self.projects[project]["receiver"]

    def rank(self, student, project):
        """Where the student puts it, having none counting as worst."""
        return [*self.students[student], None].index(project)


def random_scheme(draw, students, projects, supervisors):
    """Mostly long lists and tight limits, since few such markets have a second stable allocation."""

    def some(names):
        return draw.sample(names, len(names) if draw.random() < 0.8 else draw.randint(0, len(names)))

    sizes = {"s": students, "p": projects, "r": supervisors}
    s, p, r = ([f"{letter}{k}" for k in range(size)] for letter, size in sizes.items())
    return Scheme(
        {name: some(p) for name in s},
        {name: some(s) for name in r},
        {name: draw.choice([0, 1, 1, 2, 2, 2, 3, 4]) for name in r},
        {name: {"receiver": draw.choice(r), "capacity": draw.choice([0, 1, 1, 1, 1, 2, 2, 3])} for name in p},
    )


def schemes(most_students=5):
    sizes = st.integers(0, most_students), st.integers(0, 4), st.integers(1, 3)
    return st.builds(random_scheme, st.randoms(use_true_random=False), *sizes)


def allocations(scheme):
    """Every way to give each student an acceptable project or none, whatever the limits."""
    options = [
        [*(p for p in choices if student in scheme.supervisors[scheme.supervisor(p)]), None]
        for student, choices in scheme.students.items()
    ]
    return [dict(zip(scheme.students, projects, strict=True)) for projects in product(*options)]


def is_within_limits(scheme, allocation):
    taken = [p for p in allocation.values() if p is not None]
    return all(n <= scheme.projects[p]["capacity"] for p, n in Counter(taken).items()) and all(
        n <= scheme.limits[r] for r, n in Counter(map(scheme.supervisor, taken)).items()
    )


def blocks(scheme, allocation, student, project):
    supervisor = scheme.supervisor(project)
    order = scheme.supervisors[supervisor]
    if student not in order or scheme.rank(student, project) >= scheme.rank(student, allocation[student]):
        return False
    worse = order[order.index(student) + 1 :]
    on_it = [s for s, p in allocation.items() if p == project]
    if len(on_it) == scheme.projects[project]["capacity"]:
        return any(s in worse for s in on_it)
    supervised = [s for s, p in allocation.items() if p is not None and scheme.supervisor(p) == supervisor]
    has_room = len(supervised) < scheme.limits[supervisor]
    return has_room or student in supervised or any(s in worse for s in supervised)


def is_stable(scheme, allocation):
    return is_within_limits(scheme, allocation) and not any(
        blocks(scheme, allocation, student, project)
        for student, choices in scheme.students.items()
        for project in choices
    )


def stable_allocations(scheme):
    return [allocation for allocation in allocations(scheme) if is_stable(scheme, allocation)]


def extreme(scheme, stable, pick):
    """Each student's best (`min`) or worst (`max`) project in any of them."""
    return {s: pick((one[s] for one in stable), key=lambda p: scheme.rank(s, p)) for s in scheme.students}
