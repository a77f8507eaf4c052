"""Whatever searches for a matching. Every result leaves through the judge."""
