"""The judge's own search for a qualified team that costs less than a limit.

Such a team refutes a certificate. The search first tries relaxations, which are quick, and lists
teams only if those do not settle the question.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import cache
from heapq import heapify, heappop, heappush
from typing import TYPE_CHECKING

from teamgroup_ref.model import Task
from teamgroup_verify.judge.effort import Effort, OutOfReachError
from teamgroup_verify.judge.enumeration import cheaper_than, minimal_teams
from teamgroup_verify.judge.rules import Group, Rules

if TYPE_CHECKING:
    from teamgroup_verify.judge.checking.compiled_search import CompiledSearch

# The most skills for the Steiner tree recursion. Each further skill triples its time.
_MOST_TREE_SKILLS = 9
# Under a diameter of at most this, most Steiner trees are too wide, and so few people are in range
# of each other that listing the teams is quicker.
_FEW_HOPS = 2
# Listing is tried for about as long as one task's Steiner trees take on a large network.
_STEPS_TO_TRY_LISTING = 100_000
# The compiled search is used after this many steps, which take about as long as compiling it.
_STEPS_BEFORE_COMPILING = 500_000

Trees = dict[str, tuple[int, Group]]
"""For each root, the cost and the members of its cheapest tree."""


class _TooLongError(Exception):
    """Raised when one method gives up, although another may still succeed."""


class CheapTeams:
    """Searches for cheap teams at one set of prices, for limits of up to ``most``."""

    def __init__(self, rules: Rules, prices: Mapping[str, int], most: int, effort: Effort) -> None:
        self._rules, self._prices, self._effort = rules, prices, effort
        self._most = most
        self._compiled: CompiledSearch | None = None

        @cache
        def paths_to(skill: str) -> Trees:
            holders: Trees = {id: (prices[id], frozenset()) for id in rules.holders[skill]}
            return self._dijkstra(holders, lambda _: most, keep_members=False)

        self._paths_to = paths_to

    def below(self, task: Task, limit: int, barred: Group = frozenset()) -> Group | None:
        """Return a qualified team that costs less than ``limit`` and has nobody who is ``barred``.

        ``None`` means that there is provably no such team. If the effort runs out first, this
        raises ``OutOfReachError``.
        """
        if len(task.skills) > _MOST_TREE_SKILLS and self._ruled_out_by_counting(task, limit):
            return None
        rules, candidate = self._rules, self._compiled_candidate(task, limit, barred)
        if candidate is None or rules.qualified(task, candidate):
            return candidate
        if barred:
            raised = {**self._prices, **dict.fromkeys(barred, limit)}
            return CheapTeams(self._rules, raised, limit, self._effort).below(task, limit)
        # Ignoring part of the rule can only make teams cheaper. So if a relaxation has no cheap
        # team, neither has the problem, and if its team happens to be qualified, that is an answer.
        team = self._cover(task, limit)
        if team is None or rules.qualified(task, team):
            return team
        if (rules.rule.max_diameter or 0) > _FEW_HOPS:  # listing may still be quicker than trees
            with suppress(_TooLongError):
                return self._listed_within(task, limit, _STEPS_TO_TRY_LISTING)
        use_trees = rules.rule.kind == "connected" or (rules.rule.max_diameter or 0) > _FEW_HOPS
        if use_trees and len(task.skills) <= _MOST_TREE_SKILLS:
            team = self._tree(task, limit)
            if team is None or rules.qualified(task, team):
                return team
        # The trees above ignore quotas, but the compiled search branches on them. If a short
        # listing fails, enough steps have been spent for the next call to use that search.
        if rules.quotas and self._compiled is None:
            with suppress(_TooLongError):
                return self._listed_within(task, limit, _STEPS_BEFORE_COMPILING)
            return self.below(task, limit)
        return self._listed(task, limit, self._effort)

    def _listed_within(self, task: Task, limit: int, steps: int) -> Group | None:
        short_effort = Effort(steps, self._effort.seconds_left)
        try:
            return self._listed(task, limit, short_effort)
        except OutOfReachError:
            raise _TooLongError from None
        finally:
            self._effort.spend(short_effort.spent)

    def _listed(self, task: Task, limit: int, effort: Effort) -> Group | None:
        wanted = cheaper_than(self._rules, task, self._prices, limit)
        return next(minimal_teams(self._rules, task, effort, wanted), None)

    def _compiled_candidate(self, task: Task, limit: int, barred: Group) -> Group | None:
        """Ask the compiled search, once that is worth compiling. An empty set decides nothing."""
        if self._effort.spent < _STEPS_BEFORE_COMPILING:
            return frozenset()
        if self._compiled is None:
            # numba is slow to import.
            from teamgroup_verify.judge.checking.compiled_search import CompiledSearch

            self._effort.spend(0)
            self._compiled = CompiledSearch(self._rules, self._prices, self._most, self._effort)
        return self._compiled.candidate(self._rarest_first(task), limit, barred)

    def _rarest_first(self, task: Task) -> list[str]:
        return sorted(task.skills, key=lambda skill: (len(self._rules.holders[skill]), skill))

    def _cover(self, task: Task, limit: int) -> Group | None:
        """Return a cover of the task below ``limit`` that obeys ``max_size``, ignoring other rules.

        Sets of skills are bit masks, with the rarest skill in the lowest bit.
        """
        rules, prices = self._rules, self._prices
        masks: dict[int, str] = {}
        for id, mask in sorted(self._skill_masks(task).items()):
            if mask not in masks or prices[id] < prices[masks[mask]]:
                masks[mask] = id
        widest = max(map(int.bit_count, masks), default=1)
        cheapest = min(map(prices.__getitem__, masks.values()), default=0)
        reached: dict[tuple[int, int], int] = {}
        stack = [((1 << len(task.skills)) - 1, 0, frozenset[str]())]
        while stack:
            missing, cost, team = stack.pop()
            places = min(missing.bit_count(), rules.most_members - len(team))
            if cost < reached.get((missing, places), limit):
                if not missing:
                    return team
                reached[missing, places] = cost
                self._effort.spend(1 + len(masks) // 10)
                for mask, id in masks.items():
                    if mask & missing & -missing and places:
                        rest, spent = missing & ~mask, cost + prices[id]
                        if spent + cheapest * -(-rest.bit_count() // widest) < limit:
                            stack.append((rest, spent, team | {id}))
        return None

    def _skill_masks(self, task: Task) -> dict[str, int]:
        masks: dict[str, int] = {}
        for bit, skill in enumerate(self._rarest_first(task)):
            for id in self._rules.holders[skill]:
                masks[id] = masks.get(id, 0) | 1 << bit
        self._effort.spend(sum(len(self._rules.holders[skill]) for skill in task.skills) // 4)
        return masks

    def _ruled_out_by_counting(self, task: Task, limit: int) -> bool:
        """Return whether a quick lower bound shows that every team costs at least ``limit``.

        One bound is the cheapest holder of any one skill. The other counts the members that are
        needed: on a network, each member after the first adds only skills that a neighbour lacks.
        """
        rules, prices = self._rules, self._prices
        if any(all(prices[id] >= limit for id in rules.holders[skill]) for skill in task.skills):
            return True
        if rules.rule.kind == "none":
            return False
        masks = self._skill_masks(task)
        pairs = ((a, b) for a in masks for b in rules.neighbours[a] if b in rules.available)
        added = max(((masks[a] & ~masks.get(b, 0)).bit_count() for a, b in pairs), default=1)
        rest = len(task.skills) - max(map(int.bit_count, masks.values()))
        fewest = 1 + -(-rest // max(1, added))
        return fewest * min(map(prices.__getitem__, rules.available)) >= limit

    def _tree(self, task: Task, limit: int) -> Group | None:
        """Return a connected cover of the task below ``limit``, ignoring the other rules.

        This is the recursion of Dreyfus and Wagner, rooted at a holder of the rarest skill.
        """
        holders, prices = self._rules.holders, self._prices
        skills = self._rarest_first(task)
        trees: dict[int, Trees] = {}
        for subset in range(2, 1 << len(skills), 2):
            rest = [self._paths_to(s) for bit, s in enumerate(skills) if not subset >> bit & 1]

            @cache
            def allowance(id: str, rest: tuple[Trees, ...] = tuple(rest)) -> int:
                """Return what a tree may cost, if its root must still reach the other skills."""
                return (
                    limit
                    + prices[id]
                    - max(p[id][0] if id in p else limit + prices[id] for p in rest)
                )

            seeds: Trees = {}
            if subset.bit_count() == 1:
                skill = skills[subset.bit_length() - 1]
                seeds = {id: (prices[id], frozenset([id])) for id in holders[skill]}
            for part in range(2, subset, 2):
                if part & subset == part and part < subset - part:
                    left, right = trees[part], trees[subset - part]
                    self._effort.spend(1 + min(len(left), len(right)) // 4)
                    for id in left.keys() & right.keys():
                        cost = left[id][0] + right[id][0] - prices[id]
                        if cost < (seeds[id][0] if id in seeds else limit):
                            seeds[id] = cost, left[id][1] | right[id][1]
            trees[subset] = self._dijkstra(seeds, allowance, keep_members=True)
        whole = trees[(1 << len(skills)) - 2]
        return next((whole[id][1] for id in sorted(holders[skills[0]]) if id in whole), None)

    def _dijkstra(self, seeds: Trees, allowance: Callable[[str], int], keep_members: bool) -> Trees:
        """Run Dijkstra's algorithm from all the seeds, keeping the trees within their allowance."""
        rules, prices = self._rules, self._prices
        trees: Trees = {}
        queue = [(cost, id, team) for id, (cost, team) in seeds.items() if cost < allowance(id)]
        heapify(queue)
        best = {id: cost for cost, id, _ in queue}
        while queue:
            cost, id, team = heappop(queue)
            if id not in trees:
                team = team | {id} if keep_members else team
                trees[id] = cost, team
                self._effort.spend()
                for other in rules.neighbours[id]:
                    if other not in trees and other in rules.available:
                        further = cost + prices[other]
                        if further < (best[other] if other in best else allowance(other)):
                            best[other] = further
                            heappush(queue, (further, other, team))
        return trees
