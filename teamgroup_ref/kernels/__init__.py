"""Compiled twins of the hot loops. Every module here but ``warm_up`` imports numba."""
