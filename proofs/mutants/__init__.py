"""Wrong versions of the core, to show what each judge catches."""
