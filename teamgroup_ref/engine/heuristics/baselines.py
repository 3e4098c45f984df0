"""The built-in baselines, so that the solver is not behind one that needs a quarter of its limit.

They run on the instance as it was given, since presolve changes how they break ties.
"""

from __future__ import annotations

from math import ceil, inf
from typing import TYPE_CHECKING

from teamgroup_ref.budget import Budget
from teamgroup_ref.engine.compilation.compiling import ensure_compiled
from teamgroup_ref.engine.relaxation.oracle import exact_oracle
from teamgroup_ref.engine.search import SearchState
from teamgroup_ref.paper.algorithms.baselines import greedy, greedy_plus, random_grouping
from teamgroup_ref.paper.algorithms.minimal_greedy import minimal_greedy
from teamgroup_ref.paper.lp.certificate import Grid
from teamgroup_ref.problem import Picks, Stock

if TYPE_CHECKING:
    from teamgroup_ref.engine.heuristics.compiled_baselines import CompiledBaselines

_SHARE = 0.3  # a quarter, and some more for the clock's noise
# Of a compiled twin that needs no oracle. It is 4 to 80 times as fast, so more is seldom safer.
_COMPILED_SHARE = 0.1
_FIRST_LOOK = 0.0125  # of the limit, before a twin's pace is judged; less misjudges a slow start


def run_plain(search: SearchState, whole: Budget) -> None:
    """For where there are no kernels."""
    full = search.presolved.full
    oracle = exact_oracle(full)
    for baseline in (greedy_plus, minimal_greedy, greedy, random_grouping):
        share = search.limit.slice(_SHARE)
        picks = baseline(
            full, oracle, search.seed, Budget(share.seconds_left, share.work_left, whole)
        )
        search.best.offer(search.presolved.reduced(picks))  # crossover gains even from a loser


def _offer_if_ahead(search: SearchState, picks: Picks) -> None:
    """An offer runs the crossover, which can take longer than the twin did."""
    if search.presolved.full.profit(picks) > search.best.profit * search.presolved.units:
        search.best.offer(search.presolved.reduced(picks))


def _twins(search: SearchState, budget: Budget) -> CompiledBaselines | None:
    if search.twins is None and ensure_compiled("none", budget, "baselines"):
        from teamgroup_ref.engine.heuristics.compiled_baselines import CompiledBaselines

        full = search.presolved.full
        if full.rule.kind != "none":  # then presolve keeps everyone, and indexing is slow
            full.neighbours = search.problem.neighbours
        search.twins = CompiledBaselines(full, search.seed)
    return search.twins


def run_first(search: SearchState, whole: Budget, share: float, most: float) -> None:
    """As many twins as fit into a share, of at most so much time or work. Loading is extra."""
    if not (twins := _twins(search, whole)):
        return
    left = whole.left
    budget = whole.part(most / left if most < share * left else share)
    while search.baselines_left and not budget.spent:
        stock = Stock(search.presolved.full)
        for _ in twins.run(search.baselines_left[0], stock, budget):
            pass
        search.baselines_left = search.baselines_left[not budget.spent :]
        _offer_if_ahead(search, stock.picks)


class _WhilePromising(Budget):
    """Ends once the pace so far would not reach the target. A greedy pace seldom rises."""

    def __init__(self, limit: Budget, share: float, whole: Budget, target: int) -> None:
        own = limit.slice(share)
        super().__init__(own.seconds_left, own.work_left, whole)
        self._size, self._first_look, self._target = own.left, _FIRST_LOOK / share, target
        self.earned = 0

    @property
    def left(self) -> float:
        """Until it falls behind that pace, if it earns no more."""
        if self.earned >= self._target or self._size == inf:
            return super().left
        return self._size * max(0.0, max(self._first_look, self.earned / self._target) - self.used)

    @property
    def spent(self) -> bool:
        return not self.left or super().spent


def run_rest(search: SearchState, whole: Budget) -> None:
    """The twins that have not yet finished, each for as long as it might come out ahead.

    A grouping earns at most the LP's bound less its teams' reduced costs, which soon settles that.
    """
    if not (twins := _twins(search, whole)):
        return
    presolved, best = search.presolved, search.best
    full, prices = presolved.full, presolved.certificate(best.certificate)
    share = _SHARE if twins.asks_the_oracle else _COMPILED_SHARE
    pay = Grid.of(full, prices.ticks).profits
    for name in search.baselines_left:
        stock, target = Stock(full), best.profit * presolved.units
        budget = _WhilePromising(search.limit, share, whole, target)
        budget.earned, lead = max(full.profits), ceil((prices.value - target) * prices.ticks)
        for (task, members), count in twins.run(name, stock, budget):
            budget.earned += count * full.profits[task]
            cost = sum(prices.people[u] for u in members) + prices.tasks.get(task, 0)
            if (lead := lead - count * (cost - pay[task])) <= 0:
                break
        _offer_if_ahead(search, stock.picks)
    search.baselines_left = ()
