"""A market in one file, in a form that leaves nothing to infer: JSON, text or numbers."""
