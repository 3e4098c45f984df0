"""Keeps the best grouping and the best bound so far, in a form that another thread may read."""

from collections.abc import Callable

from teamgroup_ref.budget import Budget
from teamgroup_ref.engine.crossover import best_of_both
from teamgroup_ref.engine.tree import Tree
from teamgroup_ref.paper.lp.certificate import Certificate, Grid, certify
from teamgroup_ref.problem import Grouping, PartialGrouping, Problem


class Incumbent:
    """The best results of a search. It stops ``budget`` as soon as the profit meets the bound.

    ``on_change`` is called with the profit and the bound whenever either improves.
    """

    def __init__(
        self, problem: Problem, budget: Budget, on_change: Callable[[int, int], None]
    ) -> None:
        self._problem, self._budget, self._on_change = problem, budget, on_change
        self.picks: Grouping = {}
        self.profit = 0
        self.certificate = certify(problem, Grid.of(problem), [0] * len(problem.loads), {})
        self.bound = self.certificate.bound
        self.tree: Tree | None = None
        """The branching tree that last lowered the bound."""
        self._changed()

    @property
    def gap(self) -> float:
        """The share of the bound by which the profit falls short of it."""
        return (self.bound - self.profit) / self.bound if self.bound else 0.0

    def offer(self, picks: Grouping) -> None:
        """Combine a grouping with the best one, and keep the result if it earns more.

        Teams that do not fit are left out, so a floating-point solver's error cannot get through.
        """
        so_far = PartialGrouping(self._problem)
        for team, count in picks.items():
            so_far.take(team, min(count, so_far.room(team)))
        merged = best_of_both(self._problem, self.picks, so_far.picks)
        if (profit := self._problem.profit(merged)) > self.profit:
            self.picks, self.profit = merged, profit
            self._changed()

    def certify(self, certificate: Certificate) -> None:
        """Keep these prices if they prove a lower bound than the present ones do."""
        if certificate.value < self.certificate.value:
            self.certificate = certificate
            self.prove(certificate.bound)

    def prove(self, bound: int, tree: Tree | None = None) -> None:
        """Record that no grouping earns more than both ``bound`` and the present profit."""
        if max(bound, self.profit) < self.bound:
            self.tree = tree or self.tree
            self.bound = max(bound, self.profit)
            self._changed()

    def _changed(self) -> None:
        self._on_change(self.profit, self.bound)
        if self.profit >= self.bound:
            self._budget.stop()
