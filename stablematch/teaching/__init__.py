"""The trace and the lesson: runs of the real core, told for people."""
