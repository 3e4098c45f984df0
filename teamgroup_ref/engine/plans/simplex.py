"""The phases that build on the simplex method's LP. Every plan uses some of them."""

from contextlib import suppress
from functools import partial

from teamgroup_ref.budget import Budget, OutOfBudgetError
from teamgroup_ref.engine.exact.branch_and_price import branch_and_price
from teamgroup_ref.engine.exact.reduced_cost_listing import finish_by_enumeration
from teamgroup_ref.engine.heuristics.pool_mip import pool_mip
from teamgroup_ref.engine.relaxation.node_lp import NodeLp
from teamgroup_ref.engine.search import Search
from teamgroup_ref.paper.oracles.protocol import Oracle

GAP_WORTH_BRANCHING = 0.04  # a larger value tries more proofs, most of them in vain


class SimplexPhases:
    """Runs each phase with the given share of the search's remaining budget."""

    def __init__(self, search: Search, oracle: Oracle) -> None:
        self._search, self._best = search, search.best
        self.lp = NodeLp(search.problem, oracle)

    def solve_lp(self, share: float) -> bool:
        """Run column generation from the teams in ``lp``, and return whether it converged."""
        return bool(self._search.run("simplex LP", self._solve_lp, share))

    def _solve_lp(self, budget: Budget) -> bool:
        with suppress(OutOfBudgetError):
            while True:
                value = self.lp.estimate(budget)
                improved, _ = self.lp.price(budget)
                self._best.certify(self.lp.certificate())
                if not improved or value >= self._best.bound:
                    return True
        return False

    def solve_mip(self, share: float) -> None:
        """Seek a better grouping among the known teams whose reduced cost is within the gap."""
        self._search.run("MIP over the pool", self._solve_mip, share)

    def _solve_mip(self, budget: Budget) -> None:
        problem, best, prices = self._search.problem, self._best, self._best.certificate
        limits = [
            int((profit + prices.value - best.profit) * prices.ticks) - prices.tasks.get(task, 0)
            for task, profit in enumerate(problem.profits)
        ]
        near = [
            t for t in self.lp.pool if sum(prices.people[u] for u in t.members) <= limits[t.task]
        ]
        best.offer(pool_mip(problem, near, best.picks, budget))

    def list_teams(self, share: float) -> None:
        """Try to prove the optimum by listing every team whose reduced cost is within the gap."""
        listing = partial(finish_by_enumeration, self._search.problem, self._best)
        self._search.run("reduced-cost listing", listing, share)

    def branch(self, share: float, may_give_up: bool = False, most_leaves: int = 0) -> None:
        """Run branch and price; ``branch_and_price`` explains the options."""
        branching = partial(branch_and_price, self.lp, self._best, may_give_up, most_leaves)
        self._search.run("branch and price", branching, share)
