"""The paper's algorithms and the baselines of its evaluation, a file to each."""
