"""Solvers side by side: timed runs on a set of instances, their scores, and regressions."""
