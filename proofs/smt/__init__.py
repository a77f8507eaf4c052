"""What `python -m proofs smt` checks around the conditions: the seals, the run, and what Python loads."""
