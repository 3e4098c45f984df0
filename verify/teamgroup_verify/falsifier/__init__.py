"""``falsify``: a search for the instance that is worst for a claim or a solver.

``moves`` change an instance in the light of the answers to it, and ``blind_moves`` at random;
``dials`` then set the pay. ``subject`` asks and judges, ``elites`` keeps the worst, and ``search``
ties them together. ``showcase`` picks and shrinks what ``falsification`` reports.
"""
