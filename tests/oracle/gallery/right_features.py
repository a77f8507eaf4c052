"""Correct programs for ties, places, projects and roommates. All take names."""

from right import queue_of_names


def breaks_ties_backwards(men, women):
    def strict(table):
        return {
            name: [x for item in row for x in (item[::-1] if isinstance(item, list) else [item])]
            for name, row in table.items()
        }

    return queue_of_names(strict(men), strict(women))


def with_places(proposers, receivers, places):
    holder = {}
    while free := [p for p, row in proposers.items() if row and list(holder.values()).count(p) < places[p]]:
        r = proposers[free[0]].pop(0)
        holder[r] = min(free[0], holder.get(r, free[0]), key=receivers[r].index)
    return {p: [r for r in holder if holder[r] == p] for p in proposers}


def with_projects(students, supervisors, projects, capacities):
    project_of = {}
    while free := [s for s, row in students.items() if row and s not in project_of]:
        project = project_of[free[0]] = students[free[0]].pop(0)
        boss = projects[project]["receiver"]
        on_it = [s for s in supervisors[boss] if project_of.get(s) == project]
        under_him = [
            s for s in supervisors[boss] if s in project_of and projects[project_of[s]]["receiver"] == boss
        ]
        if len(on_it) > projects[project]["capacity"]:
            del project_of[on_it[-1]]
        elif len(under_him) > capacities[boss]:
            del project_of[under_him[-1]]
    return project_of


def pairings(names):
    if not names:
        yield {}
    for other in names[1:]:
        for rest in pairings([name for name in names[1:] if name != other]):
            yield {names[0]: other, other: names[0], **rest}


def roommates(people):
    for mate in pairings(list(people)):
        better = {name: row[: row.index(mate[name])] for name, row in people.items()}
        if not any(name in better[other] for name in people for other in better[name]):
            return mate
