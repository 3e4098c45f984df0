"""``verify``: algorithms and claims, or someone's solver, over many instances."""
