"""The parts of a campaign, which is what ``verify`` runs: one subject, observed on many cases.

``cases.py`` lists the cases, ``work.py`` observes one of them on a worker, ``tally.py`` adds up the
observations, ``failures.py`` shrinks what failed, and ``report.py`` holds the outcome.
"""
