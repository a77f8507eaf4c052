"""Programs that are right on square, complete lists, and wrong on a feature. All take names."""

from right import admissions, queue_of_names, rounds_both_ways


def _one_seat_each(men, women):
    return admissions(men, women, dict.fromkeys(women, 1))


def runs_out_of_women(men, women):
    return queue_of_names(men, women)


def stops_when_every_woman_is_engaged(men, women):
    early = list(men)[: len(women)]
    return _one_seat_each({man: men[man] for man in early}, women)


def crashes_on_an_empty_list(men, women):
    return _one_seat_each({man: [row[0], *row[1:]] for man, row in men.items()}, women)


def crashes_on_a_one_sided_listing(men, women):
    _ranks = {(man, woman): women[woman].index(man) for man in men for woman in men[man]}
    return _one_seat_each(men, women)


def accepts_someone_unlisted(men, women):
    return _one_seat_each(
        men, {woman: row + [m for m in men if m not in row] for woman, row in women.items()}
    )


def sides_share_a_namespace(men, women):
    partner = rounds_both_ways(men, women)
    return {man: partner[man] for man in men}


def fills_a_school_without_seats(students, schools, seats):
    return admissions(students, schools, {school: count or 1 for school, count in seats.items()})


def keeps_one_applicant(students, schools, seats):
    return _one_seat_each(students, schools)


def capacity_above_the_number_of_students(students, schools, seats):
    _cut_offs = [schools[school][seats[school] - 1] for school in schools]
    return admissions(students, schools, seats)


def evicts_the_latest_not_the_worst(students, schools, seats):
    held, waiting = {school: [] for school in schools}, list(students)
    while waiting:
        student = waiting.pop()
        school = students[student].pop(0)
        held[school].append(student)
        if len(held[school]) > seats[school]:
            waiting.append(max(held[school][-2:], key=schools[school].index))
            held[school].remove(waiting[-1])
    return held


def displacement_cycle_overfills(students, schools, seats):
    """The evicted student is placed before the newcomer sits down, so the seat looks free meanwhile."""
    held = {school: [] for school in schools}

    def place(student):
        for school in iter(lambda: students[student].pop(0), None):
            if len(held[school]) >= seats[school]:
                worst = max([student, *held[school]], key=schools[school].index)
                if worst == student:
                    continue
                held[school].remove(worst)
                place(worst)
            held[school].append(student)
            return

    for student in students:
        place(student)
    return held
