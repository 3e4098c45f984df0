"""Sweeps: run some solvers at each point of a grid of parameters, on several seeds.

``grid.py`` lists the points, ``work.py`` runs and checks one batch, ``job.py`` runs them all, and
``results.py`` sums them up. The paper's evaluation is a preset of the same job: its points are in
``paper_figures.py``, and ``curves.py``, ``findings.py`` and ``evaluation.py`` judge its claims.
"""
