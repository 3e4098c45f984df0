"""The oracles and the LP."""

from dataclasses import replace
from random import Random

from teamgroup_generators import generate
from teamgroup_ref import Compatibility
from teamgroup_ref.budget import Budget
from teamgroup_ref.paper.lp.relaxation import Relaxation
from teamgroup_ref.problem import Problem
from teamgroup_ref.solving import make_oracle, relax

from .common import SEEDS, Benchmark, market, sizes

_ORACLES = {
    "exact/none": Compatibility(),
    "exact/connected": Compatibility("connected"),
    "exact/diameter": Compatibility("diameter", max_diameter=2),
    "greedy-cover/none": Compatibility(),
    "shortest-path/connected": Compatibility("connected"),
}


class Oracles(Benchmark):
    params = (list(_ORACLES), sizes(20, 200, 2000))
    param_names = ("oracle", "people")

    def setup(self, oracle: str, people: int) -> None:
        problem = Problem(replace(market(people), compatibility=_ORACLES[oracle]))
        rng = Random(0)
        self.oracle = make_oracle(oracle.partition("/")[0], problem)
        self.prices = [rng.randrange(100) for _ in range(people)]
        self.limits = dict.fromkeys(problem.open_tasks, 400)
        self.oracle.price_tasks(self.prices, {problem.open_tasks[0]: 400}, Budget())

    def time_price_every_task(self, oracle: str, people: int) -> None:
        self.oracle.price_tasks(self.prices, self.limits, Budget())

    def peakmem_price_every_task(self, oracle: str, people: int) -> None:
        self.oracle.price_tasks(self.prices, self.limits, Budget())


class ColumnGeneration(Benchmark):
    params = sizes(20, 200, 2000)
    param_names = ("people",)
    method = "column-generation"

    def setup(self, people: int) -> None:
        self.problems = [Problem(market(people, s)) for s in (SEEDS if people <= 20 else [0])]
        relax(Problem(market(min(people, 200))), "exact", "column-generation", Budget())

    def _relax(self) -> list[Relaxation]:
        return [relax(problem, "exact", self.method, Budget()) for problem in self.problems]

    def time_relax(self, people: int) -> None:
        self._relax()

    def peakmem_relax(self, people: int) -> None:
        self._relax()

    def track_rounds(self, people: int) -> int:
        return sum(relaxation.rounds for relaxation in self._relax())

    def track_oracle_calls(self, people: int) -> int:
        return sum(relaxation.oracle_calls for relaxation in self._relax())

    track_rounds.unit = "rounds"  # type: ignore[attr-defined]
    track_oracle_calls.unit = "calls"  # type: ignore[attr-defined]


class Ellipsoid(ColumnGeneration):
    params = sizes(2, 20)
    method = "ellipsoid"

    def setup(self, people: int) -> None:
        instance = generate("erdos-renyi", people=people, tasks=4, skills=1 + people // 4, seed=1)
        self.problems = [Problem(instance)]
