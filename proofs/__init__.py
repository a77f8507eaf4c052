"""The proofs of `stablematch/core`. Run `python -m proofs` in a checkout."""
