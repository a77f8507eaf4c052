"""The theorems about `core/projects.py`, and the contracts that state them."""

from proofs.claims import Algorithm, Theorem

PROJECTS = Algorithm(
    "projects",
    "allocate_projects",
    "tables_have_matching_sizes lists_agree",
    (
        Theorem(
            "T1 projects",
            "Each student has one acceptable project or none, and no project or supervisor has too many.",
            "allocation_is_valid",
        ),
        Theorem("T4 projects", "The loop ends.", "work_left"),
        Theorem("T7 projects", "No student and project block.", "no_blocking_pair allocation_is_stable"),
        Theorem(
            "T8 projects",
            "Each student gets his best stable project, whatever the order of proposals.",
            "best_for_every_student order_is_irrelevant allocation_is_stable",
            results="one another",
        ),
    ),
    turn="only_the_refused_student_moves_down only_the_refused_student_is_freed",
)
