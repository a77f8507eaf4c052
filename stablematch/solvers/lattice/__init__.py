"""Every stable matching, from rotations. Tested against enumeration, not proved."""
