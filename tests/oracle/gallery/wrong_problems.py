"""Programs that are wrong on ties, places, projects or roommates."""

from right import admissions
from right_features import pairings, roommates, with_places, with_projects


def drops_the_tied(men, women):
    women = {name: [man for man in row if isinstance(man, str)] for name, row in women.items()}
    men = {
        name: [x for item in row for x in (item if isinstance(item, list) else [item])]
        for name, row in men.items()
    }
    return admissions(men, women, dict.fromkeys(women, 1))


def one_place_each(proposers, receivers, places):
    return with_places(proposers, receivers, dict.fromkeys(places, 1))


def ignores_supervisors(proposers, receivers, capacities, projects):
    return with_projects(proposers, receivers, projects, dict.fromkeys(capacities, len(proposers)))


def never_gives_up(people):
    return roommates(people) or next(pairings(list(people)))


def gives_up_early(people):
    first = {name: row[0] for name, row in people.items()}
    return first if all(first[first[name]] == name for name in people) else None
