"""Tracks a solver from commit to commit. Copy examples/asv/* to its repository, name it below, and

asv machine --yes
asv run --python=same --set-commit-hash="$(git rev-parse HEAD)"
asv publish
"""

from teamgroup_verify import bench

SOLVER = "greedy-plus"  # or "your_package.module:solve"


class QuickSet:
    """asv takes lower for better."""

    timeout = 600

    def setup_cache(self):
        board = bench([SOLVER], set="quick")
        if not board.ok:
            raise RuntimeError(board.faults)
        return board.solvers[0]

    def track_gap_to_best_known(self, score):
        return 1 - score.mean_ratio

    def track_primal_integral(self, score):
        return score.primal_integral

    def track_seconds(self, score):
        return score.mean_seconds

    def track_peak_mib(self, score):
        return score.peak_mib
