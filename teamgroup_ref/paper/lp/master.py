"""The LP over a growing pool of teams, in HiGHS, which restarts from its last basis."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import chain

import highspy
import numpy as np

from teamgroup_ref.budget import Budget
from teamgroup_ref.errors import warn_of_failure
from teamgroup_ref.paper.lp.certificate import Grid
from teamgroup_ref.problem import Column, Problem

TICKS_PER_COST = 1e7  # so that HiGHS's tolerance of 1e-7 is one tick
_PRIMAL_SIMPLEX = 4
# After an error it starts from scratch with every limit times 2 to this power. Limits near 10¹²
# look unbounded to HiGHS; scaled far down, limits of 1 fall under its tolerance.
_BOUND_SCALES = (0, 0, -10, -20)
_OUT_OF_BUDGET = (highspy.HighsModelStatus.kTimeLimit, highspy.HighsModelStatus.kIterationLimit)
_WORK_PER_RUN = 2e-4
_WORK_PER_PIVOT_ROW = 5e-8


def quiet_highs(limits: Sequence[int]) -> highspy.Highs:
    """A silent, single-threaded solver that maximises, with an empty row for each limit."""
    highs = highspy.Highs()  # type: ignore[no-untyped-call]
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("parallel", "off")
    highs.changeObjectiveSense(highspy.ObjSense.kMaximize)
    low, empty = np.full(len(limits), -np.inf), np.zeros(0, dtype=np.int32)
    highs.addRows(len(limits), low, np.array(limits, float), 0, empty, empty, np.zeros(0))
    return highs


def add_columns(
    highs: highspy.Highs, costs: Sequence[float], rows: Sequence[Sequence[int]]
) -> None:
    """Columns of ones."""
    if count := len(costs):
        starts = np.cumsum([0, *map(len, rows)], dtype=np.int32)
        entries = np.fromiter(chain.from_iterable(rows), np.int32)
        low, high, ones = np.zeros(count), np.full(count, np.inf), np.ones(len(entries))
        highs.addCols(count, np.array(costs), low, high, len(entries), starts[:-1], entries, ones)


def run_lp(highs: highspy.Highs, budget: Budget) -> bool:
    """Whether the LP was solved. If not, the budget ran out, or else a warning says why."""
    for scale in _BOUND_SCALES:
        if budget.spent:
            return False
        highs.setOptionValue("time_limit", highs.getRunTime() + budget.seconds_left)
        highs.setOptionValue("user_bound_scale", scale)
        work_a_pivot = _WORK_PER_PIVOT_ROW * highs.getNumRow()
        affordable = budget.work_left / max(work_a_pivot, _WORK_PER_PIVOT_ROW)
        highs.setOptionValue(
            "simplex_iteration_limit", int(min(affordable + 1, highspy.kHighsIInf))
        )
        highs.run()
        pivots = max(0, highs.getInfo().simplex_iteration_count)
        budget.charge(_WORK_PER_RUN + work_a_pivot * (pivots + 20))
        status = highs.getModelStatus()
        if status == highspy.HighsModelStatus.kOptimal or status in _OUT_OF_BUDGET:
            return status == highspy.HighsModelStatus.kOptimal
        highs.clearSolver()
    warn_of_failure("HiGHS", highs.modelStatusToString(status))
    return False


class Master:
    """Row ``u`` is person u's load; the rows after the people are the tasks' capacities."""

    def __init__(self, problem: Problem, grid: Grid) -> None:
        self._problem, self._grid = problem, grid
        self.pool: dict[Column, None] = {}
        self._row_of = task_rows(problem)
        self._highs = quiet_highs(row_limits(problem))
        self._highs.setOptionValue("simplex_strategy", _PRIMAL_SIMPLEX)
        self._highs.setOptionValue("presolve", "off")

    def add(self, columns: Sequence[Column]) -> None:
        self.pool.update(dict.fromkeys(columns))
        costs = [self._grid.profits[column.task] / TICKS_PER_COST for column in columns]
        add_columns(self._highs, costs, [rows_of(column, self._row_of) for column in columns])

    def solve(self, budget: Budget) -> bool:
        return run_lp(self._highs, budget)

    def prices(self) -> tuple[list[int], dict[int, int]]:
        """The duals of people and tasks, rounded up to ticks."""
        duals = np.nan_to_num(np.array(self._highs.getSolution().row_dual)) * TICKS_PER_COST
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
