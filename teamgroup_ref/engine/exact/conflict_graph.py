"""Solves a packing of listed teams as a maximum-weight independent set of their conflict graph.

This applies where each pair of teams either conflicts or does not, whatever else is chosen, as in
an auction. Tabu search finds good packings. Where a packing has few teams, branch and bound runs
beside it, and may prove the optimum.
"""

from collections.abc import Sequence

import numpy as np

from teamgroup_ref.budget import Budget
from teamgroup_ref.engine.incumbent import Incumbent
from teamgroup_ref.engine.kernels.arrays import packed, zeros
from teamgroup_ref.engine.kernels.cliques import Cliques, branch_on_cliques, mark_conflicts
from teamgroup_ref.engine.kernels.jit import BITS, NEVER, WORK_PER_STEP, Ints
from teamgroup_ref.engine.kernels.tabu import MOST_TOTAL_PROFIT, Tabu, tabu_search
from teamgroup_ref.engine.threads import chains_for, in_parallel
from teamgroup_ref.problem import Column, Problem

_MOST_TEAMS, _MOST_TEAMS_TO_BRANCH = 20_000, 4000  # the tables of each grow with the square
_MOST_EXACT_PROFIT = 1 << 62  # of all teams together, so that no sum overflows
# Tabu search restarts after so many moves with no gain. It alternates between the two, since the
# smaller suits unequal profits and the larger suits wide plateaus.
_PATIENCES = (100, 4000)
_FIRST_STEPS, _STEPS_PER_CALL = 20_000, 20_000_000  # between looks at the budget; they double
_WORK_PER_STEP = WORK_PER_STEP / 8


def _conflicts(problem: Problem, teams: Sequence[Column]) -> Ints:
    """Return each team's conflicts as bits, or no rows if conflicts cannot express some limit."""
    limits = np.array([most or NEVER for most in (*problem.loads, *problem.capacities)], np.int64)
    row_at, rows = packed((*team.members, len(problem.loads) + team.task) for team in teams)
    users, single = np.repeat(np.arange(len(teams)), np.diff(row_at)), limits[rows] == 1
    contested = np.bincount(rows, minlength=len(limits)) > limits
    if np.any(contested & (limits > 1)) or not np.bincount(users, single, len(teams)).all():
        return zeros(0, 0)
    order = np.argsort(rows[single])
    starts = np.flatnonzero(np.diff(rows[single][order], prepend=-1, append=-1))
    conflicts = zeros(len(teams), words := -(-len(teams) // BITS))
    mark_conflicts(starts, users[single][order], conflicts, zeros(words))
    return conflicts


class ConflictGraph:
    """The conflicts among ``teams``, which must be all the minimal teams of the problem.

    Where the method does not apply, the graph has no ``teams``, and ``search`` does nothing.
    """

    def __init__(self, problem: Problem, teams: Sequence[Column], seed: int) -> None:
        conflicts = _conflicts(problem, teams if len(teams) <= _MOST_TEAMS else [])
        # Good packings lie among the teams with the fewest conflicts, so those come first.
        degrees = np.bitwise_count(conflicts.view(np.uint64)).sum(axis=1)
        self.teams = [teams[at] for at in np.argsort(degrees, kind="stable")]
        self._profits = [problem.profits[team.task] for team in self.teams]
        self._conflicts, self._words = _conflicts(problem, self.teams), conflicts.shape[1]
        self._rng = np.random.default_rng(seed % 2**32)

    def _tabu(self) -> Tabu:
        total = max(MOST_TOTAL_PROFIT, sum(self._profits))
        profits = np.array([one * MOST_TOTAL_PROFIT // total for one in self._profits], np.int32)
        taken, best = zeros(2, self._words)
        scratch = zeros(len(profits), 2), zeros(7), self._rng.integers(1 << 62, size=1)
        return Tabu(self._conflicts, profits, profits.copy(), taken, best, *scratch)

    def _cliques(self) -> Cliques | None:
        count = len(self.teams)
        if count > _MOST_TEAMS_TO_BRANCH or sum(self._profits) >= _MOST_EXACT_PROFIT:
            return None
        return Cliques(
            conflicts=self._conflicts,
            profits=np.array(self._profits, np.int64),
            candidates=zeros(count + 1, self._words),
            order=zeros(count + 1, count),
            bounds=zeros(count + 1, count),
            left=zeros(count + 1),
            earned=zeros(count + 1),
            best=zeros(count + 1),
            status=zeros(3),
            residual=zeros(count),
            spare=zeros(3, count),
        )

    def search(self, best: Incumbent, budget: Budget, *, branching: bool = False) -> None:
        """Improve ``best`` by tabu search on each thread.

        With ``branching``, one thread runs branch and bound instead.
        """
        cliques = self._cliques() if branching else None
        chains = [self._tabu() for _ in range(max(1, chains_for(budget) - bool(cliques)))]
        calls, steps = 0, _FIRST_STEPS

        def run(job: int) -> int:
            if cliques and job == len(chains):
                cliques.status[1] = best.profit
                return branch_on_cliques(cliques, steps)
            return tabu_search(chains[job], _PATIENCES[(calls + job) % len(_PATIENCES)], steps)

        while self.teams and not budget.spent:
            calls += 1
            steps = int(min(2 * steps, _STEPS_PER_CALL, budget.work_left / _WORK_PER_STEP + 1))
            budget.charge(_WORK_PER_STEP * max(in_parallel(run, len(chains) + bool(cliques))))
            for chain in chains:
                bits = np.unpackbits(chain.best.astype("<i8").view(np.uint8), bitorder="little")
                best.offer({self.teams[at]: 1 for at in np.flatnonzero(bits)})
            if cliques:
                best.offer({self.teams[at]: 1 for at in cliques.best[1 : 1 + cliques.best[0]]})
                if cliques.status[2] > len(self.teams):
                    best.prove(int(cliques.status[1]))
