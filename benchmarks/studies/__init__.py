"""Measurements too long for the tests. Each is a command; the docs hold their figures."""
