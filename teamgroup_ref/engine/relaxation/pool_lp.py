"""The LP over a pool of teams, solved by a first-order method that suits pools of any size."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import count

import numpy as np

from teamgroup_ref.budget import Budget
from teamgroup_ref.engine.kernels.arrays import packed
from teamgroup_ref.engine.kernels.augmented_lagrangian import Lp, ascend
from teamgroup_ref.engine.kernels.jit import WORK_PER_STEP, Floats, Ints
from teamgroup_ref.paper.lp.certificate import Grid, certify
from teamgroup_ref.problem import Column, Grouping, PartialGrouping, Problem

# A step size says how far a price moves, in price units, when its row has one team too many. Longer
# first steps get near the right prices sooner, and overshoot more. Shorter last steps, and a slower
# decay from round to round, end nearer to the optimum and take more rounds.
_FIRST_STEP_SIZE, _LAST_STEP_SIZE, _STEP_DECAY = 0.25, 0.02, 0.93
MOST_ROUNDS = 240  # after so many, the simplex method or a dive takes over
# The multipliers are updated this often in a round, each time after so many sweeps over the pool.
# More of either gives steadier prices, and leaves less time for pricing.
UPDATES, _SWEEPS = 60, 6
ENTRIES_PER_STEP, _STEPS_TO_PREPARE = 4, 2  # to count the work for each entry of the pool
_SCALES = 32  # a bound is tried with the prices scaled by each multiple of one over this
_TINY = 1e-9
_OWN_PRICE = 0.3  # how much a step grows with the row's own price, since profits have heavy tails
# An unused team is skipped if its reduced profit is more than this many steps below 0. A lower
# value is quicker, and may miss a team that the LP needs.
_STEPS_IN_PLAY = 2.0
# A row's step is divided by this power of its limit, and by a higher power if the limit is large.
# With lower powers, the rows with large limits swamp the rest.
_WIDE_ROW, _DAMPING, _WIDE_DAMPING = 1000, 0.5, 0.9
# A dive counts an amount this near to a whole number as whole, and fixes this share of the
# fractional teams at once. A smaller share earns more, in more steps.
_NEARLY_WHOLE, _SHARE_TO_FIX = 0.05, 0.1
# It then solves the LP again with this step size and so many updates. Shorter steps and more
# updates choose better, slowly.
DIVE_STEP_SIZE, _DIVE_UPDATES = 0.05, 30


def step_size_after(rounds: float) -> float:
    """Return the step size that the LP uses after so many rounds."""
    return max(_LAST_STEP_SIZE, float(_FIRST_STEP_SIZE * _STEP_DECAY**rounds))


def padded(values: Floats, length: int) -> Floats:
    """Return a copy of the values, with zeros added up to the length."""
    return np.append(values, np.zeros(length - len(values)))


def totals(primal: Floats, row_at: Ints, rows: Ints, count: int) -> Floats:
    """Return, for each of ``count`` rows, the sum of the amounts of the teams that use it."""
    return np.bincount(rows, np.repeat(primal, np.diff(row_at)), count).astype(float)


class PoolLp:
    """The LP's columns, its amounts (``primal``) and its prices.

    Its rows are the people, and then the tasks. Profits and prices are in the ticks of ``grid``.
    """

    def __init__(self, problem: Problem, seed: int) -> None:
        self.problem, self.grid = problem, Grid.of(problem)
        self.rng = np.random.default_rng(seed % 2**32)
        self.people = len(problem.loads)
        self.profits = np.zeros(len(problem.profits))
        self.profits[problem.open_tasks] = [self.grid.profits[task] for task in problem.open_tasks]
        self.most = np.zeros(len(self.profits))
        self.most[problem.open_tasks] = [problem.most_times(task) for task in problem.open_tasks]
        self.limits = self.row_limits(PartialGrouping(problem))
        self.pool: list[Column] = []
        self._places: dict[Column, int] = {}
        self.row_at, self.rows = packed([])
        self.primal, self.task_of = np.zeros(0), np.zeros(0, np.int64)
        self.multipliers, self.prices = np.zeros(len(self.limits)), np.zeros(len(self.limits))
        self.price_unit = float(
            np.median([self.profits[t] / len(problem.needs[t]) for t in problem.open_tasks])
        )
        """A typical task's profit for each member, which sets the scale of every step."""
        self.base_price = 0.0
        """What everyone costs on top of their price."""
        self.work_per_round = 0.0
        """The work that the last round of column generation took."""
        self._damping = np.where(self.limits > _WIDE_ROW, _WIDE_DAMPING, _DAMPING)
        self.certificate = certify(problem, self.grid, [0] * self.people, {})

    def row_limits(self, so_far: PartialGrouping) -> Floats:
        """Return what ``so_far`` leaves of each row. An unlimited task's row never binds."""
        wide = sum(self.problem.loads) + 1
        return np.array(
            [*so_far.loads, *(wide if c is None else min(c, wide) for c in so_far.capacities)],
            float,
        )

    def add(self, teams: Iterable[Column]) -> None:
        """Add those of the teams that are new to the pool, with an amount of 0."""
        new = [team for team in dict.fromkeys(teams) if team not in self._places]
        self._places.update(zip(new, count(len(self.pool))))
        self.pool += new
        starts, rows = packed((*team.members, self.people + team.task) for team in new)
        self.row_at = np.concatenate([self.row_at, starts[1:] + self.row_at[-1]])
        self.rows = np.concatenate([self.rows, rows])
        self.primal = np.concatenate([self.primal, np.zeros(len(new))])
        self.task_of = np.concatenate([self.task_of, np.array([t.task for t in new], np.int64)])

    def primal_of(self, picks: Grouping) -> Floats:
        """Add a grouping's teams to the pool, and return the grouping as amounts."""
        self.add(picks)
        primal = np.zeros(len(self.pool))
        primal[[self._places[team] for team in picks]] = list(picks.values())
        return primal

    def entries(self, teams: Ints) -> tuple[Ints, Ints]:
        """Lay out a copy of these teams: where each starts, and its places in ``rows``.

        A kernel reads such a copy straight through, which is several times quicker.
        """
        sizes = np.diff(self.row_at)[teams]
        row_at = np.append(0, np.cumsum(sizes))
        return row_at, np.repeat(self.row_at[teams] - row_at[:-1], sizes) + np.arange(row_at[-1])

    @contextmanager
    def restored_afterwards(self) -> Iterator[None]:
        """Restore the limits, amounts and prices after a block, but keep its new teams."""
        limits, primal = self.limits, self.primal.copy()
        multipliers, prices = self.multipliers.copy(), self.prices.copy()
        yield
        self.limits, self.multipliers, self.prices = limits, multipliers, prices
        self.primal = padded(primal, len(self.pool))

    def over_rows(self, values: Floats, combine: np.ufunc = np.add) -> Floats:
        """Return, for each team, the sum or another combination of its rows' values."""
        return combine.reduceat(values[self.rows], self.row_at[:-1]) if self.pool else np.zeros(0)

    def usage(self) -> Floats:
        """Return how much of each row the present amounts use."""
        return totals(self.primal, self.row_at, self.rows, len(self.limits))

    def _net_profits(self) -> Floats:
        extra: Floats = self.base_price * (np.diff(self.row_at) - 1.0)
        return self.profits[self.task_of] - extra

    def reduced_profits(self) -> Floats:
        """Return each team's profit less its rows' prices, which is at most 0 at the optimum."""
        return self._net_profits() - self.over_rows(self.prices)

    def fitted(self) -> Floats:
        """Return the amounts, scaled down so that they keep to every limit."""
        shares = np.minimum(1, self.limits / np.maximum(self.usage(), _TINY))
        return self.primal * self.over_rows(shares, np.minimum)

    def value(self) -> float:
        """Return the profit of the fitted amounts, which is at most the LP's optimum."""
        return float(self.profits[self.task_of] @ self.fitted())

    @property
    def gap(self) -> float:
        """The share of the proven bound by which ``value`` falls short of it."""
        bound = float(self.certificate.value * self.grid.ticks)
        return 1 - self.value() / bound if bound else 0.0

    def penalties(self, step_size: float, prices: Floats) -> Floats:
        """Return how far each row's price moves when the row has one team too many."""
        scale = (1 - _OWN_PRICE) * self.price_unit + _OWN_PRICE * prices
        damped: Floats = np.maximum(self.limits, 1) ** self._damping
        return step_size * scale / damped

    def optimise(self, step_size: float, updates: int, budget: Budget) -> None:
        """Move the amounts and the prices towards the optimum over the pool."""
        alive = self.over_rows(self.limits, np.minimum) > 0
        self.primal[~alive] = 0
        likely = self.reduced_profits() > -_STEPS_IN_PLAY * step_size * self.price_unit
        columns = self.rng.permutation(np.flatnonzero(alive & (likely | (self.primal > 0))))
        (row_at, entries), primal = self.entries(columns), self.primal[columns]
        teams = row_at, self.rows[entries], self._net_profits()[columns], primal, columns.copy()
        excess, penalties = self.usage() - self.limits, self.penalties(step_size, self.prices)
        steps = ascend(
            Lp(*teams, excess, penalties, self.multipliers, self.prices), updates, _SWEEPS
        )
        self.primal[columns] = primal
        budget.charge(
            WORK_PER_STEP * (steps / ENTRIES_PER_STEP + _STEPS_TO_PREPARE * len(self.rows))
        )

    def integer_prices(self) -> tuple[Ints, Ints]:
        """Return the prices rounded up, and the cost of each task's cheapest known team.

        A task's cost is capped at its profit.
        """
        top = self.profits.max()
        prices = np.ceil(np.minimum(self.prices[: self.people] + self.base_price, top)).astype(
            np.int64
        )
        prices[self.limits[: self.people] == 0] = top
        cheapest = self.profits.astype(np.int64)
        of_rows = np.append(prices, np.zeros(len(self.profits), int))
        if self.pool:
            np.minimum.at(
                cheapest, self.task_of, np.add.reduceat(of_rows[self.rows], self.row_at[:-1])
            )
        return prices, cheapest

    def certify(self, prices: Ints, lower_bounds: dict[int, int]) -> None:
        """Keep the bound from these prices and the tasks' lower bounds, if it is better.

        Far from the optimum, lower prices prove a better bound, so a scaled copy is tried too.
        """
        least, numerators = np.zeros(len(self.profits)), np.arange(_SCALES, 0, -1)
        least[list(lower_bounds)] = list(lower_bounds.values())
        load_cost = self.limits[: self.people] @ prices
        guesses = [
            share * load_cost + self.most @ np.maximum(0, self.profits - share * least)
            for share in numerators / _SCALES
        ]
        for numerator in {_SCALES, int(numerators[np.argmin(guesses)])}:
            scaled = {
                task: lower_bound * numerator // _SCALES
                for task, lower_bound in lower_bounds.items()
            }
            proven = certify(
                self.problem, self.grid, (-(-prices * numerator // _SCALES)).tolist(), scaled
            )
            self.certificate = min(self.certificate, proven, key=lambda one: one.value)

    def solve_complete_pool(self, budget: Budget, gap: float) -> None:
        """Optimise until within ``gap`` of the bound. The pool must hold every minimal team."""
        for number in range(MOST_ROUNDS):
            self.optimise(step_size_after(number), UPDATES, budget)
            prices, cheapest = self.integer_prices()
            self.certify(prices, dict(enumerate(cheapest.tolist())))
            if budget.spent or self.gap <= gap:
                return

    def price_heuristically(
        self, step_size: float, budget: Budget, *, new_distances: bool = True
    ) -> None:
        """Add teams that look good at the present prices. A complete pool has none to add."""

    def dive(self, budget: Budget) -> Grouping:
        """Find a grouping: fix the teams that the LP is surest of, solve again, and repeat."""
        with self.restored_afterwards():
            return self._dive(budget)

    def _dive(self, budget: Budget) -> Grouping:
        so_far, noise, share = PartialGrouping(self.problem), _NEARLY_WHOLE, _SHARE_TO_FIX
        while not budget.spent and self.primal.max(initial=0) > noise:
            order, used = np.argsort(-self.primal, kind="stable"), budget.used
            to_fix = max(1.0, share * np.minimum(self.primal, 1).sum())
            for at in order[self.primal[order] > noise].tolist():
                team, amount = self.pool[at], self.primal[at]
                if amount < 1 - noise and to_fix <= 0:
                    break
                count = min(so_far.room(team), max(1, int(amount + noise)))
                so_far.take(team, count)
                to_fix -= count > 0 and amount < 1 - noise
                self.primal[at] = max(0.0, amount - count) if count else 0.0
            self.limits = self.row_limits(so_far)
            self.optimise(DIVE_STEP_SIZE, _DIVE_UPDATES, budget)
            self.price_heuristically(DIVE_STEP_SIZE, budget)
            self.optimise(DIVE_STEP_SIZE, _DIVE_UPDATES, budget)
            # Larger steps, if these would not get to the end.
            share = max(_SHARE_TO_FIX, budget.over_what_is_left(budget.used - used))
        return self.rounded(so_far)

    def rounded(self, so_far: PartialGrouping) -> Grouping:
        """Extend ``so_far`` from the pool, the most used teams first, and return its grouping."""
        order = np.lexsort((-self.reduced_profits(), -self.primal))
        used = np.count_nonzero(self.primal)
        for part in (order[:used], order[used:]):
            fits = self.over_rows(self.row_limits(so_far), np.minimum) > 0
            for at in part[fits[part]].tolist():
                team = self.pool[at]
                so_far.take(team, min(so_far.room(team), max(1, round(self.primal[at]))))
        return so_far.picks
