"""The LP over a growing pool of teams, in HiGHS, which restarts from its last basis."""

from collections.abc import Sequence
from fractions import Fraction

import highspy
import numpy as np

from teamgroup_ref.budget import Budget
from teamgroup_ref.lp.certificate import Grid
from teamgroup_ref.problem import Column, Problem

_TICKS_PER_COST = 1e7  # so that HiGHS's tolerance of 1e-7 is one tick
_PRIMAL_SIMPLEX = 4
_WORK_PER_PIVOT_ROW = 5e-8


def quiet_highs() -> highspy.Highs:
    """A silent, single-threaded solver that maximises."""
    highs = highspy.Highs()  # type: ignore[no-untyped-call]
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("parallel", "off")
    highs.changeObjectiveSense(highspy.ObjSense.kMaximize)
    return highs


class Master:
    """Row ``u`` is person u's load; the rows after the people are the tasks' capacities."""

    def __init__(self, problem: Problem, grid: Grid) -> None:
        self._problem, self._grid = problem, grid
        self.pool: dict[Column, int] = {}
        self._row_of = task_rows(problem)
        self._highs = quiet_highs()
        self._highs.setOptionValue("simplex_strategy", _PRIMAL_SIMPLEX)
        self._highs.setOptionValue("presolve", "off")
        limits = np.array(row_limits(problem), dtype=float)
        empty = np.zeros(0, dtype=np.int32)
        self._highs.addRows(
            len(limits), np.full(len(limits), -np.inf), limits, 0, empty, empty, np.zeros(0)
        )

    def add(self, columns: Sequence[Column]) -> None:
        starts, rows = [], list[int]()
        for column in columns:
            self.pool[column] = len(self.pool)
            starts.append(len(rows))
            rows += rows_of(column, self._row_of)
        costs = [self._grid.profits[column.task] / _TICKS_PER_COST for column in columns]
        self._highs.addCols(
            len(columns),
            np.array(costs),
            np.zeros(len(columns)),
            np.full(len(columns), np.inf),
            len(rows),
            np.array(starts, dtype=np.int32),
            np.array(rows, dtype=np.int32),
            np.ones(len(rows)),
        )

    def solve(self, budget: Budget) -> bool:
        """Whether the LP was solved before the budget ran out."""
        highs = self._highs
        for _ in range(2):
            highs.setOptionValue("time_limit", highs.getRunTime() + budget.seconds_left)
            highs.run()
            pivots = max(0, highs.getInfo().simplex_iteration_count)
            budget.charge(_WORK_PER_PIVOT_ROW * (pivots + 1) * highs.getNumRow())
            if highs.getModelStatus() == highspy.HighsModelStatus.kOptimal:
                return True
            if budget.spent:
                break
            highs.clearSolver()  # numerical trouble: try once from scratch
        return False

    def prices(self) -> tuple[list[int], dict[int, int]]:
        """The duals of people and tasks, rounded up to ticks."""
        duals = np.nan_to_num(np.array(self._highs.getSolution().row_dual)) * _TICKS_PER_COST
        ticks = np.ceil(np.clip(duals, 0, 1e13) - 1e-3).astype(np.int64).tolist()
        people = ticks[: len(self._problem.loads)]
        return people, {task: ticks[row] for task, row in self._row_of.items()}

    def amounts(self) -> dict[Column, Fraction]:
        values = self._highs.getSolution().col_value
        return {c: Fraction(x) for c, x in zip(self.pool, values, strict=False) if x > 1e-9}


def task_rows(problem: Problem) -> dict[int, int]:
    """The row of each open task that has a capacity."""
    capped = [task for task in problem.open_tasks if problem.capacities[task] is not None]
    return {task: len(problem.loads) + row for row, task in enumerate(capped)}


def row_limits(problem: Problem) -> list[int]:
    return problem.loads + [problem.capacities[task] or 0 for task in task_rows(problem)]


def rows_of(column: Column, row_of_task: dict[int, int]) -> tuple[int, ...]:
    row = row_of_task.get(column.task)
    return column.members if row is None else (*column.members, row)
