"""The exact baselines: the problem as CP-SAT and PuLP models."""
