"""Reading edges, and pairs that are kept apart, by matching them with the known ids."""
