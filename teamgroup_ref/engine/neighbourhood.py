"""Sets up and steers the annealing kernel."""

from collections import Counter
from collections.abc import Callable
from functools import partial, reduce

import numpy as np

from teamgroup_ref.budget import Budget
from teamgroup_ref.engine.crossover import best_of_both
from teamgroup_ref.engine.kernels.annealing import Guide, Seating, anneal
from teamgroup_ref.engine.kernels.arrays import packed
from teamgroup_ref.engine.kernels.jit import NEVER, Floats, Ints
from teamgroup_ref.engine.kernels.pricer import LANES, WORK_PER_STEP
from teamgroup_ref.engine.smoothed import SmoothLp
from teamgroup_ref.problem import Column, Picks

MOST_SEATS = 2_000_000
_SPARE_SLOTS = 600
_STEPS_A_CALL = 3_000_000
_HOTTEST, _MILDEST = 0.7, 0.06  # starting heats, in pay for one skill
_COOLING = 0.09
_WORK_A_TEAM_FOR_HOTTEST = 0.3
_CREDIT = 0.5
_MEETINGS = 25


class Neighbourhood:
    """One annealing chain in each lane, guided by the LP's present prices."""

    def __init__(self, lp: SmoothLp, budget: Budget) -> None:
        self._lp = lp
        problem = lp.problem
        most = np.array([problem.most_times(task) for task in range(len(lp.pay))], float)
        self._seats = np.concatenate([np.minimum(lp.limits[: lp.people], most.sum()), most])
        self.fits = self._seats.sum() <= MOST_SEATS
        """Loads in the millions are left to the LP, whose rounding then loses next to nothing."""
        self._slots = int(min(most.sum(), sum(problem.loads))) + _SPARE_SLOTS

        weights, margins = lp.weights(0.12), lp.margins()
        pay = lp.pay[lp.task_of]
        odds = np.exp(np.minimum(margins, 0) / (0.03 * pay)) * 0.15 + np.minimum(lp.amounts, 3)
        kept = np.flatnonzero((odds > 0.01) & (lp.over_rows(self._seats, np.minimum) > 0))
        teams = [(*lp.pool[at].members, lp.people + lp.pool[at].task) for at in kept.tolist()]
        self.fits &= bool(teams)
        users: list[list[int]] = [[] for _ in self._seats]
        for number, team in enumerate(teams):
            for row in team:
                users[row].append(number)
        allowances = (lp.pay * 1.7 - lp.prices[lp.people :] + 0.5 * lp.typical).astype(np.int64)
        allowances[np.setdiff1d(np.arange(len(allowances)), lp.tasks)] = 0
        lp.pricer.measure(weights, {task: int(allowances[task]) for task in lp.tasks}, budget)
        self._width = max(map(len, teams), default=0) + 8
        self._guide = Guide(
            lp.pay,
            lp.prices.copy(),
            weights,
            allowances,
            *packed(teams),
            np.cumsum(odds[kept]),
            *packed(users),
        )

    def _seating(self, picks: Picks) -> Seating:
        people = self._lp.people
        teams = [(*c.members, people + c.task) for c, count in picks.items() for _ in range(count)]
        slots = np.zeros((self._slots, max(self._width, *(len(t) + 1 for t in teams), 0)), np.int64)
        seat_at = np.cumsum([0, *self._seats]).astype(np.int64)
        seats, taken = np.zeros(seat_at[-1], np.int64), np.zeros(len(self._seats), np.int64)
        for slot, team in enumerate(teams):
            rows = list(team)
            slots[slot, : len(rows) + 1] = len(rows), *rows
            seats[seat_at[rows] + taken[rows]] = slot
            taken[rows] += 1
        spare = np.zeros(self._slots + 1, np.int64)
        spare[0] = self._slots - len(teams)
        spare[1 : spare[0] + 1] = np.arange(len(teams), self._slots)[::-1]
        weights = np.where(taken[:people] < self._seats[:people], self._guide.weights, NEVER)
        return Seating(slots, spare, seat_at, seats, taken, weights)

    def _picks(self, slots: Ints) -> Picks:
        teams = (row[1 : row[0] + 1] for row in slots[slots[:, 0] > 0].tolist())
        return dict(Counter(Column(t[-1] - self._lp.people, tuple(sorted(t[:-1]))) for t in teams))

    def search(
        self, start: Picks, seed: int, budget: Budget, offer: Callable[[Picks], object]
    ) -> None:
        """Cool down over the whole of ``budget``. Now and then the chains pool their gains."""
        if budget.spent:  # setting up may have overdrawn it
            return
        states = [np.array([hash((seed, lane))], np.int64) for lane in range(LANES)]
        # A hot start melts the grouping, which pays only if there is time to cool down slowly.
        effort = min(budget.seconds_left, budget.work_left) / max(1, sum(start.values()))
        first_heat = max(_MILDEST, _HOTTEST * min(1, effort / _WORK_A_TEAM_FOR_HOTTEST) ** 1.5)
        while not budget.spent:
            chains = [self._seating(start) for _ in range(LANES)]
            bests = [chain.slots.copy() for chain in chains]
            scores = [np.zeros(2) for _ in chains]
            until = budget.used + 1 / _MEETINGS
            while budget.used < until and not budget.spent:
                heat = self._lp.typical * first_heat * _COOLING**budget.used
                self._lp.pricer.in_lanes(partial(self._anneal, chains, bests, scores, states, heat))
                budget.charge(WORK_PER_STEP * _STEPS_A_CALL)
            merge = partial(best_of_both, self._lp.problem)
            offer(reduce(merge, map(self._picks, bests)))
            start = reduce(merge, (self._picks(chain.slots) for chain in chains))
            offer(start)

    def _anneal(
        self,
        chains: list[Seating],
        bests: list[Ints],
        scores: list[Floats],
        states: list[Ints],
        heat: float,
        lane: int,
    ) -> None:
        pricer = self._lp.pricer
        search = pricer.market, pricer.distances, pricer.scratches[lane], self._guide
        anneal(
            *search,
            chains[lane],
            bests[lane],
            scores[lane],
            states[lane],
            _STEPS_A_CALL,
            heat,
            _CREDIT,
        )
