"""The paper's Algorithms 1 to 4, its reductions, and the baselines of its evaluation."""
