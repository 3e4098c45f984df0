"""Seeks a grouping with one more team, by local search with constraint weighting (Morris 1993).

It suits cover decompositions, where a few tasks are done many times and the LP cannot tell one team
from another. It knows nothing of networks or quotas.
"""

from collections import Counter, defaultdict
from functools import partial

import numpy as np

from teamgroup_ref.budget import Budget
from teamgroup_ref.engine.incumbent import Incumbent
from teamgroup_ref.engine.kernels.arrays import flatten
from teamgroup_ref.engine.kernels.constraint_weighting import FREE, Covers, repair_violations
from teamgroup_ref.engine.kernels.jit import WORK_PER_STEP, Ints
from teamgroup_ref.engine.threads import chains_for, in_parallel
from teamgroup_ref.problem import Column, Grouping, Problem

_MOST_ENTRIES = 4_000_000  # in a table; more admits larger instances, in more memory
_STEPS_PER_CALL = 10_000_000  # between looks at the budget, and at the other chains
_WORK_PER_STEP, _WORK_PER_ENTRY = WORK_PER_STEP / 5, WORK_PER_STEP


class CoverSearch:
    """The state of the search, which is kept between calls unless the best grouping changes."""

    def __init__(self, problem: Problem, seed: int) -> None:
        self._problem, self._rng = problem, np.random.default_rng(seed % 2**32)
        self._flat, self._start = flatten(problem), Grouping()
        self._attempts, self._calls_left = 0, 0
        self._chains: list[Covers] = []

    def _candidates(self, picks: Grouping) -> list[int]:
        """List the tasks that have holders enough to be done once more, best first."""
        problem, done, used = self._problem, Counter[int](), Counter[int]()
        for team, count in picks.items():
            done[team.task] += count
        for task, count in done.items():
            used.update(dict.fromkeys(problem.skills[task], count))
        return [
            task
            for task in sorted(problem.open_tasks, key=lambda task: -problem.profits[task])
            if done[task] < problem.most_times(task)
            and all(used[skill] < problem.supply[skill] for skill in problem.skills[task])
        ]

    def _begin(self, picks: Grouping, budget: Budget) -> bool:
        """Set up the grouping plus one empty team, or return ``False`` if that is not possible.

        The candidate tasks take turns to get the new team, and each round of turns is twice as long
        as the last.
        """
        problem, candidates = self._problem, self._candidates(picks)
        count = sum(picks.values()) + 1
        entries = count * max(len(problem.holders), len(problem.loads))
        if not candidates or entries > _MOST_ENTRIES:
            return False
        rounds, turn = divmod(self._attempts, len(candidates))
        self._calls_left = 1 << (rounds if len(candidates) > 1 else 62)
        teams = [team for team, times in picks.items() for _ in range(times)]
        self._tasks = [*(team.task for team in teams), candidates[turn]]
        slots = np.minimum(problem.loads, count)
        self._slot_at = np.cumsum(np.append(0, slots))
        self._person_of = np.repeat(np.arange(len(slots)), slots)
        self._first_teams, taken = np.full(slots.sum(), FREE), self._slot_at[:-1].copy()
        for number, team in enumerate(teams):
            self._first_teams[taken[list(team.members)]] = number
            taken[list(team.members)] += 1
        self._chains = [self._blank() for _ in range(chains_for(budget))]
        budget.charge(_WORK_PER_ENTRY * entries)
        return True

    def _blank(self) -> Covers:
        problem, teams, slots = self._problem, len(self._tasks), len(self._first_teams)
        weights, held, sums, places = np.zeros((4, teams, len(problem.holders)), np.int64)
        for team, task in enumerate(self._tasks):
            weights[team, problem.needs[task]] = 1
        return Covers(
            slot_at=self._slot_at,
            person_of=self._person_of,
            team_of=np.full(slots, FREE),
            loss=np.zeros(slots, np.int64),
            moved=np.zeros(slots, np.int64),
            weights=weights,
            held=held,
            slot_sums=sums,
            places=places,
            gains=np.zeros((teams, len(problem.loads)), np.int64),
            violations=np.zeros((weights.sum(), 2), np.int64),
            counts=np.zeros(3, np.int64),
            state=self._rng.integers(1 << 62, size=1),
        )

    def _repair(self, steps: int, chain: int) -> tuple[int, int]:
        return repair_violations(self._flat, self._chains[chain], self._first_teams, steps)

    def _picks(self, team_of: Ints) -> Grouping:
        members = defaultdict(list)
        for u, team in zip(self._person_of.tolist(), team_of.tolist(), strict=True):
            members[team].append(u)
        return dict(Counter(Column(t, tuple(members[at])) for at, t in enumerate(self._tasks)))

    def search(self, best: Incumbent, budget: Budget) -> None:
        """Add one team after another to ``best``, until the budget ends or no more can fit."""
        while not budget.spent:
            if self._start is not best.picks or not self._calls_left:
                self._attempts = (self._attempts + 1) * (self._start is best.picks)
                if not self._begin(best.picks, budget):
                    return
                self._start = best.picks
            steps = int(min(_STEPS_PER_CALL, budget.work_left / _WORK_PER_STEP + 1))
            ends = in_parallel(partial(self._repair, steps), len(self._chains))
            budget.charge(_WORK_PER_STEP * max(steps for _, steps in ends))
            self._calls_left -= 1
            for chain, (violations, _) in zip(self._chains, ends, strict=True):
                if not violations:
                    best.offer(self._picks(chain.team_of))
