"""Bytes to markets, and results to bytes."""
