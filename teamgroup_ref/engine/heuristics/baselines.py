"""The paper's baselines, so that the solver is not behind one that needs a quarter of its limit."""

from math import inf

from teamgroup_ref.algorithms.baselines import greedy, greedy_plus, random_grouping
from teamgroup_ref.algorithms.minimal_greedy import minimal_greedy
from teamgroup_ref.budget import Budget
from teamgroup_ref.engine.relaxation.oracle import exact_oracle
from teamgroup_ref.engine.search import SearchState

_SHARE = 0.3  # a quarter, and some more for the clock's noise
# A baseline gets its whole share while the gap is this wide, and the best grouping is less than
# this far ahead of one that finished. Relaxing either is safer, and slower.
_WIDE_GAP, _CLEAR_LEAD = 0.25, 1.1
_GLANCE, _MOST_PEOPLE_TO_GLANCE = 0.02, 1000  # otherwise; more of either delays the easy proofs
_FIRST_LOOK = 0.04  # of its share, before a baseline's pace is judged; less misjudges a slow start


class _WhilePromising(Budget):
    """Ends once the pace so far would not reach the target. A greedy pace seldom rises."""

    def __init__(self, share: Budget, whole: Budget, target: int, next_step: int) -> None:
        super().__init__(share.seconds_left, share.work_left, whole)
        self._size, self._target, self._earned = share.left, target, next_step

    def report(self, profit: int) -> None:
        self._earned += profit

    @property
    def left(self) -> float:
        """Until it falls behind that pace, if it earns no more."""
        if self._earned >= self._target or self._size == inf:
            return super().left
        return self._size * max(0.0, max(_FIRST_LOOK, self._earned / self._target) - self.used)

    @property
    def spent(self) -> bool:
        return not self.left or super().spent


def run_baselines(search: SearchState, whole: Budget) -> None:
    """On the instance as it was given, since presolve changes how they break ties.

    The quickest goes first, since a clear lead over one that has finished excuses the rest.
    """
    best, full = search.best, search.presolved.full
    for baseline in (greedy_plus, minimal_greedy, greedy, random_grouping):
        target = best.profit * search.presolved.units
        share = search.limit.slice(_SHARE)
        budget: Budget = _WhilePromising(share, whole, target, max(full.profits, default=0))
        if best.gap <= _WIDE_GAP or best.profit > _CLEAR_LEAD * search.baseline_profit:
            if len(full.loads) > _MOST_PEOPLE_TO_GLANCE:
                return
            budget = budget.part(1, _GLANCE)
        picks = search.presolved.reduced(baseline(full, exact_oracle(full), search.seed, budget))
        best.offer(picks)
        if not budget.spent:
            known = 0 if search.baseline_profit == inf else search.baseline_profit
            search.baseline_profit = max(known, search.problem.profit(picks))
