"""The markets that a program is given."""
