"""Oracles for min-cost team selection (Definition 1): find a cheap qualified team for a task.

``protocol`` says what an oracle must do, and ``registry`` lists the oracles by name. The exact
methods share their arguments: ``weights`` gives each person a positive cost, and each returns the
lightest team that weighs less than ``limit``, or ``None`` if there is none. They raise
``OutOfBudgetError`` if the budget runs out first.
"""
