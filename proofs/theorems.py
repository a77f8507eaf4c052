"""The theorems, and the contracts that state them. A theorem whose contract is missing is not proved."""

from dataclasses import dataclass

# These are lemmas of the proof files. Every other name is a law, on the solver or on its `step`.
COROLLARIES = ("cheap_check_is_the_definition", "order_is_irrelevant")


@dataclass(frozen=True)
class Theorem:
    name: str
    statement: str
    contracts: str  # post-conditions, measures and lemmas, by name; the first is the source line


@dataclass(frozen=True)
class Algorithm:
    name: str  # of the file in stablematch/core
    function: str
    assumes: str  # its only pre-conditions, since one more could hide a limit on the size
    theorems: tuple[Theorem, ...]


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
            "at_most_n_squared_proposals one_new_proposal proposals_are_within_the_bound proposals_left",
        ),
        Theorem("T5", "A free man has not proposed to every woman (P).", "free_men_have_someone_left_to_ask"),
        Theorem("T6", "The result is a perfect matching.", "matching_is_perfect"),
        Theorem("T7", "The result has no instability.", "no_instability nobody_above_his_wife_wants_him"),
        Theorem(
            "T7 check", "The cheap stability check equals the definition.", "cheap_check_is_the_definition"
        ),
        Theorem(
            "T8",
            "Each man gets his best stable partner, whatever the order of proposals.",
            "best_for_every_man order_is_irrelevant",
        ),
        Theorem("T9", "Each woman gets her worst stable partner.", "worst_for_every_woman"),
    ),
)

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
            "receivers_only_improve",
        ),
        Theorem("T3 general", "A proposer's new partners only get worse.", "proposers_only_get_worse"),
        Theorem(
            "T4 general",
            "The loop ends, with at most as many proposals as the lists have entries.",
            "at_most_one_proposal_per_entry one_new_proposal work_left",
        ),
        Theorem(
            "T6 general",
            "A proposer with a free place has run through his list.",
            "free_proposers_have_asked_everyone",
        ),
        Theorem(
            "T7 general",
            "No pair blocks, a free place counting as worst.",
            "no_blocking_pair nobody_above_the_bar_wants_him",
        ),
        Theorem(
            "T7 general check",
            "The cheap stability check equals the definition.",
            "cheap_check_is_the_definition",
        ),
        Theorem(
            "T8 general",
            "The side that proposes does best, whatever the order of proposals.",
            "best_for_every_proposer order_is_irrelevant",
        ),
        Theorem("T9 general", "The side that receives does worst, seat by seat.", "worst_for_every_receiver"),
    ),
)

ALGORITHMS = {algorithm.name: algorithm for algorithm in (MARRIAGE, ADMISSIONS)}
