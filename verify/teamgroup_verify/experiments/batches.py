"""The evaluation, cut into cases."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from teamgroup_ref.model import Instance
from teamgroup_ref.solving import DEFAULT, solve
from teamgroup_verify.experiments.sweeps import SWEEPS
from teamgroup_verify.judge.checking.feasibility import broken_rules, profit_of, shown
from teamgroup_verify.judge.rules import Rules
from teamgroup_verify.runs.work import Result

ALGORITHMS = (DEFAULT, "approx-tg", "greedy-plus", "greedy", "random")
_RUNS_A_CASE = 50
_PEOPLE_PER_WORK_UNIT = 300


class _Batch(NamedTuple):
    dataset: str
    sweep: str
    x: str
    algorithm: str
    runs: range


@dataclass(frozen=True)
class BatchWork:
    datasets: dict[str, Instance]
    seed: int
    work_limit: float | None

    def __call__(self, batch: _Batch) -> Result:
        instance = SWEEPS[batch.sweep].vary(self.datasets[batch.dataset], batch.x)
        rules, rows = Rules(instance), []
        work = self.work_limit or max(1.0, len(instance.people) / _PEOPLE_PER_WORK_UNIT)
        for run in batch.runs:
            solution = solve(
                instance,
                batch.algorithm,
                seed=self.seed * 1_000_003 + run,
                work_limit=work if batch.algorithm == DEFAULT else None,
                jobs=1,
            )
            teams = sum(team.count for team in solution.teams)
            seats = sum(team.count * len(team.members) for team in solution.teams)
            feasible = not broken_rules(rules, solution.teams)
            profit = shown(profit_of(rules, solution.teams) * feasible)
            bound = None if solution.upper_bound is None else f"{solution.upper_bound:f}"
            rows.append([run, feasible, profit, bound, teams, seats / teams if teams else None])
        return {"runs": rows}


def batches_of(datasets: dict[str, Instance], runs: int) -> Iterator[_Batch]:
    for name, instance in datasets.items():
        for algorithm in ALGORITHMS:
            every = range(runs if algorithm == "random" else 1)
            for id, sweep in SWEEPS.items():
                for x in sweep.settings(instance):
                    for start in every[::_RUNS_A_CASE]:
                        yield _Batch(name, id, x, algorithm, every[start : start + _RUNS_A_CASE])
