"""The LP over a pool of teams, by a first-order method that suits pools of any size."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import count

import numpy as np

from teamgroup_ref.budget import Budget
from teamgroup_ref.engine.kernels.arrays import MOST_SEATS, packed
from teamgroup_ref.engine.kernels.augmented_lagrangian import ascend
from teamgroup_ref.engine.kernels.jit import WORK_PER_STEP, Floats, Ints
from teamgroup_ref.engine.settings import LAGRANGIAN
from teamgroup_ref.paper.lp.certificate import Grid, certify
from teamgroup_ref.problem import Column, Picks, Problem, Stock

ENTRIES_A_STEP, _STEPS_TO_PREPARE = 4, 2  # for each entry of the pool
_SCALES = 32
_TINY = 1e-9
_OWN_PRICE = 0.3  # how far a step scales with the row's own price; profits have heavy tails
_STEPS_IN_PLAY = 2.0  # idle teams further than this from paying are skipped; fewer may miss one
# A step shrinks by this power of its row's limit, and by more for a wide row. Less lets a large
# limit swamp the rest.
_WIDE_ROW, _DAMPING, _WIDE_DAMPING = 1000, 0.5, 0.9


def padded(values: Floats, length: int) -> Floats:
    """A copy, with zeros added."""
    return np.append(values, np.zeros(length - len(values)))


def totals(primal: Floats, row_at: Ints, rows: Ints, count: int) -> Floats:
    """For each of so many rows, the sum of the primal values of the teams that are in it."""
    return np.bincount(rows, np.repeat(primal, np.diff(row_at)), count).astype(float)


class PoolLp:
    """Rows are the people, then the tasks; all primal values of money are in ticks."""

    def __init__(self, problem: Problem, seed: int) -> None:
        self.problem, self.grid = problem, Grid.of(problem)
        self.rng = np.random.default_rng(seed % 2**32)
        self.people = len(problem.loads)
        self.pay = np.zeros(len(problem.profits))
        self.pay[problem.open_tasks] = [self.grid.profits[task] for task in problem.open_tasks]
        self.most = np.zeros(len(self.pay))
        self.most[problem.open_tasks] = [problem.most_times(task) for task in problem.open_tasks]
        self.limits = self.row_limits(Stock(problem))
        self.pool: list[Column] = []
        self._places: dict[Column, int] = {}
        self.row_at, self.rows = packed([])
        self.primal, self.task_of = np.zeros(0), np.zeros(0, np.int64)
        self.multipliers, self.prices = np.zeros(len(self.limits)), np.zeros(len(self.limits))
        self.fee = float(
            np.median([self.pay[t] / len(problem.needs[t]) for t in problem.open_tasks])
        )
        """What a typical task pays for one member, which sets the scale of every step."""
        self.wage = 0.0
        """What everyone costs on top of their price."""
        self._damping = np.where(self.limits > _WIDE_ROW, _WIDE_DAMPING, _DAMPING)
        self.certificate = certify(problem, self.grid, [0] * self.people, {})

    def row_limits(self, stock: Stock) -> Floats:
        """An unlimited task's row is too wide ever to have a price."""
        wide = sum(self.problem.loads) + 1
        return np.array(
            [*stock.loads, *(wide if c is None else min(c, wide) for c in stock.capacities)], float
        )

    def seats(self) -> Floats:
        """The most teams that each row can be in."""
        return np.concatenate([np.minimum(self.limits[: self.people], self.most.sum()), self.most])

    @property
    def can_be_searched(self) -> bool:
        """A team at a time."""
        return bool(self.primal.any() and self.seats().sum() <= MOST_SEATS)

    def add(self, teams: Iterable[Column]) -> None:
        new = [team for team in dict.fromkeys(teams) if team not in self._places]
        self._places.update(zip(new, count(len(self.pool))))
        self.pool += new
        starts, rows = packed((*team.members, self.people + team.task) for team in new)
        self.row_at = np.concatenate([self.row_at, starts[1:] + self.row_at[-1]])
        self.rows = np.concatenate([self.rows, rows])
        self.primal = np.concatenate([self.primal, np.zeros(len(new))])
        self.task_of = np.concatenate([self.task_of, np.array([t.task for t in new], np.int64)])

    def primal_of(self, picks: Picks) -> Floats:
        """Their teams join the pool."""
        self.add(picks)
        primal = np.zeros(len(self.pool))
        primal[[self._places[team] for team in picks]] = list(picks.values())
        return primal

    def entries(self, teams: Ints) -> tuple[Ints, Ints]:
        """For a copy of these teams in this order: where each starts, and its places in ``rows``.

        Such a copy is read straight through, which is several times quicker.
        """
        sizes = np.diff(self.row_at)[teams]
        row_at = np.append(0, np.cumsum(sizes))
        return row_at, np.repeat(self.row_at[teams] - row_at[:-1], sizes) + np.arange(row_at[-1])

    @contextmanager
    def excursion(self) -> Iterator[None]:
        """Afterwards the LP is where it was, but for the teams that were found."""
        limits, primal = self.limits, self.primal.copy()
        multipliers, prices = self.multipliers.copy(), self.prices.copy()
        yield
        self.limits, self.multipliers, self.prices = limits, multipliers, prices
        self.primal = padded(primal, len(self.pool))

    def over_rows(self, values: Floats, combine: np.ufunc = np.add) -> Floats:
        """For each team, the sum (or other combination) of its rows' values."""
        return combine.reduceat(values[self.rows], self.row_at[:-1]) if self.pool else np.zeros(0)

    def usage(self) -> Floats:
        return totals(self.primal, self.row_at, self.rows, len(self.limits))

    def _net_pay(self) -> Floats:
        wages: Floats = self.wage * (np.diff(self.row_at) - 1.0)
        return self.pay[self.task_of] - wages

    def reduced_profits(self) -> Floats:
        """Reduced profits: at most 0 at the optimum."""
        return self._net_pay() - self.over_rows(self.prices)

    def fitted(self) -> Floats:
        """The primal values, shrunk to fit."""
        shares = np.minimum(1, self.limits / np.maximum(self.usage(), _TINY))
        return self.primal * self.over_rows(shares, np.minimum)

    def value(self) -> float:
        return float(self.pay[self.task_of] @ self.fitted())

    @property
    def gap(self) -> float:
        """From the pool's LP to the bound."""
        bound = float(self.certificate.value * self.grid.ticks)
        return 1 - self.value() / bound if bound else 0.0

    def scale(self, prices: Floats) -> Floats:
        """What a step of 1 moves each price by."""
        return (1 - _OWN_PRICE) * self.fee + _OWN_PRICE * prices

    def penalties(self, step_size: float, prices: Floats) -> Floats:
        damped: Floats = np.maximum(self.limits, 1) ** self._damping
        return step_size * self.scale(prices) / damped

    def settle(self, step_size: float, moves: int, budget: Budget) -> None:
        """Move primal values and prices towards the optimum over the pool."""
        alive = self.over_rows(self.limits, np.minimum) > 0
        self.primal[~alive] = 0
        likely = self.reduced_profits() > -_STEPS_IN_PLAY * step_size * self.fee
        columns = self.rng.permutation(np.flatnonzero(alive & (likely | (self.primal > 0))))
        (row_at, entries), primal = self.entries(columns), self.primal[columns]
        steps = ascend(
            row_at,
            self.rows[entries],
            self._net_pay()[columns],
            primal,
            np.arange(len(columns)),
            np.empty_like(columns),
            self.usage() - self.limits,
            self.penalties(step_size, self.prices),
            self.multipliers,
            self.prices,
            moves,
            LAGRANGIAN.sweeps,
        )
        self.primal[columns] = primal
        budget.charge(WORK_PER_STEP * (steps / ENTRIES_A_STEP + _STEPS_TO_PREPARE * len(self.rows)))

    def whole_prices(self) -> tuple[Ints, Ints]:
        """The people's, and at them the cost of each task's cheapest team, or else its pay."""
        top = self.pay.max()
        prices = np.ceil(np.minimum(self.prices[: self.people] + self.wage, top)).astype(np.int64)
        prices[self.limits[: self.people] == 0] = top
        cheapest, of_rows = (
            self.pay.astype(np.int64),
            np.append(prices, np.zeros(len(self.pay), int)),
        )
        if self.pool:
            np.minimum.at(
                cheapest, self.task_of, np.add.reduceat(of_rows[self.rows], self.row_at[:-1])
            )
        return prices, cheapest

    def certify(self, prices: Ints, lower_bounds: dict[int, int]) -> None:
        """Lower bounds scale with the prices, and far from the optimum lower prices do better."""
        least, scales = np.zeros(len(self.pay)), np.arange(_SCALES, 0, -1)
        least[list(lower_bounds)] = list(lower_bounds.values())
        rent = self.limits[: self.people] @ prices
        guesses = [
            share * rent + self.most @ np.maximum(0, self.pay - share * least)
            for share in scales / _SCALES
        ]
        for scale in {_SCALES, int(scales[np.argmin(guesses)])}:
            scaled = {
                task: lower_bound * scale // _SCALES for task, lower_bound in lower_bounds.items()
            }
            proven = certify(
                self.problem, self.grid, (-(-prices * scale // _SCALES)).tolist(), scaled
            )
            self.certificate = min(self.certificate, proven, key=lambda one: one.value)

    def refine(self, budget: Budget, gap: float) -> None:
        """For a pool that holds every minimal team, so that its own prices give a bound."""
        for number in range(LAGRANGIAN.most_rounds):
            step_size = LAGRANGIAN.first_step_size * LAGRANGIAN.step_decay**number
            self.settle(max(step_size, LAGRANGIAN.last_step_size), LAGRANGIAN.moves, budget)
            prices, cheapest = self.whole_prices()
            self.certify(prices, dict(enumerate(cheapest.tolist())))
            if budget.spent or self.gap <= gap:
                return

    def rounded(self, stock: Stock) -> Picks:
        """Fill the stock from the pool, most used teams first."""
        order = np.lexsort((-self.reduced_profits(), -self.primal))
        used = np.count_nonzero(self.primal)
        for part in (order[:used], order[used:]):
            fits = self.over_rows(self.row_limits(stock), np.minimum) > 0
            for at in part[fits[part]].tolist():
                team = self.pool[at]
                stock.take(team, min(stock.room(team), max(1, round(self.primal[at]))))
        return stock.picks
