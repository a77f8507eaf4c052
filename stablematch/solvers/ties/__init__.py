"""Solvers that keep the ties: the largest weakly stable matching, and strong and super-stability."""
