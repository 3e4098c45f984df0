"""The twins of the built-in baselines: the same teams, in a fraction of the time."""

from collections.abc import Iterator, Sequence
from random import Random

import numpy as np

from teamgroup_ref.budget import Budget
from teamgroup_ref.engine.kernels import team_builder as kernels
from teamgroup_ref.engine.kernels.arrays import holdings, packed, sorted_rows
from teamgroup_ref.engine.kernels.jit import BITS
from teamgroup_ref.engine.relaxation.oracle import CompiledOracle
from teamgroup_ref.paper.algorithms.baselines import by_profit, by_profit_a_skill, turns_at_once
from teamgroup_ref.paper.algorithms.team_builder import WORK_A_HOLDER
from teamgroup_ref.paper.oracles.trimming import trimmed
from teamgroup_ref.problem import Column, Problem, Stock

_WORK_A_HOLDER = WORK_A_HOLDER / 20


class CompiledBaselines:
    """For any rule but a predicate."""

    def __init__(self, problem: Problem, seed: int) -> None:
        self._problem, self._seed, self._oracle = problem, seed, CompiledOracle(problem)
        none = np.zeros(0, np.int64)
        self._ties = (
            (none, none) if problem.rule.kind == "none" else sorted_rows(problem.neighbours)
        )
        self._holdings, self._wanted = holdings(problem), packed(problem.skills)
        self.asks_the_oracle = problem.rule.kind == "diameter" or bool(problem.quotas)
        """A connected cover can break the rule."""
        kernels.next_team(self._workshop((), ()), False)  # loads numba, on nobody's share

    def _workshop(self, tasks: Sequence[int], twister: Sequence[int]) -> kernels.Workshop:
        problem, people = self._problem, len(self._problem.loads)
        holder_at, holders, *skills = self._holdings
        changing = (
            holder_at[1:],
            [limit != 0 for limit in problem.loads + problem.capacities],
            tasks,
            [0] * people,
            [len(tasks), 0, 0, 1, 0],
            twister,
        )
        scratch = people, len(holder_at), people, people // BITS + 1, (kernels.ROWS, people)
        return kernels.Workshop(
            *(*self._ties, holder_at, holders.copy(), *skills, *self._wanted),
            *(np.array(values, np.int64) for values in changing),
            *(np.zeros(shape, np.int64) for shape in scratch),
        )

    def run(self, name: str, stock: Stock, budget: Budget) -> Iterator[tuple[Column, int]]:
        """Each team, and how often it was just taken from the stock."""
        problem, drop = self._problem, False
        if name == "random":
            shop = self._workshop(problem.open_tasks, Random(self._seed).getstate()[1])
        else:
            order = by_profit_a_skill if name == "greedy-plus" else by_profit
            shop = self._workshop(order(problem)[::-1], ())
        while not budget.spent and (size := kernels.next_team(shop, drop)):
            budget.charge(_WORK_A_HOLDER * int(shop.status[kernels.HOLDERS_SEEN]))
            shop.status[kernels.HOLDERS_SEEN] = 0
            team = self._qualified(shop, size, budget) if size > 0 else None
            if not (drop := team is None):
                team = self._minimal(shop, team) if name == "minimal-greedy" else team
                room = stock.room(team)
                stock.take(team, count := turns_at_once(room) if name == "random" else room)
                for u in team.members:
                    shop.free[u] = stock.loads[u] > 0
                shop.free[len(problem.loads) + team.task] = stock.capacities[team.task] != 0
                yield team, count

    def _qualified(self, shop: kernels.Workshop, size: int, budget: Budget) -> Column | None:
        """The connected cover, or if that breaks the rule, the smallest team that does not."""
        problem, task = self._problem, int(shop.tasks[shop.status[kernels.PLACE]])
        cover = tuple(sorted(shop.team[:size].tolist()))
        if not self.asks_the_oracle or problem.compatible(cover):
            return Column(task, cover)
        smallest = self._oracle.smallest(task, shop.free[: len(problem.loads)], budget)
        return None if smallest is None else Column(task, smallest)

    def _minimal(self, shop: kernels.Workshop, team: Column) -> Column:
        if self._problem.rule.kind == "diameter":
            return trimmed(self._problem, team)
        shop.team[: len(team.members)] = team.members
        size = kernels.prune_team(shop, team.task, len(team.members))
        return Column(team.task, tuple(shop.team[:size].tolist()))
