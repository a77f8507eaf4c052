"""The theorem behind "there is no stable matching" for roommates."""

from proofs.claims import Algorithm, Theorem

ROOMMATES = Algorithm(
    "roommates",
    "",
    "",
    (
        Theorem(
            "Odd ring",
            "Roommates with a stable partition that has an odd ring have no stable matching.",
            "an_odd_ring_rules_out_a_stable_matching",
        ),
    ),
    core="roommates_laws",
    laws="roommates_laws",
    proof="roommates_proof",
)
