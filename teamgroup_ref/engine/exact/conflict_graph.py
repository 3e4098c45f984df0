"""Listed teams of which any two either conflict or do not: a heaviest independent set.

Where a grouping has few teams, as in an auction, branch and bound runs beside the tabu search.
"""

from collections.abc import Sequence

import numpy as np

from teamgroup_ref.budget import Budget
from teamgroup_ref.engine.incumbent import Incumbent
from teamgroup_ref.engine.kernels.arrays import packed
from teamgroup_ref.engine.kernels.cliques import Cliques, branch_on_cliques, mark_conflicts
from teamgroup_ref.engine.kernels.jit import BITS, NEVER, WORK_PER_STEP, Ints
from teamgroup_ref.engine.kernels.tabu import MOST_PAY, Tabu, push_teams
from teamgroup_ref.engine.threads import chains_for, spread
from teamgroup_ref.problem import Column, Picks, Problem

_MOST_TEAMS, _MOST_TEAMS_TO_BRANCH = 20_000, 4000  # the tables of each grow with the square
_MOST_EXACT_PAY = 1 << 62  # of all teams together, so that no sum overflows
_PATIENCES = (100, 4000)  # in turn; the shorter suits unequal pay, and the longer wide plateaus
_FIRST_STEPS, _STEPS_A_CALL = 20_000, 20_000_000  # between looks at the budget; they double
_WORK_A_STEP = WORK_PER_STEP / 8


def _conflicts(problem: Problem, teams: Sequence[Column]) -> Ints:
    """For each team, as bits; or none, if some limit binds that pairs of teams cannot express."""
    limits = np.array([most or NEVER for most in (*problem.loads, *problem.capacities)], np.int64)
    row_at, rows = packed((*team.members, len(problem.loads) + team.task) for team in teams)
    users, single = np.repeat(np.arange(len(teams)), np.diff(row_at)), limits[rows] == 1
    crowded = np.bincount(rows, minlength=len(limits)) > limits
    if np.any(crowded & (limits > 1)) or not np.bincount(users, single, len(teams)).all():
        return _zeros(0, 0)
    order = np.argsort(rows[single])
    starts = np.flatnonzero(np.diff(rows[single][order], prepend=-1, append=-1))
    conflicts = _zeros(len(teams), words := -(-len(teams) // BITS))
    mark_conflicts(starts, users[single][order], conflicts, _zeros(words))
    return conflicts


def _zeros(*shape: int) -> Ints:
    return np.zeros(shape, np.int64)


class ConflictGraph:
    """The ``teams`` must be all the minimal ones. False where it does not apply."""

    def __init__(self, problem: Problem, teams: Sequence[Column], seed: int) -> None:
        conflicts = _conflicts(problem, teams if len(teams) <= _MOST_TEAMS else [])
        # Good groupings lie among the teams that block the fewest.
        blocked = np.bitwise_count(conflicts.view(np.uint64)).sum(axis=1)
        self._teams = [teams[at] for at in np.argsort(blocked, kind="stable")]
        self._pay = [problem.profits[team.task] for team in self._teams]
        self._conflicts, self._words = _conflicts(problem, self._teams), conflicts.shape[1]
        self._rng = np.random.default_rng(seed % 2**32)

    def __bool__(self) -> bool:
        return bool(self._teams)

    def _tabu(self) -> Tabu:
        total = max(MOST_PAY, sum(self._pay))
        pay = np.array([one * MOST_PAY // total for one in self._pay], np.int32)
        taken, best = _zeros(2, self._words)
        state = self._rng.integers(1 << 62, size=1)
        return Tabu(
            self._conflicts, pay, pay.copy(), taken, best, _zeros(len(pay), 2), _zeros(7), state
        )

    def _cliques(self) -> Cliques | None:
        count = len(self._teams)
        if count > _MOST_TEAMS_TO_BRANCH or sum(self._pay) >= _MOST_EXACT_PAY:
            return None
        return Cliques(
            conflicts=self._conflicts,
            pay=np.array(self._pay, np.int64),
            candidates=_zeros(count + 1, self._words),
            order=_zeros(count + 1, count),
            bounds=_zeros(count + 1, count),
            left=_zeros(count + 1),
            earned=_zeros(count + 1),
            best=_zeros(count + 1),
            status=_zeros(3),
            unpaid=_zeros(count),
            spare=_zeros(3, count),
        )

    def _picks(self, numbers: Ints) -> Picks:
        return {self._teams[at]: 1 for at in numbers.tolist()}

    def search(self, best: Incumbent, budget: Budget, *, branching: bool) -> None:
        cliques, lanes = self._cliques() if branching else None, chains_for(budget)
        chains = [self._tabu() for _ in range(max(1, lanes - (cliques is not None)))]
        calls, steps = 0, _FIRST_STEPS

        def run(lane: int) -> int:
            if cliques is not None and lane == len(chains):
                return branch_on_cliques(cliques, steps)
            return push_teams(chains[lane], _PATIENCES[(calls + lane) % len(_PATIENCES)], steps)

        while not budget.spent:
            calls += 1
            steps = int(min(2 * steps, _STEPS_A_CALL, budget.work_left / _WORK_A_STEP + 1))
            if cliques is not None:
                cliques.status[1] = best.profit
            budget.charge(_WORK_A_STEP * max(spread(run, len(chains) + (cliques is not None))))
            for chain in chains:
                bits = np.unpackbits(chain.best.astype("<i8").view(np.uint8), bitorder="little")
                best.offer(self._picks(np.flatnonzero(bits)))
            if cliques is not None:
                best.offer(self._picks(cliques.best[1 : 1 + cliques.best[0]]))
                if cliques.status[2] > len(self._teams):
                    best.prove(int(cliques.status[1]))
