"""Column generation on the prices of an augmented Lagrangian, for large instances.

Heuristic pricing finds the teams. Exact pricing runs only now and then, to prove a bound.
"""

from collections.abc import Callable
from functools import partial
from statistics import median

import numpy as np

from teamgroup_ref.budget import Budget
from teamgroup_ref.engine.kernels import suits
from teamgroup_ref.engine.kernels.jit import NEVER, Ints
from teamgroup_ref.engine.kernels.pricer import Pricer
from teamgroup_ref.engine.relaxation.pool_lp import PoolLp
from teamgroup_ref.engine.relaxation.pricing_schedule import PricingSchedule
from teamgroup_ref.engine.settings import DIVING, LAGRANGIAN, PRICING
from teamgroup_ref.problem import Picks, Problem, Stock

# Where tasks are few, each gets more teams a round, up to one for so many people. More need fewer
# rounds, of a larger pool.
_TEAMS_A_ROUND, _TEAMS_A_ROUND_ON_A_NETWORK, _PEOPLE_A_TEAM = 4000, 400, 20
# A search's effort grows with the teams' size; under a diameter it has so many branches. More find
# lighter teams, slowly.
_TRIES_A_MEMBER, _BRANCHES = 4, 150
_EFFORT_UNDER_A_SIZE = 10  # times the tries, since the lightest paths often give too large a team
# Above so many people, distances are renewed over several rounds. More is quicker, and guides
# worse.
_PEOPLE_TO_TAKE_TURNS, _TURNS_TO_MEASURE = 15_000, 3
# The smallest teams of so many tasks set the fee. More is surer, and delays the first grouping.
_TASKS_TO_SIZE, _TRIES_TO_SIZE = 24, 1000
_FIRST_PRICE = 0.3  # in fees, with no go-betweens; nearer the truth saves rounds
_STEP_WHILE_FAR = 0.1  # longer moves prices sooner, and leaves them further from the optimum
# The wage falls by this factor each round, and then to 0. Slower spreads the teams for longer.
_WAGE_DECAY, _LEAST_WAGE = 0.88, 0.001
# The share of the rounds that any budget gets through; more ends on short steps too soon.
_HASTE = 0.9
_WAGE_FOR_PROOFS = 0.1  # above this, a bound is too loose to be worth exact pricing
_CLOSE_ENOUGH = 1e-05  # a bound this near to a known team needs no search; more loosens the bound
_FIRST_MOVES = 5  # of the prices, and one more each round; more overshoot while the pool is small
_DIVE_MOVES = 30  # of the prices, before and after each round of pricing; more choose better


class LagrangianLp(PoolLp):
    def __init__(self, problem: Problem, pricer: Pricer, seed: int) -> None:
        super().__init__(problem, seed)
        self.pricer, self.rounds, self.oracle_calls = pricer, 0, 0
        self.work_a_round, self._measurings = 0.0, 0
        self.tasks = problem.open_tasks
        self.narrow = [task for task in self.tasks if suits(problem, task)]
        """The tasks that can also be priced exactly."""
        self._progress, self.proofs_fit = 0.0, False
        """Whether exact pricing has ever got through every task."""
        self.stretch, self.tries = 1.0, _BRANCHES
        """Members for each skill in a typical smallest team, and the effort to find one."""
        if problem.rule.kind != "connected":
            self.multipliers[: self.people] = self.prices[: self.people] = _FIRST_PRICE * self.fee

    def size_up(self, budget: Budget) -> None:
        """Where teams need many go-betweens, a task pays less for each member."""
        if self.problem.rule.kind != "connected":
            return
        tasks = self.rng.permutation(np.array(self.tasks, np.int64))[:_TASKS_TO_SIZE]
        weights = np.where(self.limits[: self.people] > 0, 1, NEVER)
        limits = dict.fromkeys(tasks.tolist(), self.people + 1)
        self.pricer.measure(weights, limits, budget)
        requests = [(task, limit, 1) for task, limit in limits.items()]
        teams = self.pricer.quickly(weights, requests, 0, PRICING.greed, _TRIES_TO_SIZE, budget)
        stretches = [len(team.members) / len(self.problem.needs[team.task]) for team in teams]
        self.stretch = max(1.0, median(stretches or [1]))
        self.fee /= self.stretch
        longest = max((len(team.members) for team in teams), default=0)
        self.tries = max(PRICING.tries, _TRIES_A_MEMBER * longest)
        self.add(teams)

    def weights(self, noise: float) -> Ints:
        """Prices, plus a little for each member so that a search heads somewhere on free ground."""
        extra = self.wage + noise * self.fee * (self.rng.random(self.people) + 1 / 2)
        weights = (self.prices[: self.people] + extra).astype(np.int64) + 1
        return np.where(self.limits[: self.people] > 0, weights, NEVER)

    def explore(self, step_size: float, budget: Budget, *, measure: bool = True) -> None:
        """Heuristic pricing, several teams a task, each steering clear of those before it."""
        weights, room = self.weights(PRICING.noise * step_size), self.limits[self.people :]
        allowance = step_size * (
            PRICING.allowance * self.fee + PRICING.noise * self.pay * (1 - 1 / self.stretch)
        )
        owed = self.pay - self.prices[self.people :] + allowance
        order = self.rng.permutation(np.array(self.tasks, np.int64)).tolist()
        limits = {task: int(owed[task]) for task in order if room[task] > 0 and owed[task] >= 1}
        if measure:
            turns = _TURNS_TO_MEASURE if self.people > _PEOPLE_TO_TAKE_TURNS else 1
            rough = slice(self._measurings % turns, None, turns) if self._measurings else None
            self.pricer.measure(weights, limits, budget, rough)
            self._measurings += 1

        least, teams, surcharge = PRICING.teams_a_task, _TEAMS_A_ROUND, PRICING.surcharge
        if self.problem.rule.kind != "none":
            least, teams = PRICING.teams_a_task_on_a_network, _TEAMS_A_ROUND_ON_A_NETWORK
            surcharge = PRICING.surcharge_on_a_network
        # A few tasks with room for many teams each need many teams a round.
        repeats = min(max(least, teams // max(1, len(limits))), 2 + self.people // _PEOPLE_A_TEAM)
        requests = [(task, limit, int(min(room[task], repeats))) for task, limit in limits.items()]
        surcharge *= step_size * self.fee
        sized = self.pricer.market.connected and self.problem.quotas.largest
        tries = self.tries * (_EFFORT_UNDER_A_SIZE if sized else 1)
        self.add(self.pricer.quickly(weights, requests, surcharge, PRICING.greed, tries, budget))
        self.rounds += 1
        self.oracle_calls += len(requests)

    def prove(self, budget: Budget, share: float = 1.0) -> float:
        """Exact pricing at the present prices, for a bound.

        Quick bounds come first. The searches, which get a ``share`` of the budget, start with the
        tasks whose bounds leave most in doubt. Returns the share of the doubt that they got to.
        """
        (prices, cheapest), grain = self.whole_prices(), self.people + 1
        weights = prices * grain + 1
        limits = {task: int(cheapest[task]) * grain for task in self.narrow if cheapest[task]}
        self.pricer.measure(weights, limits, budget)
        lower_bounds = (
            dict.fromkeys(limits, 0)
            | self.pricer.exactly(weights, limits, grain, budget, 0).lower_bounds
        )
        doubt = {
            task: (limit - lower_bounds[task]) * self.most[task]
            for task, limit in limits.items()
            if lower_bounds[task] < limit * (1 - _CLOSE_ENOUGH)
        }
        order = {task: limits[task] for task in sorted(doubt, key=doubt.__getitem__, reverse=True)}
        searching = budget.slice(share)
        found = self.pricer.exactly(
            weights, order, grain, searching, LAGRANGIAN.proof_labels, lower_bounds
        )
        self.add(found.teams)
        self.certify(
            prices,
            {
                task: lower_bound // grain
                for task, lower_bound in (lower_bounds | found.lower_bounds).items()
            },
        )
        self.oracle_calls += len(limits)
        reached = sum(doubt[task] for task in found.lower_bounds) / max(1.0, sum(doubt.values()))
        done = float(reached) if searching.spent else 1.0
        self.proofs_fit |= done >= 1
        return done

    def _round(self, number: int, gap: float, budget: Budget) -> None:
        """Wages and steps fall with the progress; steps stay long while the ``gap`` is wide."""
        wage = LAGRANGIAN.first_wage * _WAGE_DECAY**self._progress
        wage *= wage > _LEAST_WAGE and self.problem.rule.kind != "none"
        step_size = LAGRANGIAN.first_step_size * LAGRANGIAN.step_decay**self._progress
        step_size = max(LAGRANGIAN.last_step_size, step_size, min(_STEP_WHILE_FAR, gap / 2))
        self.wage, before = wage * self.fee, budget.work_done
        self.explore(step_size, budget)
        self.settle(step_size, min(LAGRANGIAN.moves, _FIRST_MOVES + number), budget)
        self.work_a_round = budget.work_done - before

    def converge(self, budget: Budget, gap: float, on_round: Callable[[], object] = tuple) -> None:
        """Until the pool's LP is within ``gap`` of the bound, with ever shorter steps.

        A second call goes on from where the first ended.
        """
        start, left = self._progress, self.gap if self._progress else 1.0
        turns = PricingSchedule(self, budget, eager=self.problem.rule.kind == "connected")
        for number in range(LAGRANGIAN.most_rounds):
            self._progress = start + max(number, LAGRANGIAN.rounds * _HASTE * budget.used)
            turns.heuristic(partial(self._round, int(start) + number, left, budget))
            ending = turns.ending
            proving = ending or (turns.proof_is_due and self.wage < _WAGE_FOR_PROOFS * self.fee)
            if proving:
                turns.proof()
                left = self.gap
            if number == 0 or proving:
                on_round()
            if budget.spent or left <= gap or (ending and not turns.room_for_a_proof):
                break
        self.wage = 0.0

    def dive(self, budget: Budget) -> Picks:
        """Fix the teams that the LP is surest of, solve what is left, and repeat."""
        with self.excursion():
            return self._dive(budget)

    def _dive(self, budget: Budget) -> Picks:
        stock, noise, share = Stock(self.problem), DIVING.noise, DIVING.share_a_step
        while not budget.spent and self.primal.max(initial=0) > noise:
            order, used = np.argsort(-self.primal, kind="stable"), budget.used
            quota = max(1.0, share * np.minimum(self.primal, 1).sum())
            for at in order[self.primal[order] > noise].tolist():
                team, amount = self.pool[at], self.primal[at]
                if amount < 1 - noise and quota <= 0:
                    break
                count = min(stock.room(team), max(1, int(amount + noise)))
                stock.take(team, count)
                quota -= count > 0 and amount < 1 - noise
                self.primal[at] = max(0.0, amount - count) if count else 0.0
            self.limits = self.row_limits(stock)
            self.settle(DIVING.step_size, _DIVE_MOVES, budget)
            self.explore(DIVING.step_size, budget)
            self.settle(DIVING.step_size, _DIVE_MOVES, budget)
            # Larger steps, if these would not get to the end.
            share = max(DIVING.share_a_step, budget.over_what_is_left(budget.used - used))
        return self.rounded(stock)
