"""Names to indices and back: markets, matchings, and the bridge to the core."""
