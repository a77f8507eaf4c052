"""The theorems about `core/marriage.py`, and the contracts that state them."""

from proofs.claims import Algorithm, Theorem

MARRIAGE = Algorithm(
    "marriage",
    "stable_marriage",
    "tables_have_n_rows lists_are_complete_and_strict",
    (
        Theorem("T1", "Nobody is in two couples.", "nobody_is_in_two_couples"),
        Theorem(
            "T2",
            "A woman who has had a proposal stays engaged, and her partners only improve.",
            "women_only_improve asked_women_hold_someone_as_good",
        ),
        Theorem("T3", "A man's partners only get worse.", "men_only_get_worse men_go_down_their_lists"),
        Theorem(
            "T4",
            "Each turn makes a new proposal, and the loop ends within n² − n + 1 turns.",
            "at_most_n_squared_proposals one_new_proposal proposals_are_within_the_bound proposals_left "
            "men_go_down_their_lists",
        ),
        Theorem("T5", "A free man has not proposed to every woman (P).", "free_men_have_someone_left_to_ask"),
        Theorem("T6", "The result is a perfect matching.", "matching_is_perfect"),
        Theorem("T7", "The result has no instability.", "matching_is_stable nobody_above_his_wife_wants_him"),
        Theorem(
            "T7 check", "The cheap stability check equals the definition.", "cheap_check_is_the_definition"
        ),
        Theorem(
            "T8",
            "Each man gets his best stable partner, whatever the order of proposals.",
            "best_for_every_man order_is_irrelevant matching_is_stable",
            results="one another",
        ),
        Theorem(
            "T9", "Each woman gets her worst stable partner.", "worst_for_every_woman matching_is_stable"
        ),
        Theorem(
            "T11",
            "The men's better wives in two stable matchings make a stable matching, and so do the worse.",
            "stable_matchings_form_a_lattice",
        ),
        Theorem(
            "T12",
            "No man gets a better wife by changing his list.",
            "lying_does_not_pay matching_is_stable no_circle_is_left",
            results="result",
        ),
    ),
    turn="one_new_proposal",
    proof="marriage_proof marriage_lattice marriage_truthfulness",
)
