"""The exact baseline, the checker and a campaign."""

import time

from teamgroup_generators import generate
from teamgroup_ref import solve
from teamgroup_verify import check, solve_exact, verify

from .common import Benchmark, market, sizes


class ExactBaseline(Benchmark):
    params = (["auto", "compact"], sizes(4, 40))
    param_names = ("model", "people")

    def setup(self, model: str, people: int) -> None:
        self.instance = generate("sparse", people=people, tasks=4, max_capacity=2, seed=1)

    def time_solve(self, model: str, people: int) -> None:
        solve_exact(self.instance, model=model, work_limit=0.3)  # type: ignore[arg-type]

    def peakmem_solve(self, model: str, people: int) -> None:
        self.time_solve(model, people)


class Checker(Benchmark):
    """With the certificate."""

    params = sizes(20, 200, 2000)
    param_names = ("people",)

    def setup(self, people: int) -> None:
        self.instance = market(people)
        self.solution = solve(self.instance, "approx-tg")

    def time_check(self, people: int) -> None:
        check(self.instance, self.solution)

    def peakmem_check(self, people: int) -> None:
        check(self.instance, self.solution)


class Campaign(Benchmark):
    params = sizes(10, 100, 1000)
    param_names = ("instances",)
    timer = time.perf_counter  # the work is in other processes
    repeat = (2, 3, 5.0)

    def time_verify(self, instances: int) -> None:
        verify(instances=instances, jobs=1)

    def peakmem_verify(self, instances: int) -> None:
        verify(instances=instances, jobs=1)
