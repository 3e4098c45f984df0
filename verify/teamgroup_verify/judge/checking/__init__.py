"""The parts of the checker: feasibility, certificates of bounds, and the legality of a run."""
