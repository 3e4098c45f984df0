"""Spreads the cases of a long run over processes or a cluster, and records each result."""
