"""`check` and `explain`: the judge's findings, with names and reasons."""
