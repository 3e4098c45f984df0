"""Column generation on the prices of an augmented Lagrangian, for large instances.

Heuristic pricing finds the teams. Exact pricing runs only now and then, to prove a bound.
"""

from collections.abc import Callable
from functools import partial
from statistics import median

import numpy as np

from teamgroup_ref.budget import Budget
from teamgroup_ref.engine.kernels import is_narrow
from teamgroup_ref.engine.kernels.jit import NEVER, Ints
from teamgroup_ref.engine.relaxation.pool_lp import MOST_ROUNDS, UPDATES, PoolLp, step_size_after
from teamgroup_ref.engine.relaxation.pricer import Pricer
from teamgroup_ref.engine.relaxation.pricing_schedule import PricingSchedule
from teamgroup_ref.problem import Problem

_ROUNDS = 54  # the steps shrink as if any budget allowed this many rounds; more suits a hard LP
_STEP_WHILE_FAR = 0.1  # while the gap is wide; longer moves prices sooner, and less precisely
_FIRST_UPDATES = 5  # and one more each round; more overshoot while the pool is small
_FIRST_PRICE = 0.3  # in price units, unless teams are connected; a better guess saves rounds
# On a network, everyone first costs a base price on top of their own, or else all tasks would use
# the same free go-betweens. It is in price units, and decays each round until it drops to 0. A
# slower decay spreads the teams for longer. Exact pricing waits until the base price is low.
_FIRST_BASE_PRICE, _BASE_PRICE_DECAY, _LEAST_BASE_PRICE = 0.6, 0.88, 0.001
_BASE_PRICE_FOR_PROOFS = 0.1

# Heuristic pricing. These two are in price units, times the step size. More noise on the prices
# spreads the teams, and misses some good ones. A team may cost the allowance more than it earns; a
# larger one fills the pool ahead of need.
_NOISE, _ALLOWANCE = 0.1, 0.3
# Each round seeks at least so many teams for each task and so many in all, and the members of each
# team found then cost a surcharge. More teams need fewer rounds, of a larger pool. A higher
# surcharge gives teams that differ more.
_WITHOUT_A_NETWORK, _ON_A_NETWORK = (8, 4000, 0.5), (3, 400, 2.0)
_PEOPLE_PER_TEAM = 20  # but one task gets at most one team for so many people
# A search for a connected team expands at least so many partial teams, and so many for each member.
# Under a diameter it has so many branches. More find lighter teams, slowly.
_TRIES, _TRIES_PER_MEMBER, _BRANCHES = 20, 4, 150
_EFFORT_UNDER_A_SIZE = 10  # times the tries, since the lightest paths often give too large a team
# With this many people, each round updates only one in so many of the distances. Fewer updates are
# quicker, and guide the search less well.
_PEOPLE_TO_TAKE_TURNS, _TURNS = 15_000, 3
# Team sizes are estimated from so many tasks. More is surer, and delays the first grouping.
_TASKS_TO_SIZE, _TRIES_TO_SIZE = 24, 1000

# Exact pricing gives up on a task after so many labels, and skips a task whose quick bound is this
# close to a known team. More labels and a smaller tolerance tighten the bound, slowly.
_PROOF_LABELS, _CLOSE_ENOUGH = 300_000, 1e-05


class LagrangianLp(PoolLp):
    """The LP over all teams, whose pool grows by pricing."""

    def __init__(self, problem: Problem, pricer: Pricer, seed: int) -> None:
        super().__init__(problem, seed)
        self.pricer, self.rounds, self.oracle_calls = pricer, 0, 0
        self._distance_updates = 0
        self.tasks = problem.open_tasks
        self.narrow = [task for task in self.tasks if is_narrow(problem, task)]
        """The tasks with so few skills that they can be priced exactly."""
        self._progress, self.proofs_fit = 0.0, False
        """Whether exact pricing has ever got through every task."""
        self.members_per_skill, self.tries = 1.0, _BRANCHES
        """The members per skill in a typical smallest team, and the effort to find a team."""
        if problem.rule.kind != "connected":
            self.multipliers[: self.people] = self.prices[: self.people] = (
                _FIRST_PRICE * self.price_unit
            )

    def estimate_team_sizes(self, budget: Budget) -> None:
        """Find small teams for a sample of tasks, to set the price unit and the effort.

        Where teams need many go-betweens, a task earns less for each member.
        """
        if self.problem.rule.kind != "connected":
            return
        tasks = self.rng.permutation(np.array(self.tasks, np.int64))[:_TASKS_TO_SIZE]
        weights = np.where(self.limits[: self.people] > 0, 1, NEVER)
        limits = dict.fromkeys(tasks.tolist(), self.people + 1)
        self.pricer.update_distances(weights, limits, budget)
        requests = [(task, limit, 1) for task, limit in limits.items()]
        teams = self.pricer.heuristically(weights, requests, 0, _TRIES_TO_SIZE, budget)
        sizes = [len(team.members) / len(self.problem.needs[team.task]) for team in teams]
        self.members_per_skill = max(1.0, median(sizes or [1]))
        self.price_unit /= self.members_per_skill
        longest = max((len(team.members) for team in teams), default=0)
        self.tries = max(_TRIES, _TRIES_PER_MEMBER * longest)
        self.add(teams)

    def weights(self, noise: float) -> Ints:
        """Return the prices with some noise added, which also guides a search among free people."""
        extra = self.base_price + noise * self.price_unit * (self.rng.random(self.people) + 1 / 2)
        weights = (self.prices[: self.people] + extra).astype(np.int64) + 1
        return np.where(self.limits[: self.people] > 0, weights, NEVER)

    def price_heuristically(
        self, step_size: float, budget: Budget, *, new_distances: bool = True
    ) -> None:
        """Add several teams for each task, which tend to avoid each other's members."""
        weights, room = self.weights(_NOISE * step_size), self.limits[self.people :]
        allowance = step_size * (
            _ALLOWANCE * self.price_unit + _NOISE * self.profits * (1 - 1 / self.members_per_skill)
        )
        affordable = self.profits - self.prices[self.people :] + allowance
        order = self.rng.permutation(np.array(self.tasks, np.int64)).tolist()
        limits = {
            task: int(affordable[task])
            for task in order
            if room[task] > 0 and affordable[task] >= 1
        }
        if new_distances:
            turns = _TURNS if self.people > _PEOPLE_TO_TAKE_TURNS else 1
            rough = (
                slice(self._distance_updates % turns, None, turns)
                if self._distance_updates
                else None
            )
            self.pricer.update_distances(weights, limits, budget, rough)
            self._distance_updates += 1

        least, teams, surcharge = (
            _WITHOUT_A_NETWORK if self.problem.rule.kind == "none" else _ON_A_NETWORK
        )
        # A few tasks with room for many teams each need many teams a round.
        repeats = min(max(least, teams // max(1, len(limits))), 2 + self.people // _PEOPLE_PER_TEAM)
        requests = [(task, limit, int(min(room[task], repeats))) for task, limit in limits.items()]
        surcharge *= step_size * self.price_unit
        sized = self.pricer.connected and self.problem.quotas.largest
        tries = self.tries * (_EFFORT_UNDER_A_SIZE if sized else 1)
        self.add(self.pricer.heuristically(weights, requests, surcharge, tries, budget))
        self.rounds += 1
        self.oracle_calls += len(requests)

    def prove(self, budget: Budget, share: float = 1.0) -> float:
        """Price exactly at the present prices, to lower the bound in ``certificate``.

        Quick bounds come first. The exact searches get a ``share`` of the budget, and start with
        the tasks whose quick bounds leave the most slack. Returns the share of all the slack that
        they got to.
        """
        (prices, cheapest), scale = self.integer_prices(), self.people + 1
        weights = prices * scale + 1
        limits = {task: int(cheapest[task]) * scale for task in self.narrow if cheapest[task]}
        self.pricer.update_distances(weights, limits, budget)
        lower_bounds = (
            dict.fromkeys(limits, 0)
            | self.pricer.exactly(weights, limits, scale, budget, 0).lower_bounds
        )
        slack = {
            task: (limit - lower_bounds[task]) * self.most[task]
            for task, limit in limits.items()
            if lower_bounds[task] < limit * (1 - _CLOSE_ENOUGH)
        }
        order = {task: limits[task] for task in sorted(slack, key=slack.__getitem__, reverse=True)}
        searching = budget.slice(share)
        found = self.pricer.exactly(weights, order, scale, searching, _PROOF_LABELS, lower_bounds)
        self.add(found.teams)
        self.certify(
            prices,
            {
                task: lower_bound // scale
                for task, lower_bound in (lower_bounds | found.lower_bounds).items()
            },
        )
        self.oracle_calls += len(limits)
        reached = sum(slack[task] for task in found.lower_bounds) / max(1.0, sum(slack.values()))
        done = float(reached) if searching.spent else 1.0
        self.proofs_fit |= done >= 1
        return done

    def _round(self, number: int, gap: float, budget: Budget) -> None:
        """Price and optimise once. Steps get shorter each round, unless the ``gap`` is wide."""
        base_price = _FIRST_BASE_PRICE * _BASE_PRICE_DECAY**self._progress
        base_price *= base_price > _LEAST_BASE_PRICE and self.problem.rule.kind != "none"
        step_size = max(step_size_after(self._progress), min(_STEP_WHILE_FAR, gap / 2))
        self.base_price, before = base_price * self.price_unit, budget.work_done
        self.price_heuristically(step_size, budget)
        self.optimise(step_size, min(UPDATES, _FIRST_UPDATES + number), budget)
        self.work_per_round = budget.work_done - before

    def converge(self, budget: Budget, gap: float, on_round: Callable[[], object] = tuple) -> None:
        """Run rounds with ever shorter steps, until the pool's LP is within ``gap`` of the bound.

        ``on_round`` is called after the first round and after each proof. A second call goes on
        from where the first ended.
        """
        start, left = self._progress, self.gap if self._progress else 1.0
        schedule = PricingSchedule(budget, proofs_fit=self.proofs_fit, eager=self.pricer.connected)
        for number in range(MOST_ROUNDS):
            self._progress = start + max(number, _ROUNDS * budget.used)
            schedule.heuristic(partial(self._round, int(start) + number, left, budget))
            ending = schedule.ending
            proving = ending or (
                schedule.proof_is_due and self.base_price < _BASE_PRICE_FOR_PROOFS * self.price_unit
            )
            if proving:
                schedule.proof(self.prove)
                left = self.gap
            if number == 0 or proving:
                on_round()
            if budget.spent or left <= gap or (ending and not schedule.room_for_a_proof):
                break
        self.base_price = 0.0
