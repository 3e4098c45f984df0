"""``experiment``: the paper's evaluation, on data of the user's choice."""
