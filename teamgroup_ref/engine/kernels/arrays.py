"""A problem, and a search's scratch space, as flat arrays."""

from collections.abc import Collection, Iterable
from itertools import chain
from typing import NamedTuple

import numpy as np

from teamgroup_ref.engine.kernels import MOST_SKILLS
from teamgroup_ref.engine.kernels.jit import Ints
from teamgroup_ref.problem import Problem

LARGEST_TEAM = 200


class Market(NamedTuple):
    """Lists of lists: row ``i`` of ``ties`` is ``ties[tie_at[i] : tie_at[i + 1]]``, and so on."""

    tie_at: Ints
    ties: Ints
    holder_at: Ints
    holders: Ints
    need_at: Ints
    needs: Ints
    connected: bool | None
    hops: int | None
    """Each is ``None`` under the other rules, so that numba compiles only the search it needs."""


class Distances(NamedTuple):
    """``table[row_of[skill], u]`` is at most the weight of any path from u to a holder."""

    row_of: Ints
    table: Ints


class Scratch(NamedTuple):
    """One for each thread. ``masks``, ``marks`` and ``heads`` are all 0 between searches."""

    masks: Ints
    marks: Ints
    heads: Ints
    queue: Ints
    covers: Ints
    offers: Ints
    labels: Ints
    heap: Ints
    team: Ints
    steps: Ints


def packed(rows: Iterable[Collection[int]]) -> tuple[Ints, Ints]:
    listed = list(rows)
    starts = np.cumsum([0, *map(len, listed)], dtype=np.int64)
    return starts, np.fromiter(chain.from_iterable(listed), np.int64, int(starts[-1]))


def market_of(problem: Problem) -> Market:
    rule = problem.rule
    ties = [()] * len(problem.loads) if rule.kind == "none" else map(sorted, problem.neighbours)
    lists = *packed(ties), *packed(map(sorted, problem.holders)), *packed(problem.needs)
    return Market(
        *lists,
        rule.kind == "connected" or None,
        rule.max_diameter and min(rule.max_diameter, len(problem.loads) + 1),
    )


def scratch_for(market: Market, labels: int) -> Scratch:
    people = len(market.tie_at) - 1
    skills = min(MOST_SKILLS, int(np.diff(market.need_at).max(initial=1)))
    labels = 2 * people + (labels if market.connected or market.hops else 0)

    def zeros(*shape: int) -> Ints:
        return np.zeros(shape, np.int64)

    return Scratch(
        masks=zeros(people),
        marks=zeros(people),
        heads=zeros(people),
        queue=zeros(people + LARGEST_TEAM),
        covers=zeros(2, 1 << skills),
        offers=zeros(3, people + 1),
        labels=zeros(labels + 2, 8),
        heap=zeros(labels + 2, 2),
        team=zeros(LARGEST_TEAM),
        steps=zeros(1),
    )
