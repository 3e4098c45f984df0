"""The simplex method in exact arithmetic, which finishes small LPs without any tolerance.

A floating-point solver cannot see a profit of 1e-9 beside one of 1e12. A guarantee that holds with
equality would then appear to be broken.
"""

from collections.abc import Iterable
from fractions import Fraction

from teamgroup_ref.paper.lp.master import row_limits, rows_of, task_rows
from teamgroup_ref.problem import Column, Problem


class RationalSimplex:
    """The LP over a growing pool of teams, solved by the revised simplex method.

    The inverse of the basis, the amounts and the duals are integers over one ``denominator``.
    """

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._row_of = task_rows(problem)
        limits = row_limits(problem)
        size = len(limits)
        self.denominator = 1
        # Variables by number: first a slack for each row, then the teams.
        self._variables: list[tuple[int, tuple[int, ...]]] = [(0, (row,)) for row in range(size)]
        self._teams: dict[int, Column] = {}
        self._basis = list(range(size))
        # Each line is a row of the basis inverse, followed by its basic variable's amount. The last
        # line is the duals, followed by the objective value.
        self._table = [[int(i == j) for j in range(size)] + [limits[i]] for i in range(size)]
        self._table.append([0] * (size + 1))

    def add(self, columns: Iterable[Column]) -> None:
        """Add teams to the LP, and solve it again from the current basis."""
        for column in columns:
            self._teams[len(self._variables)] = column
            profit = self._problem.profits[column.task]
            self._variables.append((profit, rows_of(column, self._row_of)))
        stalled = False
        while True:
            duals = self._table[-1]
            gains = {
                variable: gain
                for variable, (profit, rows) in enumerate(self._variables)
                if (gain := profit * self.denominator - sum(duals[row] for row in rows)) > 0
            }
            if not gains:
                return
            # After a degenerate pivot, follow Bland's rule, which cannot cycle.
            entering = min(gains) if stalled else max(gains, key=gains.__getitem__)
            stalled = self._pivot(entering, gains[entering])

    def _pivot(self, entering: int, gain: int) -> bool:
        """Bring a variable into the basis, and return whether the pivot was degenerate."""
        rows = self._variables[entering][1]
        steps = [sum(line[row] for row in rows) for line in self._table[:-1]]
        leaving = min(
            (i for i, step in enumerate(steps) if step > 0),
            key=lambda i: (Fraction(self._table[i][-1], steps[i]), self._basis[i]),
        )
        pivot, kept, old = steps[leaving], self._table[leaving], self.denominator
        for i, step in enumerate([*steps, -gain]):
            if i != leaving and (step or pivot != old):
                line = self._table[i]
                self._table[i] = [
                    (a * pivot - step * b) // old for a, b in zip(line, kept, strict=True)
                ]
        self._basis[leaving], self.denominator = entering, pivot
        return kept[-1] == 0

    def prices(self) -> tuple[list[int], dict[int, int]]:
        """Return the duals of the people and the tasks, in units of profit times
        ``denominator``.
        """
        duals = self._table[-1]
        people = duals[: len(self._problem.loads)]
        return people, {task: duals[row] for task, row in self._row_of.items()}

    def amounts(self) -> dict[Column, Fraction]:
        """Return the LP's solution: the fractional amount of each team that it uses."""
        return {
            self._teams[variable]: Fraction(line[-1], self.denominator)
            for variable, line in zip(self._basis, self._table, strict=False)
            if variable in self._teams and line[-1]
        }
