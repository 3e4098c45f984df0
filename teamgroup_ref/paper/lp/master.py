"""The restricted master problem: the LP over a growing pool of teams, solved by HiGHS."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import chain

import highspy
import numpy as np

from teamgroup_ref.budget import Budget
from teamgroup_ref.errors import warn_of_failure
from teamgroup_ref.paper.lp.certificate import Grid
from teamgroup_ref.problem import Column, Problem

TICKS_PER_COST = 1e7
"""Profits in ticks are divided by this, so that HiGHS's tolerance of 1e-7 is one tick."""
_PRIMAL_SIMPLEX = 4
# After an error, HiGHS starts afresh with every right-hand side times 2 to the next of these
# powers. Values near 10¹² can look unbounded to it, but values of 1 fall below its tolerance if
# they are scaled down too far.
_BOUND_SCALES = (0, 0, -10, -20)
_OUT_OF_BUDGET = (highspy.HighsModelStatus.kTimeLimit, highspy.HighsModelStatus.kIterationLimit)
# The work (roughly, seconds) that is charged for each solve, and for each row in each pivot.
_WORK_PER_RUN = 2e-4
_WORK_PER_PIVOT_ROW = 5e-8


def quiet_highs(limits: Sequence[int]) -> highspy.Highs:
    """Create a silent, single-threaded maximisation LP, with an empty ≤ row for each limit."""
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
    """Add a non-negative variable for each cost, with a coefficient of 1 in each of its
    ``rows``.
    """
    if count := len(costs):
        starts = np.cumsum([0, *map(len, rows)], dtype=np.int32)
        entries = np.fromiter(chain.from_iterable(rows), np.int32)
        low, high, ones = np.zeros(count), np.full(count, np.inf), np.ones(len(entries))
        highs.addCols(count, np.array(costs), low, high, len(entries), starts[:-1], entries, ones)


def run_lp(highs: highspy.Highs, budget: Budget) -> bool:
    """Solve the LP within the budget, and return whether it was solved to optimality.

    If HiGHS fails for any reason other than the budget, this also gives a warning.
    """
    for scale in _BOUND_SCALES:
        if budget.spent:
            return False
        highs.setOptionValue("time_limit", highs.getRunTime() + budget.seconds_left)
        highs.setOptionValue("user_bound_scale", scale)
        work_per_pivot = _WORK_PER_PIVOT_ROW * highs.getNumRow()
        affordable = budget.work_left / max(work_per_pivot, _WORK_PER_PIVOT_ROW)
        highs.setOptionValue(
            "simplex_iteration_limit", int(min(affordable + 1, highspy.kHighsIInf))
        )
        highs.run()
        pivots = max(0, highs.getInfo().simplex_iteration_count)
        budget.charge(_WORK_PER_RUN + work_per_pivot * (pivots + 20))
        status = highs.getModelStatus()
        if status == highspy.HighsModelStatus.kOptimal or status in _OUT_OF_BUDGET:
            return status == highspy.HighsModelStatus.kOptimal
        highs.clearSolver()
    warn_of_failure("HiGHS", highs.modelStatusToString(status))
    return False


class Master:
    """The LP over the ``pool`` of teams found so far. Each solve starts from the last basis.

    Row ``u`` limits the load of person u. The rows after the people limit the tasks' capacities.
    """

    def __init__(self, problem: Problem, grid: Grid) -> None:
        self._problem, self._grid = problem, grid
        self.pool: dict[Column, None] = {}
        self._row_of = task_rows(problem)
        self._highs = quiet_highs(row_limits(problem))
        self._highs.setOptionValue("simplex_strategy", _PRIMAL_SIMPLEX)
        self._highs.setOptionValue("presolve", "off")

    def add(self, columns: Sequence[Column]) -> None:
        """Add teams that are not yet in the pool."""
        self.pool.update(dict.fromkeys(columns))
        costs = [self._grid.profits[column.task] / TICKS_PER_COST for column in columns]
        add_columns(self._highs, costs, [rows_of(column, self._row_of) for column in columns])

    def solve(self, budget: Budget) -> bool:
        """Solve the LP within the budget, and return whether it was solved to optimality."""
        return run_lp(self._highs, budget)

    def prices(self) -> tuple[list[int], dict[int, int]]:
        """Return the dual prices of the people and of the tasks, rounded up to whole ticks."""
        duals = np.nan_to_num(np.array(self._highs.getSolution().row_dual)) * TICKS_PER_COST
        ticks = np.ceil(np.clip(duals, 0, 1e13) - 1e-3).astype(np.int64).tolist()
        people = ticks[: len(self._problem.loads)]
        return people, {task: ticks[row] for task, row in self._row_of.items()}

    def amounts(self) -> dict[Column, Fraction]:
        """Return the LP's solution: the fractional amount of each team that it uses."""
        values = self._highs.getSolution().col_value
        return {c: Fraction(x) for c, x in zip(self.pool, values, strict=False) if x > 1e-9}


def task_rows(problem: Problem) -> dict[int, int]:
    """Map each open task that has a capacity to its row of the LP."""
    capped = [task for task in problem.open_tasks if problem.capacities[task] is not None]
    return {task: len(problem.loads) + row for row, task in enumerate(capped)}


def row_limits(problem: Problem) -> list[int]:
    """Return the LP's right-hand sides: the loads, and then the capacities of the open tasks."""
    return problem.loads + [problem.capacities[task] or 0 for task in task_rows(problem)]


def rows_of(column: Column, row_of_task: dict[int, int]) -> tuple[int, ...]:
    """Return the rows in which a team has a 1: its members', and its task's if that has one."""
    row = row_of_task.get(column.task)
    return column.members if row is None else (*column.members, row)
