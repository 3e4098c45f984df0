"""Every algorithm."""

from teamgroup_ref import solve
from teamgroup_verify import solve_exact

from .common import SEEDS, Benchmark, market, sizes

_NAMES = [
    "approx-tg",
    "candidate-1",
    "candidate-2",
    "random",
    "greedy",
    "greedy-plus",
    "minimal-greedy",
    "price-and-dive",
]


class Algorithms(Benchmark):
    params = (_NAMES, sizes(20, 200, 2000))
    param_names = ("algorithm", "people")

    def setup(self, algorithm: str, people: int) -> None:
        self.instance = market(people)
        self.work = {"work_limit": max(1, people / 1000)} if algorithm == "price-and-dive" else {}
        solve(market(min(people, 200)), algorithm, **self.work)

    def time_solve(self, algorithm: str, people: int) -> None:
        solve(self.instance, algorithm, **self.work)

    def peakmem_solve(self, algorithm: str, people: int) -> None:
        solve(self.instance, algorithm, **self.work)

    def track_opt_over_alg(self, algorithm: str, people: int) -> float:
        """Past the smallest size, a proven upper bound stands in for OPT."""
        best = earned = 0.0
        for seed in SEEDS if people <= 20 else [0]:
            instance = market(people, seed)
            judge = (
                solve_exact(instance, work_limit=5)
                if people <= 20
                else solve(instance, "approx-tg")
            )
            best += float(judge.upper_bound or 0)
            earned += float(solve(instance, algorithm, **self.work).profit or 0)
        return best / earned

    track_opt_over_alg.unit = "OPT/ALG"  # type: ignore[attr-defined]
