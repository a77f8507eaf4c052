"""Test anyone's implementation against the proved one."""
