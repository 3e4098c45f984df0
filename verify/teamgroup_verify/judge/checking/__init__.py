"""Whether a grouping is feasible, and whether its certificate proves its bound."""
