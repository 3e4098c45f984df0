"""The judge: checker, team enumerator and exact baselines.

It takes only data classes from ``teamgroup_ref``, so a fault there cannot hide itself here.
"""
