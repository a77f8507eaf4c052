"""Matchings, written and read back."""
