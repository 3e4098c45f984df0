"""The exact baselines, which find the optimum that the solvers are compared with.

``exact.py`` is the entry point. It solves ``team_model`` if the minimal teams can be listed, and
``compact_model`` if they cannot.
"""
