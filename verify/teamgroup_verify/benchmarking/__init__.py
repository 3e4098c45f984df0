"""Times solvers side by side on a set of instances, scores them, and finds regressions."""
