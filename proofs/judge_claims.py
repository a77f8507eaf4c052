"""The theorems about the three forms of the judge, and the contracts that state them."""

from proofs.claims import Algorithm, Theorem

JUDGE = Algorithm(
    "judge",
    "judge",
    "lists_are_well_formed stability_is_known",
    (
        Theorem(
            "J1",
            'The judge says "stable" exactly when the pairs are a valid matching and no pair blocks.',
            "stable_means_stable valid_means_valid",
        ),
        Theorem(
            "J2", "The pairs that it reports are exactly those that block.", "reports_just_those_that_block"
        ),
    ),
)
