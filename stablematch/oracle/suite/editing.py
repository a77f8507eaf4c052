"""One case made from another."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import TypeVar

from stablematch.oracle.suite.case import Case, Names, Row, Rows, flat, has_ties

T = TypeVar("T")


def among(case: Case, proposers: Sequence[int], receivers: Sequence[int]) -> Case:
    """The market of only these people, renumbered in this order. A supervisor's projects go with it."""
    ours, theirs = _numbering(proposers), _numbering(receivers)
    offered, projects = proposers if case.is_pool else receivers, None
    if case.projects:
        offered = [j for j, (r, _) in enumerate(case.projects) if r in theirs]
        projects = [(theirs[r], most) for r, most in _picked(case.projects, offered)]
    choices, labels = _numbering(offered), case.labels
    smaller = replace(
        case,
        capacities=case.capacities and _picked(case.capacities, receivers),
        places=case.places and _picked(case.places, proposers),
        projects=projects,
        labels=labels and Names(*map(_picked, labels, (proposers, receivers, offered))),
    )
    return with_rows(
        smaller,
        [renumbered(case.proposers[p], choices) for p in proposers],
        [renumbered(case.receivers[r], ours) for r in receivers],
    )


def with_rows(case: Case, proposers: Rows, receivers: Rows) -> Case:
    is_tied = case.has_ties and has_ties([*proposers, *receivers])
    return replace(case, proposers=proposers, receivers=receivers, has_ties=is_tied)


def without_pair(case: Case, proposer: int, receiver: int) -> Case:
    """Neither lists the other."""

    def struck(rows: Rows, owner: int, gone: Sequence[int]) -> Rows:
        kept = {other: other for other in flat(rows[owner]) if other not in gone}
        return [*rows[:owner], renumbered(rows[owner], kept), *rows[owner + 1 :]]

    its_projects = [j for j, (r, _) in enumerate(case.projects or ()) if r == receiver]
    ours = struck(case.proposers, proposer, its_projects if case.projects else [receiver])
    if case.is_pool:
        return with_rows(case, struck(ours, receiver, [proposer]), ())
    return with_rows(case, ours, struck(case.receivers, receiver, [proposer]))


def as_projects(case: Case) -> Case:
    """Each receiver supervises one project, of the same capacity. Their numbers differ, as they may."""
    if case.projects:
        return case
    count, labels = len(case.receivers), case.labels
    supervisors = [(j + 1) % count for j in range(count)]
    return replace(
        case,
        proposers=[renumbered(row, _numbering(supervisors)) for row in case.proposers],
        projects=[(r, case.capacities[r] if case.capacities else 1) for r in supervisors],
        labels=labels and labels._replace(offered=[f"{labels.receivers[r]}_j" for r in supervisors]),
    )


def renumbered(row: Row, numbers: Mapping[int, int]) -> Row:
    """Whoever has no new number is left out."""
    kept: list[int | list[int]] = []
    for item in row:
        if isinstance(item, list):
            tie = [numbers[other] for other in item if other in numbers]
            kept += [tie] if len(tie) > 1 else tie
        elif item in numbers:
            kept.append(numbers[item])
    return kept


def _numbering(kept: Sequence[int]) -> dict[int, int]:
    return {old: new for new, old in enumerate(kept)}


def _picked(values: Sequence[T], indices: Sequence[int]) -> list[T]:
    return [values[index] for index in indices]
