"""``price-and-dive``: the solver for real use. ``search`` holds its plan."""
