"""Puts a problem, and the working memory of a search, into the flat arrays that kernels take."""

from collections.abc import Collection, Iterable
from itertools import chain
from typing import NamedTuple

import numpy as np

from teamgroup_ref.engine.kernels import MOST_SKILLS, open_needs
from teamgroup_ref.engine.kernels.jit import Floats32, Ints
from teamgroup_ref.problem import Problem

LARGEST_TEAM = 4000
"""The most members that a search on a network returns. Its square must fit into the buffer."""
_BUFFER = LARGEST_TEAM * (LARGEST_TEAM + 2)
LARGEST_UNDER_DIAMETER = 24
"""The most members under a diameter. It must be at least ``MOST_SKILLS``."""
ZERO_MEMBERS = 3
"""The row of ``Scratch.covers`` for covers by nobody. Each later row allows one more person."""
SKILLS_PER_BLOCK = 64  # in one sweep; more need fewer passes over the edges, and more memory
CENTRES = 32  # places to start a search from; with more, it may get nowhere from any of them


class FlatProblem(NamedTuple):
    """A problem in compressed rows: u's neighbours are ``edges[edge_at[u] : edge_at[u + 1]]``.

    Likewise ``holders`` has a row for each skill, ``skills`` for each person, and ``needs`` and
    ``forced`` for each task.
    """

    edge_at: Ints
    edges: Ints
    holder_at: Ints
    holders: Ints
    skill_at: Ints
    skills: Ints
    need_at: Ints
    needs: Ints
    forced_at: Ints
    forced: Ints
    """The sole holders of the skills that are left out of ``needs``."""
    quota_at: Ints
    quotas: Ints
    """A person's row lists their quotas' rows. A quota's row has its limit, then its people."""
    largest: int
    """The most members of a team, or 0 for any number."""
    rule: tuple[bool | None, bool | None, int | None]
    """Whether there is no network, whether teams must be connected, and the diameter.

    Each is ``None`` under the other rules, so that numba compiles only the search that is needed.
    """


class Distances(NamedTuple):
    """Lower bounds on the way from each person to each skill.

    ``table[row_of[skill], u]`` is at most the weight of any path from u to a holder, not counting
    u.
    """

    row_of: Ints
    table: Floats32


class Scratch(NamedTuple):
    """The working memory of one thread. Only ``distances`` is shared with the other threads.

    ``masks``, ``marks``, ``heads``, ``quota_counts``, ``held`` and the gains in ``paths`` must be
    all 0 between searches. A search leaves its result in ``team``, and counts its work in
    ``steps``.
    """

    distances: Distances
    weights: Ints
    weights32: Floats32
    """The same weights in single precision."""
    masks: Ints
    marks: Ints
    heads: Ints
    quota_counts: Ints
    held: Ints
    paths: Ints
    queue: Ints
    covers: Ints
    candidates: Ints
    labels: Ints
    sizes: Ints
    """The members of each label, if the size of a team is limited."""
    trail: Ints
    heap: Ints
    buffer: Ints
    centres: Ints
    levels: Ints
    sums: Floats32
    block: Floats32
    team: Ints
    steps: Ints
    last_step: Ints
    """Past this step, an exact search gives up and returns the lower bound that it has."""


def zeros(*shape: int) -> Ints:
    """Return an array of zeros, of the integer type that the kernels take."""
    return np.zeros(shape, np.int64)


def packed(rows: Iterable[Collection[int]]) -> tuple[Ints, Ints]:
    """Return the rows in compressed form: where each starts, and all their items."""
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


def _sorted_rows(rows: Iterable[Collection[int]]) -> tuple[Ints, Ints]:
    starts, items = packed(rows)
    offsets = np.repeat(np.arange(len(starts) - 1), np.diff(starts)) * (items.max(initial=0) + 1)
    return starts, np.sort(items + offsets) - offsets


def flatten(problem: Problem) -> FlatProblem:
    """Return the problem as the kernels take it."""
    rule = problem.rule
    hops = rule.max_diameter and min(rule.max_diameter, len(problem.loads) + 1)
    edges = [()] * len(problem.loads) if rule.kind == "none" else problem.neighbours
    needs = [open_needs(problem, task) for task in range(len(problem.needs))]
    forced = (
        [u for skill in sorted(set(every) - set(some)) for u in problem.holders[skill]]
        for every, some in zip(problem.needs, needs, strict=True)
    )
    holder_at, holders = _sorted_rows(problem.holders)
    skills = np.repeat(np.arange(len(problem.holders)), np.diff(holder_at))
    return FlatProblem(
        *_sorted_rows(edges),
        holder_at,
        holders,
        np.cumsum(np.append(0, np.bincount(holders, minlength=len(problem.loads)))),
        skills[np.argsort(holders, kind="stable")],
        *packed(needs),
        *packed(forced),
        *packed(_quota_rows(problem)),
        problem.quotas.largest or 0,
        (rule.kind == "none" or None, rule.kind == "connected" or None, hops),
    )


def scratch_for(flat: FlatProblem, distances: Distances, labels: int) -> Scratch:
    """Allocate one thread's working memory, with room for so many labels in an exact search."""
    people, (_, connected, hops) = len(flat.edge_at) - 1, flat.rule
    widths = np.diff(flat.need_at)
    skills = int(widths[widths <= MOST_SKILLS].max(initial=1))
    small_teams = not connected and widths.max(initial=0) <= MOST_SKILLS
    forced = int(np.diff(flat.forced_at).max(initial=0))
    cover_rows = ZERO_MEMBERS + min(flat.largest + 1, skills) if flat.largest else 2
    labels = 2 * people + (labels if connected else 0)

    return Scratch(
        distances=distances,
        weights=zeros(people),
        weights32=np.zeros(people, np.float32),
        masks=zeros(people),
        marks=zeros(people),
        heads=zeros(people),
        held=zeros(len(flat.holder_at)),
        paths=zeros(5, people),
        queue=zeros(people + CENTRES),
        covers=zeros(cover_rows, 1 << skills),
        candidates=zeros(3, people + 1),
        labels=zeros(labels + 2, 8),
        sizes=zeros(labels + 2 if flat.largest else 0),
        quota_counts=zeros(len(flat.quota_at), 2),
        trail=zeros(people + 1, 2),
        heap=zeros(labels + 2, 2),
        levels=zeros(3, LARGEST_UNDER_DIAMETER + 1, LARGEST_UNDER_DIAMETER),
        sums=np.zeros(people, np.float32),
        block=np.zeros((people + 1, SKILLS_PER_BLOCK if connected else 0), np.float32),
        centres=zeros(CENTRES),
        buffer=zeros(people + _BUFFER if connected or hops else 0),
        team=zeros(
            min(people, forced + (LARGEST_UNDER_DIAMETER if small_teams else LARGEST_TEAM)) + 1
        ),
        steps=zeros(1),
        last_step=zeros(1),
    )
