"""The default solver, ``price-and-dive``, and the compiled oracle and LP that it shares.

``solver`` is the entry point, and ``docs/engine.md`` describes the methods.
"""
