"""The adversarial search behind ``falsify``: it looks for a subject's worst instance.

``search.py`` holds what all searches share. ``ratio_search.py`` lowers ALG/OPT against a claim, by
the moves in ``moves.py``, ``rearranging.py`` and ``random_moves.py``, and ``oracle_search.py``
lowers an oracle's μ. ``results.py`` turns a finished search into what is reported.
"""
