"""The proved solvers. Integers only; `python -m proofs` reads this very source."""
