"""Column generation for large instances: smoothed prices, and quick pricing before exact."""

from collections.abc import Callable, Iterable

import numpy as np

from teamgroup_ref.budget import Budget
from teamgroup_ref.engine.kernels import MOST_SKILLS
from teamgroup_ref.engine.kernels.arrays import packed
from teamgroup_ref.engine.kernels.ascent import ascend
from teamgroup_ref.engine.kernels.jit import NEVER, Floats, Ints
from teamgroup_ref.engine.kernels.pricer import WORK_PER_STEP, Pricer
from teamgroup_ref.lp.certificate import Grid, certify
from teamgroup_ref.problem import Column, Picks, Problem, Stock

_MOST_ROUNDS = 60
_ROUNDS_A_PROOF = 4
_SWEEPS = 6
_PROOF_LABELS = 300_000


class SmoothLp:
    """Rows are the people, then the tasks; all amounts of money are in ticks."""

    def __init__(self, problem: Problem, pricer: Pricer, seed: int) -> None:
        self.problem, self.pricer, self.grid = problem, pricer, Grid.of(problem)
        self._rng = np.random.default_rng(seed % 2**32)
        self.people = len(problem.loads)
        self.tasks = [t for t in problem.open_tasks if len(problem.needs[t]) <= MOST_SKILLS]
        self.pay = np.zeros(len(problem.profits))
        self.pay[problem.open_tasks] = [self.grid.profits[task] for task in problem.open_tasks]
        self.limits = self.row_limits(Stock(problem))
        self.pool: list[Column] = []
        self._known: set[Column] = set()
        self.row_at, self.rows = packed([])
        self.amounts, self.task_of = np.zeros(0), np.zeros(0, np.int64)
        self.centre, self.prices = np.zeros(len(self.limits)), np.zeros(len(self.limits))
        self.typical = float(
            np.median([self.pay[t] / len(problem.needs[t]) for t in problem.open_tasks])
        )
        """The pay for one skill, which sets the scale of every step."""
        self.centre[: self.people] = self.prices[: self.people] = 0.3 * self.typical
        # Steps shrink with a row's limit: gently, unless that is so large that it would swamp them.
        self._damping = np.where(self.limits > 1000, 0.9, 0.5)
        self.certificate = certify(problem, self.grid, [0] * self.people, {})
        self.rounds = self.oracle_calls = 0

    def row_limits(self, stock: Stock) -> Floats:
        """An unlimited task's row is too wide ever to have a price."""
        wide = sum(self.problem.loads) + 1
        return np.array(
            [*stock.loads, *(wide if c is None else min(c, wide) for c in stock.capacities)], float
        )

    def add(self, teams: Iterable[Column]) -> None:
        new = [team for team in dict.fromkeys(teams) if team not in self._known]
        self._known.update(new)
        self.pool += new
        starts, rows = packed((*team.members, self.people + team.task) for team in new)
        self.row_at = np.concatenate([self.row_at, starts[1:] + self.row_at[-1]])
        self.rows = np.concatenate([self.rows, rows])
        self.amounts = np.concatenate([self.amounts, np.zeros(len(new))])
        self.task_of = np.concatenate([self.task_of, np.array([t.task for t in new], np.int64)])

    def over_rows(self, values: Floats, combine: np.ufunc = np.add) -> Floats:
        """For each team, the sum (or other combination) of its rows' values."""
        return combine.reduceat(values[self.rows], self.row_at[:-1]) if self.pool else np.zeros(0)

    def usage(self) -> Floats:
        spread = np.repeat(self.amounts, np.diff(self.row_at))
        return np.bincount(self.rows, spread, len(self.limits)).astype(float)

    def margins(self) -> Floats:
        """Reduced profits: at most 0 at the optimum."""
        return self.pay[self.task_of] - self.over_rows(self.prices)

    def fitted(self) -> Floats:
        """The amounts, shrunk to fit."""
        fits = self.over_rows(
            np.minimum(1, self.limits / np.maximum(self.usage(), 1e-9)), np.minimum
        )
        return self.amounts * fits

    def value(self) -> float:
        return float(self.pay[self.task_of] @ self.fitted())

    def settle(self, stride: float, rounds: int, budget: Budget) -> None:
        """Move amounts and prices towards the optimum over the pool. ``stride`` is about 0.1."""
        alive = self.over_rows(self.limits, np.minimum) > 0
        self.amounts[~alive] = 0
        likely = self.margins() > -2 * stride * self.typical
        columns = self._rng.permutation(np.flatnonzero(alive & (likely | (self.amounts > 0))))
        scale = 0.7 * self.typical + 0.3 * self.prices  # profits have heavy tails
        steps = ascend(
            self.row_at,
            self.rows,
            self.pay[self.task_of],
            self.amounts,
            columns,
            self.usage() - self.limits,
            stride * scale / np.maximum(self.limits, 1) ** self._damping,
            self.centre,
            self.prices,
            rounds,
            _SWEEPS,
        )
        budget.charge(WORK_PER_STEP * (steps / 3 + 4 * len(self.rows)))

    def weights(self, slope: float) -> Ints:
        """Prices, plus a little for each member so that a search heads somewhere on free ground."""
        noise = slope * self.typical * self._rng.uniform(0.5, 1.5, self.people)
        weights = (self.prices[: self.people] + noise).astype(np.int64) + 1
        return np.where(self.limits[: self.people] > 0, weights, NEVER)

    def explore(self, stride: float, hasty: bool, budget: Budget) -> None:
        """Heuristic pricing, several teams a task, each steering clear of those before it."""
        weights, room = self.weights(0.1 * stride), self.limits[self.people :]
        owed = self.pay - self.prices[self.people :] + 0.3 * stride * self.typical
        order = self._rng.permutation(np.array(self.tasks, np.int64)).tolist()
        limits = {task: int(owed[task]) for task in order if room[task] > 0 and owed[task] >= 1}
        self.pricer.measure(weights, limits, budget)
        # A few tasks with room for many teams each need many teams a round.
        least, teams = (8, 4000) if self.problem.rule.kind == "none" else (2, 400)
        repeats = min(max(least, teams // max(1, len(limits))), 2 + self.people // 20)
        surcharge = int(0.5 * stride * self.typical)
        requests = [
            (t, limit, int(min(room[t], repeats)), surcharge) for t, limit in limits.items()
        ]
        greed, effort = (1.0, 4000) if hasty else (0.6, 20_000)
        self.add(self.pricer.price(weights, requests, budget, greed=greed, effort=effort).teams)
        self.rounds += 1
        self.oracle_calls += len(requests)

    def prove(self, budget: Budget) -> None:
        """Exact pricing at the present prices, for a bound."""
        top, grain = self.pay.max(), self.people + 1
        prices = np.ceil(np.minimum(self.prices[: self.people], top)).astype(np.int64)
        prices[self.limits[: self.people] == 0] = top
        known = np.full(len(self.pay), np.inf)
        np.minimum.at(known, self.task_of, self.over_rows(np.append(prices, 0 * self.pay)))
        owed = np.minimum(self.pay, known)
        limits = {task: int(owed[task]) * grain for task in self.tasks if owed[task] >= 1}
        found = self.pricer.exactly(prices, limits, grain, budget, _PROOF_LABELS)
        self.add(found.teams)
        floors = {task: floor // grain for task, floor in found.floors.items()}
        proven = certify(self.problem, self.grid, prices.tolist(), floors)
        self.certificate = min(self.certificate, proven, key=lambda one: one.value)
        self.oracle_calls += len(limits)

    def converge(self, budget: Budget, gap: float, on_proof: Callable[[], object] = tuple) -> None:
        """Until the pool's LP is within ``gap`` of the bound, with ever shorter strides."""
        hasty, proof_cost, left = True, 0.05, 1.0
        for number in range(_MOST_ROUNDS * (4 if self.problem.rule.kind == "none" else 1)):
            # A short budget must reach the short strides too.
            progress, before = max(number, _MOST_ROUNDS * budget.used * 0.7), budget.used
            stride = max(0.02, 0.25 * 0.93**progress, min(0.1, left / 2))
            self.explore(stride, hasty, budget)
            self.settle(stride, 5 + min(number, _MOST_ROUNDS), budget)
            cost = budget.used - before
            hasty = number < 2 or cost * (3 if hasty else 1) > 0.04
            ending = budget.used + cost + 2 * proof_cost > 1
            if ending or number % _ROUNDS_A_PROOF == _ROUNDS_A_PROOF - 1:
                before = budget.used
                self.prove(budget)
                proof_cost = budget.used - before
                on_proof()
                left = 1 - self.value() / float(self.certificate.value * self.grid.ticks or 1)
                if budget.spent or left <= gap or not self.certificate.value:
                    return

    def rounded(self, stock: Stock) -> Picks:
        """Fill the stock from the pool, most used teams first."""
        for at in np.lexsort((-self.margins(), -self.amounts)).tolist():
            team = self.pool[at]
            stock.take(team, min(stock.room(team), max(1, round(self.amounts[at]))))
        return stock.picks

    def dive(self, budget: Budget) -> Picks:
        """Fix the teams that the LP is surest of, solve what is left, and repeat."""
        whole = self.limits, self.amounts.copy(), self.centre.copy(), self.prices.copy()
        stock = Stock(self.problem)
        while not budget.spent and self.amounts.max(initial=0) > 0.05:
            order = np.argsort(-self.amounts, kind="stable")
            quota = max(1.0, 0.1 * np.minimum(self.amounts, 1).sum())
            for at in order[self.amounts[order] > 0.05].tolist():
                team, amount = self.pool[at], self.amounts[at]
                if amount < 0.95 and quota <= 0:
                    break
                count = min(stock.room(team), max(1, int(amount + 0.05)))
                stock.take(team, count)
                quota -= count > 0 and amount < 0.95
                self.amounts[at] = max(0.0, amount - count) if count else 0.0
            self.limits = self.row_limits(stock)
            self.settle(0.05, 20, budget)
            self.explore(0.05, True, budget)
            self.settle(0.05, 40, budget)
        picks = self.rounded(stock)
        self.limits, amounts, self.centre, self.prices = whole
        self.amounts = np.append(amounts, np.zeros(len(self.pool) - len(amounts)))
        return picks
