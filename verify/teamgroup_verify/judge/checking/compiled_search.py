"""A compiled version of the search in ``cheap_teams``, which prunes tasks on large instances.

It either proves that a task has no team below a limit, or returns a candidate for the plain Python
rules to examine. It is compiled afresh in each process, so that no verdict depends on a cached
file.
"""

from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache
from heapq import heapify, heappop, heappush
from itertools import count
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numpy.typing import NDArray

from teamgroup_verify.judge.effort import Effort
from teamgroup_verify.judge.rules import Group, Rules

Ints = NDArray[np.int64]
_F = TypeVar("_F", bound=Callable[..., Any])

# Prices are capped at this, so that a sum of a few of them fits in 64 bits.
_HIGHEST_PRICE = 1 << 60
# Limits on memory: the skills in a table of covers, the entries in the table of trees and in the
# cached distances, and the trees, of 48 bytes each. Higher limits decide more tasks here.
_MOST_COVER_SKILLS = 20
_MOST_ENTRIES = 40_000_000
_MOST_TREES = 5_000_000
# This many compiled steps are charged as one step of plain Python.
_SPEED_UP = 20
_UNDECIDED: Group = frozenset()


def _compiled(function: _F) -> _F:
    return cast(_F, numba.njit(function))


@_compiled
def _covers(
    holders: Ints, masks: Ints, prices: Ints, skills: int, max_size: int, limit: int
) -> Ints:
    """Tabulate the cost of the cheapest cover of each set of skills, capped at ``limit``.

    Row r allows r people, and the last row allows ``max_size``. If ``max_size`` is 0, there is a
    single row, which allows any number of people.
    """
    cheapest = np.full(1 << skills, limit)
    for u in holders:
        cheapest[masks[u]] = min(cheapest[masks[u]], prices[u])
    cover = np.full((1 + min(max_size, skills), 1 << skills), limit)
    for row in range(len(cover)):
        own, fewer = cover[row], cover[max(row - 1, 0)]
        own[0] = 0
        for mask in range(1, 1 << skills if row or not max_size else 0):
            for wanted in range(1, 1 << skills if cheapest[mask] < limit else 0):
                own[wanted] = min(own[wanted], fewer[wanted & ~mask] + cheapest[mask])
    return cover


@_compiled
def _paths(starts: Ints, neighbours: Ints, prices: Ints, ends: Ints, most: int) -> Ints:
    """Run Dijkstra's algorithm: each person's cheapest path to an end, capped at ``most``."""
    cost = np.full(len(prices), most)
    for u in ends:
        cost[u] = min(prices[u], most)
    queue = [(cost[u], u) for u in ends]
    heapify(queue)
    while queue:
        spent, u = heappop(queue)
        for v in neighbours[starts[u] : starts[u + 1] if spent == cost[u] else 0]:
            if spent + prices[v] < cost[v]:
                cost[v] = spent + prices[v]
                heappush(queue, (cost[v], v))
    return cost


@_compiled
def _members_of_last_tree(trees: list[tuple[int, int, int, int, int, int]]) -> list[int]:
    """Collect the roots of the last tree and of all the trees that it was built from."""
    parts = [len(trees) - 1]
    for part in parts:
        for child in trees[part][3:5] if part else (0, 0):
            if child:
                parts.append(child)
    return [trees[part][2] for part in parts if part]


@_compiled
def _tree(
    starts: Ints,
    neighbours: Ints,
    prices: Ints,
    masks: Ints,
    paths: Ints,
    hops: Ints,
    cover: Ints,
    max_size: int,
    limit: int,
) -> tuple[list[int], int]:
    """Find a connected cover below ``limit``, and return its members and the number of trees built.

    This is the recursion of Dreyfus and Wagner, rooted at a holder of the first skill. The list of
    members is empty if there is no such cover.

    A tree is a tuple of its cost, its size, its root, the two trees that it was built from, and the
    previous tree with the same root and skills. Tree 0 is the empty tree. A tree is kept only if it
    could add the other skills and stay within ``limit`` and ``max_size``. If ``max_size`` is 0,
    there is no limit, and every size counts as 0.
    """
    everything, one_member, people = (1 << len(paths)) - 1, min(max_size, 1), len(prices)
    trees = [(0, 0, 0, 0, 0, 0)]
    newest = np.zeros((everything // 2 + 1, people), np.int32)
    first = np.ones(everything + 2, np.int64)
    for subset in range(2, everything, 2):
        rest, own = everything - subset, newest[subset // 2]
        queue = [(limit, 0, 0, 0, 0)]
        best_cost, best_size = np.full(people, limit), np.zeros(people, np.int64)
        for u in range(people if subset & subset - 1 == 0 else 0):
            if masks[u] & subset and prices[u] < limit:
                queue.append((prices[u], one_member, u, 0, 0))
        for part in range(2, subset // 2 + 1, 2):
            for one in range(first[part], first[part + 2] if part & subset == part else 0):
                cost, size, u = trees[one][:3]
                other = int(newest[(subset - part) // 2, u])
                while other:
                    joint = cost + trees[other][0] - prices[u]
                    larger = size + trees[other][1] - one_member
                    if larger <= max_size and (joint < best_cost[u] or larger < best_size[u]):
                        best_cost[u], best_size[u] = joint, larger
                        queue.append((joint, larger, u, one, other))
                    other = trees[other][5]
        heapify(queue)
        while queue[0][0] < limit:
            cost, size, u, one, other = heappop(queue)
            remaining, further = cover[min(max_size - size, len(cover) - 1), rest & ~masks[u]], 0
            for bit in range(len(paths)):
                if rest >> bit & 1:
                    remaining = max(remaining, paths[bit, u] - prices[u])
                    further = max(further, hops[bit, u] - 1 if max_size else 0)
            dominated = own[u] and trees[own[u]][1] <= size
            if dominated or cost + remaining >= limit or size + further > max_size:
                continue
            trees.append((cost, size, u, one, other, int(own[u])))
            own[u] = len(trees) - 1
            if (rest == 1 and masks[u] & 1) or len(trees) > _MOST_TREES:
                return _members_of_last_tree(trees), len(trees)
            after = cover[min(max(max_size - size - 1, 0), len(cover) - 1)]
            for v in neighbours[starts[u] : starts[u + 1] if size + one_member <= max_size else 0]:
                longer = cost + prices[v]
                fresh = longer < best_cost[v] or size + one_member < best_size[v]
                if fresh and longer + after[rest & ~masks[v]] < limit:
                    best_cost[v], best_size[v] = longer, size + one_member
                    heappush(queue, (longer, size + one_member, v, len(trees) - 1, 0))
        first[subset + 2] = len(trees)
    return _members_of_last_tree(trees[:1]), len(trees)


class _Network:
    """The network of the available people, numbered, in compressed sparse row form."""

    def __init__(self, rules: Rules) -> None:
        self.ids = sorted(rules.available)
        self.number = number = {id: u for u, id in enumerate(self.ids)}
        usable = (rules.may_join([id], frozenset(rules.graph[id])) for id in self.ids)
        adjacent = [sorted(number[other] for other in own if other in number) for own in usable]
        self.starts = np.cumsum([0, *map(len, adjacent)], dtype=np.int64)
        self.neighbours = np.array([v for row in adjacent for v in row], np.int64)
        self.holders = {
            skill: np.array([number[id] for id in rules.holders[skill]], np.int64)
            for skill in {skill for task in rules.tasks.values() for skill in task.skills}
        }
        self.hops = _Paths(self, np.ones(len(self.ids), np.int64), rules.most_members + 1)


class _Paths:
    """Caches each person's cheapest path to a holder of a skill, with costs capped at ``most``."""

    def __init__(self, network: _Network, prices: Ints, most: int) -> None:
        @lru_cache(_MOST_ENTRIES // max(1, len(prices)))
        def to(skill: str) -> Ints:
            return _paths(network.starts, network.neighbours, prices, network.holders[skill], most)

        self._to = to

    def to(self, skills: Sequence[str]) -> Ints:
        """Return a row of the people's path costs for each of the skills."""
        return np.array([self._to(skill) for skill in skills])


_network_of = lru_cache(maxsize=1)(_Network)


class CompiledSearch:
    """The compiled search at one set of prices, for limits of up to ``most``."""

    def __init__(self, rules: Rules, prices: Mapping[str, int], most: int, effort: Effort) -> None:
        self._rules, self._network, self._effort = rules, _network_of(rules), effort
        self._most = min(most, _HIGHEST_PRICE)
        self._prices = np.array([min(prices[id], self._most) for id in self._network.ids], np.int64)
        self._paths = _Paths(self._network, self._prices, self._most)
        self._max_size = rules.most_members if rules.most_members < len(self._prices) else 0

    def candidate(
        self, skills: Sequence[str], limit: int, barred: Group = frozenset()
    ) -> Group | None:
        """Return ``None`` if no qualified team without the ``barred`` costs less than ``limit``.

        Otherwise, return a cheap set that may or may not be qualified, or the empty set if this
        search cannot decide. ``skills`` are the task's, rarest first.

        If a set breaks a quota, the search branches on one of its members. Either that person is
        barred, or they are included, which bars everyone who would then break a quota. Every team
        falls under one of the two cases.
        """
        rules, order = self._rules, count()
        cases = [(0, next(order), frozenset[str](), barred)]  # the cheapest first
        while cases:
            *_, included, barred = heappop(cases)
            if (team := self._cheap_set(skills, limit, barred)) is not None:
                if not (overfull := rules.overfull(team)):
                    return team
                # Whoever has the rarest skill is the hardest to replace.
                excess = sorted({id for quota in overfull for id in quota.people & team} - included)
                id = min(excess, key=lambda id: [id not in rules.holders[s] for s in skills])
                cost = sum(int(self._prices[self._network.number[member]]) for member in team)
                others = rules.available - included - {id}
                no_room = others - rules.may_join(included | {id}, others)
                heappush(cases, (cost, next(order), included, barred | {id}))
                heappush(cases, (cost, next(order), included | {id}, barred | no_room))
        return None

    def _cheap_set(self, skills: Sequence[str], limit: int, barred: Group) -> Group | None:
        """Solve the relaxation that keeps only the skills, ``max_size`` and connectivity."""
        if limit > self._most or len(skills) > _MOST_COVER_SKILLS:
            return _UNDECIDED
        network, prices = self._network, self._prices.copy()
        prices[[network.number[id] for id in barred & self._rules.available]] = self._most
        masks = np.zeros(len(prices), np.int64)
        for bit, skill in enumerate(skills):
            masks[network.holders[skill]] |= 1 << bit
        for max_size in sorted({0, self._max_size}):
            cover = _covers(np.flatnonzero(masks), masks, prices, len(skills), max_size, limit)
            self._effort.spend(1 + cover.size // _SPEED_UP)
            if cover[-1, -1] >= limit:
                return None
        fits = len(skills) > 1 and len(masks) << len(skills) <= _MOST_ENTRIES
        if self._rules.rule.kind == "none" or not fits:
            return _UNDECIDED
        paths = self._paths.to(skills)
        hops = network.hops.to(skills) if max_size else paths
        members, made = _tree(
            network.starts, network.neighbours, prices, masks, paths, hops, cover, max_size, limit
        )
        self._effort.spend(made // _SPEED_UP)
        if made > _MOST_TREES:
            return _UNDECIDED
        return frozenset(network.ids[u] for u in members) or None
