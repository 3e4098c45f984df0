"""The judge: the checker of solutions, a lister of minimal teams, and the exact baselines.

It imports only the data classes and the decimal conversions of ``teamgroup_ref``, so a fault in a
solver cannot be repeated here and go unnoticed. That is why some routines exist in both packages.
Start with ``check.py``. ``rules.py`` defines what a qualified team is.
"""
