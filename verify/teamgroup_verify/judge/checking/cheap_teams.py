"""The judge's own search for a qualified team that costs less than a limit."""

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
    from teamgroup_verify.judge.checking.sieve import Sieve

_MOST_TREE_SKILLS = 9
# So few rule out most trees, and leave so few people in range that listing is quicker.
_FEW_HOPS = 2
_STEPS_TO_TRY_LISTING = 100_000  # about what the trees of one task take on a large network
_STEPS_BEFORE_COMPILING = 500_000  # take about as long as compiling the sieve does

Trees = dict[str, tuple[int, Group]]
"""For each root, the cost and members of its cheapest tree."""


class _TooLongError(Exception):
    """For one method; another may still do."""


class CheapTeams:
    """Raises ``OutOfReachError`` rather than guess."""

    def __init__(self, rules: Rules, prices: Mapping[str, int], most: int, effort: Effort) -> None:
        self._rules, self._prices, self._effort = rules, prices, effort
        self._most = most
        self._sieve: Sieve | None = None

        @cache
        def paths_to(skill: str) -> Trees:
            holders: Trees = {id: (prices[id], frozenset()) for id in rules.holders[skill]}
            return self._spread(holders, lambda _: most, keep_members=False)

        self._paths_to = paths_to

    def below(self, task: Task, limit: int, barred: Group = frozenset()) -> Group | None:
        """A qualified team, with nobody ``barred``, that costs less than ``limit``; or ``None``."""
        if len(task.skills) > _MOST_TREE_SKILLS and self._counted_out(task, limit):
            return None
        rules, suspect = self._rules, self._sifted(task, limit, barred)
        if suspect is None or rules.qualified(task, suspect):
            return suspect
        if barred:
            dear = {**self._prices, **dict.fromkeys(barred, limit)}
            return CheapTeams(self._rules, dear, limit, self._effort).below(task, limit)
        # Dropping part of the rule can only make teams cheaper.
        team = self._cover(task, limit)
        if team is None or rules.qualified(task, team):
            return team
        if (rules.rule.max_diameter or 0) > _FEW_HOPS:  # listing may still be quicker than trees
            with suppress(_TooLongError):
                return self._listed_within(task, limit, _STEPS_TO_TRY_LISTING)
        spread_out = rules.rule.kind == "connected" or (rules.rule.max_diameter or 0) > _FEW_HOPS
        if spread_out and len(task.skills) <= _MOST_TREE_SKILLS:
            team = self._tree(task, limit)
            if team is None or rules.qualified(task, team):
                return team
        if rules.quotas and self._sieve is None:  # the trees above know none, but the sieve does
            with suppress(_TooLongError):
                return self._listed_within(task, limit, _STEPS_BEFORE_COMPILING)
            return self.below(task, limit)
        return self._listed(task, limit, self._effort)

    def _listed_within(self, task: Task, limit: int, steps: int) -> Group | None:
        briefly = Effort(steps, self._effort.seconds_left)
        try:
            return self._listed(task, limit, briefly)
        except OutOfReachError:
            raise _TooLongError from None
        finally:
            self._effort.spend(briefly.spent)

    def _listed(self, task: Task, limit: int, effort: Effort) -> Group | None:
        wanted = cheaper_than(self._rules, task, self._prices, limit)
        return next(minimal_teams(self._rules, task, effort, wanted), None)

    def _sifted(self, task: Task, limit: int, barred: Group) -> Group | None:
        if self._effort.spent < _STEPS_BEFORE_COMPILING:
            return frozenset()
        if self._sieve is None:
            from teamgroup_verify.judge.checking.sieve import Sieve  # numba is slow to import

            self._effort.spend(0)
            self._sieve = Sieve(self._rules, self._prices, self._most, self._effort)
        return self._sieve.suspect(self._rarest_first(task), limit, barred)

    def _rarest_first(self, task: Task) -> list[str]:
        return sorted(task.skills, key=lambda skill: (len(self._rules.holders[skill]), skill))

    def _cover(self, task: Task, limit: int) -> Group | None:
        """Of compatibility, heeds only the size. Sets of skills are bits, the rarest lowest."""
        rules, prices = self._rules, self._prices
        offers: dict[int, str] = {}
        for id, offer in sorted(self._offers(task).items()):
            if offer not in offers or prices[id] < prices[offers[offer]]:
                offers[offer] = id
        widest = max(map(int.bit_count, offers), default=1)
        cheapest = min(map(prices.__getitem__, offers.values()), default=0)
        reached: dict[tuple[int, int], int] = {}
        stack = [((1 << len(task.skills)) - 1, 0, frozenset[str]())]
        while stack:
            missing, cost, team = stack.pop()
            seats = min(missing.bit_count(), rules.most_members - len(team))
            if cost < reached.get((missing, seats), limit):
                if not missing:
                    return team
                reached[missing, seats] = cost
                self._effort.spend(1 + len(offers) // 10)
                for offer, id in offers.items():
                    if offer & missing & -missing and seats:
                        rest, spent = missing & ~offer, cost + prices[id]
                        if spent + cheapest * -(-rest.bit_count() // widest) < limit:
                            stack.append((rest, spent, team | {id}))
        return None

    def _offers(self, task: Task) -> dict[str, int]:
        offers: dict[str, int] = {}
        for bit, skill in enumerate(self._rarest_first(task)):
            for id in self._rules.holders[skill]:
                offers[id] = offers.get(id, 0) | 1 << bit
        self._effort.spend(sum(len(self._rules.holders[skill]) for skill in task.skills) // 4)
        return offers

    def _counted_out(self, task: Task, limit: int) -> bool:
        """Whether one skill alone costs the limit, or the fewest members that a team can have do.

        On a network, each member after the first adds only skills that some neighbour lacks.
        """
        rules, prices = self._rules, self._prices
        if any(all(prices[id] >= limit for id in rules.holders[skill]) for skill in task.skills):
            return True
        if rules.rule.kind == "none":
            return False
        offers = self._offers(task)
        pairs = ((a, b) for a in offers for b in rules.neighbours[a] if b in rules.available)
        added = max(((offers[a] & ~offers.get(b, 0)).bit_count() for a, b in pairs), default=1)
        rest = len(task.skills) - max(map(int.bit_count, offers.values()))
        fewest = 1 + -(-rest // max(1, added))
        return fewest * min(map(prices.__getitem__, rules.available)) >= limit

    def _tree(self, task: Task, limit: int) -> Group | None:
        """Asks only for connection: Dreyfus and Wagner's recursion, rooted in the first skill."""
        holders, prices = self._rules.holders, self._prices
        skills = self._rarest_first(task)
        trees: dict[int, Trees] = {}
        for subset in range(2, 1 << len(skills), 2):
            rest = [self._paths_to(s) for bit, s in enumerate(skills) if not subset >> bit & 1]

            @cache
            def allowance(id: str, rest: tuple[Trees, ...] = tuple(rest)) -> int:
                """What is left for a tree once its root has reached the furthest other skill."""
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
            trees[subset] = self._spread(seeds, allowance, keep_members=True)
        whole = trees[(1 << len(skills)) - 2]
        return next((whole[id][1] for id in sorted(holders[skills[0]]) if id in whole), None)

    def _spread(self, seeds: Trees, allowance: Callable[[str], int], keep_members: bool) -> Trees:
        """Dijkstra's algorithm from many starts, keeping what costs less than its allowance."""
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
