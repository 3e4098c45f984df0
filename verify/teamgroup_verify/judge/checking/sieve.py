"""The search of ``cheap_teams`` in compiled form, for large instances.

It shows that a task has no team under a limit, or names a set for the plain rules to look at. It is
compiled anew in each process, so that no verdict rests on a cached file.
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

_DEAREST = 1 << 60  # sums of a few stay inside 64 bits
_MOST_COVER_SKILLS = 20
_MOST_ENTRIES = 40_000_000  # in the table of trees, and in the kept distances
_MOST_TREES = 5_000_000  # of 48 bytes
_SPEED_UP = 20  # over a step in plain Python
_NO_ANSWER: Group = frozenset()


def _compiled(function: _F) -> _F:
    return cast(_F, numba.njit(function))


@_compiled
def _covers(holders: Ints, masks: Ints, prices: Ints, skills: int, seats: int, limit: int) -> Ints:
    """Row r has the cheapest cover of each set of skills by r people, or ``limit`` if that is less.

    The last row is for all the ``seats``. If those are 0, it is the only one, for any number.
    """
    offered = np.full(1 << skills, limit)
    for u in holders:
        offered[masks[u]] = min(offered[masks[u]], prices[u])
    cover = np.full((1 + min(seats, skills), 1 << skills), limit)
    for row in range(len(cover)):
        own, fewer = cover[row], cover[max(row - 1, 0)]
        own[0] = 0
        for offer in range(1, 1 << skills if row or not seats else 0):
            for wanted in range(1, 1 << skills if offered[offer] < limit else 0):
                own[wanted] = min(own[wanted], fewer[wanted & ~offer] + offered[offer])
    return cover


@_compiled
def _paths(starts: Ints, ties: Ints, prices: Ints, ends: Ints, most: int) -> Ints:
    """Dijkstra's algorithm: the cheapest path from each person to an end, or ``most``."""
    cost = np.full(len(prices), most)
    for u in ends:
        cost[u] = min(prices[u], most)
    queue = [(cost[u], u) for u in ends]
    heapify(queue)
    while queue:
        spent, u = heappop(queue)
        for v in ties[starts[u] : starts[u + 1] if spent == cost[u] else 0]:
            if spent + prices[v] < cost[v]:
                cost[v] = spent + prices[v]
                heappush(queue, (cost[v], v))
    return cost


@_compiled
def _roots_under(trees: list[tuple[int, int, int, int, int, int]]) -> list[int]:
    """The members of the last tree. The first is the empty one."""
    parts = [len(trees) - 1]
    for part in parts:
        for piece in trees[part][3:5] if part else (0, 0):
            if piece:
                parts.append(piece)
    return [trees[part][2] for part in parts if part]


@_compiled
def _tree(
    starts: Ints,
    ties: Ints,
    prices: Ints,
    masks: Ints,
    paths: Ints,
    hops: Ints,
    cover: Ints,
    seats: int,
    limit: int,
) -> tuple[list[int], int]:
    """Dreyfus and Wagner's recursion, rooted in the first skill. Returns members, and trees made.

    A tree is its cost, size and root, the trees that it was made of, and the last one before it
    with the same root and skills. It is kept only if it could take in the other skills and still
    fit the limit and the ``seats``. With 0 of those, every size is 0.
    """
    everything, seat, people = (1 << len(paths)) - 1, min(seats, 1), len(prices)
    trees = [(0, 0, 0, 0, 0, 0)]
    newest, first = (
        np.zeros((everything // 2 + 1, people), np.int32),
        np.ones(everything + 2, np.int64),
    )
    for subset in range(2, everything, 2):
        rest, own = everything - subset, newest[subset // 2]
        queue = [(limit, 0, 0, 0, 0)]
        offered, its_size = np.full(people, limit), np.zeros(people, np.int64)
        for u in range(people if subset & subset - 1 == 0 else 0):
            if masks[u] & subset and prices[u] < limit:
                queue.append((prices[u], seat, u, 0, 0))
        for part in range(2, subset // 2 + 1, 2):
            for one in range(first[part], first[part + 2] if part & subset == part else 0):
                cost, size, u = trees[one][:3]
                other = int(newest[(subset - part) // 2, u])
                while other:
                    joint, larger = (
                        cost + trees[other][0] - prices[u],
                        size + trees[other][1] - seat,
                    )
                    if larger <= seats and (joint < offered[u] or larger < its_size[u]):
                        offered[u], its_size[u] = joint, larger
                        queue.append((joint, larger, u, one, other))
                    other = trees[other][5]
        heapify(queue)
        while queue[0][0] < limit:
            cost, size, u, one, other = heappop(queue)
            owed, further = cover[min(seats - size, len(cover) - 1), rest & ~masks[u]], 0
            for bit in range(len(paths)):
                if rest >> bit & 1:
                    owed = max(owed, paths[bit, u] - prices[u])
                    further = max(further, hops[bit, u] - 1 if seats else 0)
            beaten = own[u] and trees[own[u]][1] <= size
            if beaten or cost + owed >= limit or size + further > seats:
                continue
            trees.append((cost, size, u, one, other, int(own[u])))
            own[u] = len(trees) - 1
            if (rest == 1 and masks[u] & 1) or len(trees) > _MOST_TREES:
                return _roots_under(trees), len(trees)
            after = cover[min(max(seats - size - 1, 0), len(cover) - 1)]
            for v in ties[starts[u] : starts[u + 1] if size + seat <= seats else 0]:
                longer = cost + prices[v]
                fresh = longer < offered[v] or size + seat < its_size[v]
                if fresh and longer + after[rest & ~masks[v]] < limit:
                    offered[v], its_size[v] = longer, size + seat
                    heappush(queue, (longer, size + seat, v, len(trees) - 1, 0))
        first[subset + 2] = len(trees)
    return _roots_under(trees[:1]), len(trees)


class _Network:
    """The available people by number."""

    def __init__(self, rules: Rules) -> None:
        self.ids = sorted(rules.available)
        self.number = number = {id: u for u, id in enumerate(self.ids)}
        usable = (rules.may_join([id], frozenset(rules.graph[id])) for id in self.ids)
        tied = [sorted(number[other] for other in own if other in number) for own in usable]
        self.starts = np.cumsum([0, *map(len, tied)], dtype=np.int64)
        self.ties = np.array([v for row in tied for v in row], np.int64)
        self.holders = {
            skill: np.array([number[id] for id in rules.holders[skill]], np.int64)
            for skill in {skill for task in rules.tasks.values() for skill in task.skills}
        }
        self.hops = _Paths(self, np.ones(len(self.ids), np.int64), rules.most_members + 1)


class _Paths:
    """The cheapest path from each person to a holder of a skill, or ``most`` if that is less."""

    def __init__(self, network: _Network, prices: Ints, most: int) -> None:
        @lru_cache(_MOST_ENTRIES // max(1, len(prices)))
        def to(skill: str) -> Ints:
            return _paths(network.starts, network.ties, prices, network.holders[skill], most)

        self._to = to

    def to(self, skills: Sequence[str]) -> Ints:
        return np.array([self._to(skill) for skill in skills])


_network_of = lru_cache(maxsize=1)(_Network)


class Sieve:
    """At one set of prices, for limits of up to ``most``."""

    def __init__(self, rules: Rules, prices: Mapping[str, int], most: int, effort: Effort) -> None:
        self._rules, self._network, self._effort = rules, _network_of(rules), effort
        self._most = min(most, _DEAREST)
        self._prices = np.array([min(prices[id], self._most) for id in self._network.ids], np.int64)
        self._paths = _Paths(self._network, self._prices, self._most)
        self._seats = rules.most_members if rules.most_members < len(self._prices) else 0

    def suspect(
        self, skills: Sequence[str], limit: int, barred: Group = frozenset()
    ) -> Group | None:
        """``None`` only if no qualified team costs less than ``limit``; else any set that does.

        Where a set overfills a quota, one of its members is either barred, or has a seat and so
        bars those for whom that leaves no room. Every team falls under one of the two cases.
        """
        rules, order = self._rules, count()
        cases = [(0, next(order), frozenset[str](), barred)]  # the cheapest first
        while cases:
            *_, seated, barred = heappop(cases)
            if (team := self._cheap_set(skills, limit, barred)) is not None:
                if not (overfull := rules.overfull(team)):
                    return team
                # Whoever has the rarest skill is the hardest to replace.
                crowd = sorted({id for quota in overfull for id in quota.people & team} - seated)
                id = min(crowd, key=lambda id: [id not in rules.holders[s] for s in skills])
                cost = sum(int(self._prices[self._network.number[member]]) for member in team)
                others = rules.available - seated - {id}
                no_room = others - rules.may_join(seated | {id}, others)
                heappush(cases, (cost, next(order), seated, barred | {id}))
                heappush(cases, (cost, next(order), seated | {id}, barred | no_room))
        return None

    def _cheap_set(self, skills: Sequence[str], limit: int, barred: Group) -> Group | None:
        """Asks only for the skills, the size and, on a network, connection."""
        if limit > self._most or len(skills) > _MOST_COVER_SKILLS:
            return _NO_ANSWER
        network, prices = self._network, self._prices.copy()
        prices[[network.number[id] for id in barred & self._rules.available]] = self._most
        masks = np.zeros(len(prices), np.int64)
        for bit, skill in enumerate(skills):
            masks[network.holders[skill]] |= 1 << bit
        for seats in sorted({0, self._seats}):
            cover = _covers(np.flatnonzero(masks), masks, prices, len(skills), seats, limit)
            self._effort.spend(1 + cover.size // _SPEED_UP)
            if cover[-1, -1] >= limit:
                return None
        fits = len(skills) > 1 and len(masks) << len(skills) <= _MOST_ENTRIES
        if self._rules.rule.kind == "none" or not fits:
            return _NO_ANSWER
        paths = self._paths.to(skills)
        hops = network.hops.to(skills) if seats else paths
        members, made = _tree(
            network.starts, network.ties, prices, masks, paths, hops, cover, seats, limit
        )
        self._effort.spend(made // _SPEED_UP)
        if made > _MOST_TREES:
            return _NO_ANSWER
        return frozenset(network.ids[u] for u in members) or None
