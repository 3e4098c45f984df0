"""The plans: which methods run on which kind of instance, and with what share of the budget.

Each share is a share of what the earlier phases have left, so a phase that ends early passes the
rest on. All phases are skipped as soon as the profit meets the bound.
"""
