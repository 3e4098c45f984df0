"""A problem, and a search's scratch space, as flat arrays."""

from collections.abc import Collection, Iterable
from itertools import chain
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from teamgroup_ref.engine.kernels import MOST_SKILLS, open_needs
from teamgroup_ref.engine.kernels.jit import Ints, Singles
from teamgroup_ref.problem import Problem

LARGEST_TEAM = 4000
"""That a search on a network gives. Its square must fit the spare space."""
_SPARE = LARGEST_TEAM * (LARGEST_TEAM + 2)
MOST_CLOSE = 24
"""The same, under a diameter. It is no less than ``MOST_SKILLS``."""
MOST_SEATS = 2_000_000
"""In all rows. Larger loads are left to the LP, whose rounding then loses next to nothing."""
BY_NOBODY = 3
"""The row of ``covers`` for no people; one more may join in each row after it."""
ABREAST = 64  # skills in one sweep; more need fewer passes over the ties, of more memory
CENTRES = 32  # more give a search more to start from, and it may then get nowhere with any


class Market(NamedTuple):
    """Lists of lists: row ``i`` of ``ties`` is ``ties[tie_at[i] : tie_at[i + 1]]``, and so on."""

    tie_at: Ints
    ties: Ints
    holder_at: Ints
    holders: Ints
    skill_at: Ints
    skills: Ints
    """Each person's."""
    need_at: Ints
    needs: Ints
    forced_at: Ints
    forced: Ints
    """The only holders of the skills that are left out of ``needs``."""
    quota_at: Ints
    quotas: Ints
    """A person's row lists the rows of their quotas. Such a row is its most, then its people."""
    largest: int
    """The most members, or 0 for any number."""
    unrelated: bool | None
    connected: bool | None
    hops: int | None
    """Each is ``None`` under the other rules, so that numba compiles only the search it needs."""


class Distances(NamedTuple):
    """``table[row_of[skill], u]`` is at most what a path from u to a holder weighs without u."""

    row_of: Ints
    table: Singles
    strangers: NDArray[np.uint8]
    """The same in people, where the size of a team is limited."""


class Scratch(NamedTuple):
    """One for each thread. The first five, and the gains in ``paths``, are 0 between searches."""

    masks: Ints
    marks: Ints
    heads: Ints
    seats: Ints
    held: Ints
    paths: Ints
    queue: Ints
    covers: Ints
    offers: Ints
    labels: Ints
    sizes: Ints
    """Of the labels, where the size of a team is limited."""
    trail: Ints
    heap: Ints
    spare: Ints
    centres: Ints
    close: Ints
    sums: Singles
    abreast: Singles
    team: Ints
    steps: Ints
    last_step: Ints
    """Past it, an exact search gives up with the lower bound that it has."""


def packed(rows: Iterable[Collection[int]]) -> tuple[Ints, Ints]:
    listed = list(rows)
    starts = np.cumsum([0, *map(len, listed)], dtype=np.int64)
    return starts, np.fromiter(chain.from_iterable(listed), np.int64, int(starts[-1]))


def _quota_rows(problem: Problem) -> list[list[int]]:
    rows: list[list[int]] = [[] for _ in problem.loads] if problem.quotas.partial else []
    for quota in problem.quotas.partial:
        for u in quota.people:
            rows[u].append(len(rows))
        rows.append([quota.most, *sorted(quota.people)])
    return rows


def sorted_rows(rows: Iterable[Collection[int]]) -> tuple[Ints, Ints]:
    starts, items = packed(rows)
    offsets = np.repeat(np.arange(len(starts) - 1), np.diff(starts)) * (items.max(initial=0) + 1)
    return starts, np.sort(items + offsets) - offsets


def holdings(problem: Problem) -> tuple[Ints, Ints, Ints, Ints]:
    """Each skill's holders, and each person's skills."""
    holder_at, holders = sorted_rows(problem.holders)
    skills = np.repeat(np.arange(len(problem.holders)), np.diff(holder_at))
    skill_at = np.cumsum(np.append(0, np.bincount(holders, minlength=len(problem.loads))))
    return holder_at, holders, skill_at, skills[np.argsort(holders, kind="stable")]


def market_of(problem: Problem) -> Market:
    rule = problem.rule
    ties = [()] * len(problem.loads) if rule.kind == "none" else problem.neighbours
    needs = [open_needs(problem, task) for task in range(len(problem.needs))]
    forced = (
        [u for skill in sorted(set(every) - set(some)) for u in problem.holders[skill]]
        for every, some in zip(problem.needs, needs, strict=True)
    )
    return Market(
        *sorted_rows(ties),
        *holdings(problem),
        *packed(needs),
        *packed(forced),
        *packed(_quota_rows(problem)),
        problem.quotas.largest or 0,
        rule.kind == "none" or None,
        rule.kind == "connected" or None,
        rule.max_diameter and min(rule.max_diameter, len(problem.loads) + 1),
    )


def scratch_for(market: Market, labels: int) -> Scratch:
    people = len(market.tie_at) - 1
    widths = np.diff(market.need_at)
    skills = int(widths[widths <= MOST_SKILLS].max(initial=1))
    small_teams = not market.connected and widths.max(initial=0) <= MOST_SKILLS
    forced = int(np.diff(market.forced_at).max(initial=0))
    cover_rows = BY_NOBODY + min(market.largest + 1, skills) if market.largest else 2
    labels = 2 * people + (labels if market.connected else 0)

    def zeros(*shape: int) -> Ints:
        return np.zeros(shape, np.int64)

    return Scratch(
        masks=zeros(people),
        marks=zeros(people),
        heads=zeros(people),
        held=zeros(len(market.holder_at)),
        paths=zeros(5, people),
        queue=zeros(people + CENTRES),
        covers=zeros(cover_rows, 1 << skills),
        offers=zeros(3, people + 1),
        labels=zeros(labels + 2, 8),
        sizes=zeros(labels + 2 if market.largest else 0),
        seats=zeros(len(market.quota_at), 2),
        trail=zeros(people + 1, 2),
        heap=zeros(labels + 2, 2),
        close=zeros(3, MOST_CLOSE + 1, MOST_CLOSE),
        sums=np.zeros(people, np.float32),
        abreast=np.zeros((people + 1, ABREAST if market.connected else 0), np.float32),
        centres=zeros(CENTRES),
        spare=zeros(people + _SPARE if market.connected or market.hops else 0),
        team=zeros(min(people, forced + (MOST_CLOSE if small_teams else LARGEST_TEAM)) + 1),
        steps=zeros(1),
        last_step=zeros(1),
    )
