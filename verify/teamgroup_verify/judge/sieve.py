"""The search of ``cheap_teams`` in compiled form, for large instances.

It can only show that a task has no team under a limit. It is compiled anew in each process, so
that no verdict rests on a cached file.
"""

from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache
from heapq import heapify, heappop, heappush
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numpy.typing import NDArray

from teamgroup_verify.judge.rules import Rules

Ints = NDArray[np.int64]
_F = TypeVar("_F", bound=Callable[..., Any])

_DEAREST = 1 << 60  # sums of a few stay inside 64 bits
_MOST_COVER_SKILLS = 20
_MOST_ENTRIES = 40_000_000  # of 8 bytes, in the table of trees and in the kept distances


def _compiled(function: _F) -> _F:
    return cast(_F, numba.njit(function))


@_compiled
def _covers(holders: Ints, masks: Ints, prices: Ints, skills: int, limit: int) -> Ints:
    """The cheapest cover of each set of the skills, or ``limit`` if that is less."""
    offered = np.full(1 << skills, limit)
    for u in holders:
        offered[masks[u]] = min(offered[masks[u]], prices[u])
    offers = [mask for mask in range(1, 1 << skills) if offered[mask] < limit]
    cover = np.full(1 << skills, limit)
    cover[0] = 0
    for offer in offers:
        for wanted in range(1, 1 << skills):
            cover[wanted] = min(cover[wanted], cover[wanted & ~offer] + offered[offer])
    return cover


@_compiled
def _spread(
    starts: Ints,
    ties: Ints,
    prices: Ints,
    seeds: Ints,
    cost: Ints,
    limit: int,
    paths: Ints,
    masks: Ints,
    cover: Ints,
    rest: int,
) -> Ints:
    """Dijkstra's algorithm from the seeds, at their ``cost``. Returns the roots that it kept.

    A tree is kept only if it could take in the skills ``rest`` and still cost less than the limit.
    """
    queue = [(cost[u], u) for u in seeds]
    heapify(queue)
    kept, count = np.empty(len(cost), np.int64), 0
    while queue:
        spent, u = heappop(queue)
        if spent > cost[u]:
            continue
        owed = cover[rest & ~masks[u]]
        for bit in range(len(paths)):
            if rest >> bit & 1:
                owed = max(owed, paths[bit, u] - prices[u])
        if spent + owed < limit:
            kept[count], count = u, count + 1
            for v in ties[starts[u] : starts[u + 1]]:
                further = spent + prices[v]
                if further < cost[v] and further + cover[rest & ~masks[v]] < limit:
                    cost[v] = further
                    heappush(queue, (further, v))
    return kept[:count]


class _Network:
    """The available people by number."""

    def __init__(self, rules: Rules) -> None:
        self.ids = sorted(rules.available)
        number = {id: u for u, id in enumerate(self.ids)}
        tied = [[number[other] for other in rules.graph[id] if other in number] for id in self.ids]
        self.starts = np.cumsum([0, *map(len, tied)], dtype=np.int64)
        self.ties = np.array([v for row in tied for v in row], np.int64)
        self.holders = {
            skill: np.array([number[id] for id in rules.holders[skill]], np.int64)
            for skill in {skill for task in rules.tasks.values() for skill in task.skills}
        }


_network_of = lru_cache(maxsize=1)(_Network)


class Sieve:
    """At one set of prices, for limits of up to ``most``."""

    def __init__(self, rules: Rules, prices: Mapping[str, int], most: int) -> None:
        self._network, self._connected = _network_of(rules), rules.rule.kind != "none"
        self._most = min(most, _DEAREST)
        self._prices = np.array([min(prices[id], self._most) for id in self._network.ids], np.int64)
        self._paths: dict[str, Ints] = {}
        self.steps = 0

    def rules_out(self, skills: Sequence[str], limit: int) -> bool:
        """True only if no connected cover (with no network, no cover) costs less than ``limit``."""
        if limit > self._most or len(skills) > _MOST_COVER_SKILLS:
            return False
        masks = np.zeros(len(self._prices), np.int64)
        for bit, skill in enumerate(skills):
            masks[self._network.holders[skill]] |= 1 << bit
        cover = _covers(np.flatnonzero(masks), masks, self._prices, len(skills), limit)
        self.steps += len(cover)
        if cover[-1] >= limit:
            return True
        fits = len(masks) << len(skills) <= _MOST_ENTRIES
        return self._connected and fits and not self._has_tree(skills, masks, cover, limit)

    def _has_tree(self, skills: Sequence[str], masks: Ints, cover: Ints, limit: int) -> bool:
        """Dreyfus and Wagner's recursion, rooted in the first skill."""
        network, prices, everything = self._network, self._prices, len(cover) - 1
        paths = np.array([self._paths_to(skill) for skill in skills])
        costs: dict[int, Ints] = {}
        roots: dict[int, Ints] = {}
        for subset in range(2, everything, 2):
            cost = np.full(len(prices), limit)
            if subset.bit_count() == 1:
                held = network.holders[skills[subset.bit_length() - 1]]
                cost[held] = np.minimum(prices[held], limit)
            for part in range(2, subset, 2):
                if part & subset == part and part < subset - part:
                    at = min(roots[part], roots[subset - part], key=len)
                    joined = costs[part][at] + costs[subset - part][at] - prices[at]
                    cost[at] = np.minimum(cost[at], joined)
            seeds, rest = np.flatnonzero(cost < limit), everything - subset
            roots[subset] = _spread(
                network.starts, network.ties, prices, seeds, cost, limit, paths, masks, cover, rest
            )
            costs[subset] = cost
            self.steps += len(roots[subset])
        return everything == 1 or bool((masks[roots[everything - 1]] & 1).any())

    def _paths_to(self, skill: str) -> Ints:
        """The cheapest path from each person to a holder, or ``most`` if that is less."""
        if skill not in self._paths:
            if len(self._paths) * len(self._prices) > _MOST_ENTRIES:
                self._paths.clear()
            network, prices, held = self._network, self._prices, self._network.holders[skill]
            cost, zeros = np.full(len(prices), self._most), np.zeros_like(prices)
            cost[held] = prices[held]
            nothing_else = np.zeros((0, 0), np.int64), zeros, zeros, 0
            _spread(network.starts, network.ties, prices, held, cost, self._most, *nothing_else)
            self._paths[skill] = cost
        return self._paths[skill]
