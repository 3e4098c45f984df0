"""Simulated annealing (Kirkpatrick, Gelatt and Vecchi 1983) over teams that are all listed.

The coolings get ever longer, and a MIP recombines their results.
"""

from functools import partial, reduce
from itertools import pairwise

import numpy as np

from teamgroup_ref.budget import Budget
from teamgroup_ref.engine.heuristics.crossover import best_of_both
from teamgroup_ref.engine.heuristics.pool_mip import pool_mip
from teamgroup_ref.engine.incumbent import Incumbent
from teamgroup_ref.engine.kernels.arrays import MOST_SEATS
from teamgroup_ref.engine.kernels.jit import WORK_PER_STEP
from teamgroup_ref.engine.kernels.simulated_annealing import ListedTeams, Packed, pack
from teamgroup_ref.engine.relaxation.pool_lp import PoolLp, totals
from teamgroup_ref.engine.settings import PACKING
from teamgroup_ref.engine.threads import chains_for, spread
from teamgroup_ref.problem import Picks

_LAST_SWEEPS = 5  # with no heat, to take whatever still fits
_DRAWS = 1 << 12
_WORK_A_ROW, _WORK_A_COOLING = WORK_PER_STEP / 3, 0.001
_TINY = 1e-9
_FIRST_SWEEPS = 500  # of the shortest cooling; more gives a first result later
_SAFETY = 0.8  # of the budget left, that the last coolings aim to use; more risks a cut
# Coolings that are recombined, and results kept for later. More make a harder MIP.
_PARENTS, _CHILDREN = 4, 8
_RECOMBINING = 0.25  # the most for each of two MIPs, as a share of the coolings' time
_STEPS_A_CALL = 3_000_000  # between looks at the clock


class Packer:
    """A later search goes on with longer coolings than the one before."""

    def __init__(self, lp: PoolLp) -> None:
        self._lp, self._sweeps = lp, float(_FIRST_SWEEPS)
        self._children: list[Picks] = []
        room = lp.over_rows(lp.limits, np.minimum)
        wanted = totals(room, lp.row_at, lp.rows, len(lp.limits))
        demand = (wanted - lp.limits)[lp.rows]
        team_of = np.repeat(np.arange(len(lp.pool)), np.diff(lp.row_at))
        # A team keeps its tightest row and the contested ones. The most contested come first,
        # since one of them is likeliest to rule a move out.
        kept = demand > 0
        kept[np.lexsort((-demand, lp.limits[lp.rows], team_of))[lp.row_at[:-1]]] = True
        entries = lp.rows[kept][np.lexsort((-demand[kept], team_of[kept]))]
        row_at = np.append(0, np.cumsum(np.bincount(team_of[kept])))
        seats = np.where(np.bincount(entries, minlength=len(wanted)) > 0, lp.limits, 0)
        self.fits = bool(lp.pool) and seats.sum() <= MOST_SEATS
        seat_at = np.cumsum([0, *seats]).astype(np.int64)
        self._teams = ListedTeams(row_at, entries, lp.pay[lp.task_of], seat_at)

    def cool(self, seeds: list[int], sweeps: int, budget: Budget, chain: int) -> tuple[Picks, int]:
        teams, rng, steps = self._teams, np.random.default_rng(seeds[chain]), 0
        counts, best, leaving, marks = np.zeros((4, len(teams.pay)), np.int64)
        seats, state = np.zeros(teams.seat_at[-1], np.int64), np.array([seeds[chain]], np.int64)
        chosen = Packed(
            seats, np.diff(teams.seat_at), counts, best, leaving, marks, np.zeros(2), state
        )
        calls = 1 + sweeps * len(teams.pay) // _STEPS_A_CALL
        heats = float(np.median(teams.pay)) * np.geomspace(
            PACKING.hottest, PACKING.coldest, calls + 1
        )
        noise = rng.exponential(size=_DRAWS)
        for hot, cold in pairwise(heats):
            if budget.spent or _WORK_A_ROW * steps > budget.work_left:
                break
            steps += pack(teams, chosen, 1 + sweeps // calls, hot, cold, noise)
        steps += pack(teams, chosen, _LAST_SWEEPS, 1.0, 1.0, noise)
        return {self._lp.pool[at]: int(best[at]) for at in np.flatnonzero(best).tolist()}, steps

    def _generation(self, budget: Budget) -> list[Picks]:
        chains, found = chains_for(budget), list[Picks]()
        while len(found) < _PARENTS and not budget.spent:
            seeds = self._lp.rng.integers(1 << 62, size=chains).tolist()
            cooled = spread(partial(self.cool, seeds, int(self._sweeps), budget), chains)
            budget.charge(_WORK_A_ROW * max(steps for _, steps in cooled) + _WORK_A_COOLING)
            found += (picks for picks, _ in cooled)
        return found

    def _recombined(self, parents: list[Picks], budget: Budget) -> Picks:
        """The best grouping of the teams that any of them has."""
        problem = self._lp.problem
        start = reduce(partial(best_of_both, problem), sorted(parents, key=problem.profit)[::-1])
        return pool_mip(problem, [team for one in parents for team in one], start, budget)

    def search(self, best: Incumbent, budget: Budget) -> None:
        while not budget.spent:
            used = budget.used
            parents = self._generation(budget)
            for picks in parents:
                best.offer(picks)
            share = (budget.used - used) * _RECOMBINING
            rivals = [
                self._children[at] for at in self._lp.rng.permutation(len(self._children))[:2]
            ]
            child = self._recombined(parents + rivals[:1], budget.slice(share))
            best.offer(self._recombined([best.picks, child, *rivals[1:]], budget.slice(share)))
            self._children = [*self._children[1 - _CHILDREN :], child]
            # A cooling that is cut short is of little use, so the last ones are made to fit.
            fitting = _SAFETY * (1 - budget.used) / max(budget.used - used, _TINY)
            self._sweeps = max(_FIRST_SWEEPS, self._sweeps * min(PACKING.growth, fitting))
