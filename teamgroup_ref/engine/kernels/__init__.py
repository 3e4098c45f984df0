"""Compiled twins of the hot loops. Every module here but ``cache`` imports numba."""

MOST_SKILLS = 18
"""Of one task: the kernels keep a table over all subsets of them."""
