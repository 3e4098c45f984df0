"""``falsify``: local search for the instance that is worst for a claim."""
