"""Solve the LP by column generation, starting from zero prices and pricing every task each
round.
"""

from collections.abc import Container, Mapping, Sequence
from fractions import Fraction

from teamgroup_ref.budget import Budget
from teamgroup_ref.paper.lp.certificate import Grid, certify
from teamgroup_ref.paper.lp.master import Master, row_limits
from teamgroup_ref.paper.lp.rational_simplex import RationalSimplex
from teamgroup_ref.paper.lp.relaxation import Relaxation
from teamgroup_ref.paper.oracles.protocol import Oracle
from teamgroup_ref.problem import Column, Problem

MOST_RATIONAL_ROWS = 80
"""An LP with at most this many rows is finished in exact arithmetic, which is slow on more."""
TOLERANCE = 20
"""A team must be violated by more ticks than this to enter the floating-point LP. A smaller
tolerance would chase rounding errors, and a larger one would stop further from the optimum.
"""


class Separation:
    """The separation oracle of the dual LP, which finds teams that cost less than their profit.

    Every call also gives an upper bound on the optimum. The best so far is kept in ``certificate``.
    """

    def __init__(self, problem: Problem, oracle: Oracle, budget: Budget) -> None:
        self._problem, self._oracle, self._budget = problem, oracle, budget
        self.certificate = certify(problem, Grid.of(problem), [0] * len(problem.loads), {})
        self._rounds = self._calls = 0

    def violated(
        self,
        grid: Grid,
        people: Sequence[int],
        tasks: Mapping[int, int],
        known: Container[Column],
        tolerance: int = 0,
    ) -> list[Column]:
        """Ask the oracle about every open task, and return the teams that violate the dual.

        A team is violated if it costs less than λ_t - z_t by more than ``tolerance``, at the prices
        of the ``people`` and the ``tasks``, all in ticks. Teams that are ``known`` are left out.
        """
        limits = {t: grid.profits[t] - tasks.get(t, 0) for t in self._problem.open_tasks}
        results = self._oracle.price_tasks(people, limits, self._budget)
        self._rounds += 1
        self._calls += len(limits)
        lower_bounds = {task: result.lower_bound for task, result in results.items()}
        found = certify(self._problem, grid, people, lower_bounds)
        if found.value <= self.certificate.value:
            self.certificate = found
        return [
            Column(task, team)
            for task, (team, _) in results.items()
            if team is not None
            and sum(people[u] for u in team) < limits[task] - tolerance
            and Column(task, team) not in known
        ]

    def result(
        self,
        pool: Sequence[Column],
        amounts: Mapping[Column, Fraction],
        people: Sequence[int],
        ticks: Fraction | int,
        exact: bool,
    ) -> Relaxation:
        """Collect the LP's final solution, the best bound and the counts of calls."""
        value = sum((x * self._problem.profits[c.task] for c, x in amounts.items()), Fraction(0))
        prices = [Fraction(price) / ticks for price in people]
        mu, certificate = self._oracle.mu, self.certificate
        return Relaxation(
            pool, amounts, prices, value, certificate, mu, exact, self._rounds, self._calls
        )


def column_generation(
    problem: Problem, oracle: Oracle, budget: Budget, start: Relaxation | None = None
) -> Relaxation:
    """Solve the LP over the teams found so far, add teams that its duals violate, and repeat.

    Unless the budget runs out, the LP over the final pool is worth at least μ times the full LP
    (Theorem 2). Pass ``start`` to continue from the pool and the bound of an earlier run.
    """
    separation = Separation(problem, oracle, budget)
    if start is not None:
        separation.certificate = start.certificate

    grid = Grid.of(problem)
    master = Master(problem, grid)
    people, tasks = [0] * len(problem.loads), dict[int, int]()
    teams = list(start.pool if start else ())
    teams = teams or separation.violated(grid, people, tasks, master.pool, TOLERANCE)
    while teams:
        master.add(teams)
        if not master.solve(budget):
            break
        people, tasks = master.prices()
        teams = separation.violated(grid, people, tasks, master.pool, TOLERANCE)

    pool = list(master.pool)
    if budget.spent or len(row_limits(problem)) > MOST_RATIONAL_ROWS:
        return separation.result(pool, master.amounts(), people, grid.ticks, exact=False)

    # Continue in exact arithmetic, to find the teams that the tolerance has hidden.
    simplex = RationalSimplex(problem)
    teams = pool.copy()
    while True:
        simplex.add(teams)
        grid = Grid.of(problem, Fraction(simplex.denominator))
        people, tasks = simplex.prices()
        if not (teams := separation.violated(grid, people, tasks, known=())):
            return separation.result(
                pool, simplex.amounts(), people, grid.ticks, exact=not budget.spent
            )
        pool += teams
