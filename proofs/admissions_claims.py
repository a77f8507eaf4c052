"""The theorems about `core/admissions.py`, and the contracts that state them."""

from proofs.claims import Algorithm, Theorem

ADMISSIONS = Algorithm(
    "admissions",
    "deferred_acceptance",
    "tables_have_matching_sizes lists_mirror_each_other",
    (
        Theorem(
            "T1 general",
            "Nobody exceeds a quota, and every pair is mutually acceptable.",
            "matching_is_within_quotas both_sides_hold_the_same_pairs counts_are_true_and_within_quotas",
        ),
        Theorem(
            "T2 general",
            "A full receiver stays full, and its worst member only improves.",
            "receivers_only_improve counts_are_true_and_within_quotas",
        ),
        Theorem(
            "T3 general",
            "A proposer's new partners only get worse.",
            "proposers_only_get_worse held_means_asked_and_not_cut_off",
        ),
        Theorem(
            "T4 general",
            "The loop ends, with at most as many proposals as the lists have entries.",
            "at_most_one_proposal_per_entry one_new_proposal work_left positions_are_in_range",
        ),
        Theorem(
            "T6 general",
            "A proposer with a free place has run through his list.",
            "free_proposers_have_asked_everyone counts_are_true_and_within_quotas",
        ),
        Theorem(
            "T7 general",
            "No pair blocks, a free place counting as worst.",
            "matching_is_stable nobody_above_the_bar_wants_him",
        ),
        Theorem(
            "T7 general check",
            "The cheap stability check equals the definition.",
            "cheap_check_is_the_definition",
        ),
        Theorem(
            "T8 general",
            "The side that proposes does best, whatever the order of proposals.",
            "best_for_every_proposer order_is_irrelevant matching_is_stable",
            results="one another",
        ),
        Theorem(
            "T9 general",
            "The side that receives does worst, seat by seat.",
            "worst_for_every_receiver matching_is_stable",
        ),
        Theorem(
            "T10",
            "Everyone has as many partners in every stable matching, and with a free place the same ones.",
            "rural_hospitals matching_is_stable best_for_every_proposer worst_for_every_receiver",
            results="result",
        ),
    ),
    turn="one_new_proposal",
    proof="admissions_proof admissions_rural",
)
