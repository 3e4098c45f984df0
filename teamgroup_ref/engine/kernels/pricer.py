"""The pricing kernels, spread over threads."""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from math import inf
from typing import NamedTuple, TypeVar

import numpy as np

from teamgroup_ref.budget import THREADS, Budget
from teamgroup_ref.engine.kernels.arrays import (
    LARGEST_TEAM,
    Distances,
    market_of,
    scratch_for,
)
from teamgroup_ref.engine.kernels.distances import fill_distances
from teamgroup_ref.engine.kernels.jit import NEVER, Ints
from teamgroup_ref.engine.kernels.pricing import price_tasks
from teamgroup_ref.problem import Column, Problem

_T = TypeVar("_T")

LANES = 2
"""Work is always cut the same way, so that results do not depend on the number of threads."""
MOST_LABELS = 2_000_000
WORK_PER_STEP = 1.2e-8
_MOST_TABLE_ENTRIES = 50_000_000
_BATCH = 32
_WORTH_A_THREAD = 30_000


class Priced(NamedTuple):
    teams: list[Column]
    floors: dict[int, int]


class Pricer:
    def __init__(self, problem: Problem) -> None:
        self.market = market_of(problem)
        self.scratches = [scratch_for(self.market, MOST_LABELS) for _ in range(LANES)]
        self._needs = problem.needs
        self._shares = 1 / np.maximum(np.array(problem.loads, dtype=float), 1)

        # Rare skills bound best. Row 0 stays 0, for the skills that there is no room for.
        people = len(problem.loads)
        wanted = {skill for task in problem.open_tasks for skill in problem.needs[task]}
        rarest = sorted(wanted, key=lambda skill: (len(problem.holders[skill]), skill))
        room = _MOST_TABLE_ENTRIES // max(1, people) if self.market.connected else 0
        row_of = np.zeros(len(problem.holders), np.int64)
        row_of[rarest[:room]] = np.arange(1, len(rarest[:room]) + 1)
        self.distances = Distances(row_of, np.zeros((len(rarest[:room]) + 1, people), np.int64))

    def in_lanes(self, work: Callable[[int], _T], items: float = inf) -> list[_T]:
        if THREADS.get() == 1 or items * len(self._shares) < _WORTH_A_THREAD:
            return [work(lane) for lane in range(LANES)]
        with ThreadPoolExecutor(LANES - 1) as threads:
            others = threads.map(work, range(1, LANES))
            return [work(0), *others]

    def measure(self, weights: Ints, limits: dict[int, int], budget: Budget) -> None:
        """Renew the distances. They stay true bounds for as long as no weight falls."""
        if not self.market.connected:
            return
        reach = np.zeros(len(self.distances.row_of), np.int64)
        for task, limit in limits.items():
            reach[self._needs[task]] = np.maximum(reach[self._needs[task]], limit)
        skills = np.flatnonzero(self.distances.row_of * (reach > 0))

        def fill(lane: int) -> int:
            steps, heap = 0, self.scratches[lane].heap
            for batch in _batches(skills[lane::LANES]):
                far = np.zeros_like(reach) if budget.spent else reach
                steps += fill_distances(self.market, weights, batch, far, self.distances, heap)
            return steps

        if len(skills):
            budget.charge(WORK_PER_STEP * max(self.in_lanes(fill, len(skills))))

    def exactly(
        self,
        prices: Sequence[int] | Ints,
        limits: dict[int, int],
        grain: int,
        budget: Budget,
        effort: int = MOST_LABELS,
    ) -> Priced:
        """One cheapest team a task. A person weighs price × ``grain`` + 1, as limits do."""
        weights = np.array(prices, np.int64) * grain + 1
        self.measure(weights, limits, budget)
        requests = [(task, limit, 1, 0) for task, limit in limits.items()]
        return self.price(weights, requests, budget, grain=grain, effort=effort)

    def price(
        self,
        weights: Ints,
        requests: Sequence[tuple[int, int, int, int]],
        budget: Budget,
        *,
        grain: int = 1,
        greed: float = 0.0,
        effort: int = MOST_LABELS,
    ) -> Priced:
        """See ``price_tasks``. Tasks that the budget did not reach have no floor."""
        table = np.array(requests, np.int64).reshape(-1, 4)

        def answer(lane: int) -> Priced:
            own, scratch, found = np.minimum(weights, NEVER), self.scratches[lane], Priced([], {})
            scratch.steps[0] = 0
            for batch in _batches(table[lane::LANES]):
                if budget.spent or WORK_PER_STEP * scratch.steps[0] > budget.work_left:
                    break
                floors = np.zeros(len(batch), np.int64)
                out = np.empty(int(batch[:, 2].sum()) * (LARGEST_TEAM + 2), np.int64)
                size = price_tasks(
                    self.market,
                    self.distances,
                    scratch,
                    batch,
                    own,
                    self._shares,
                    grain,
                    greed,
                    effort,
                    floors,
                    out,
                )
                found.teams.extend(unpacked(out[:size].tolist()))
                found.floors.update(zip(batch[:, 0].tolist(), floors.tolist(), strict=True))
            return found

        answers = self.in_lanes(answer, len(table))
        steps = max(int(scratch.steps[0]) for scratch in self.scratches)
        budget.charge(WORK_PER_STEP * (steps + 500 * len(table)))
        return Priced(
            [team for one in answers for team in one.teams],
            {task: floor for one in answers for task, floor in one.floors.items()},
        )


def _batches(rows: Ints) -> Iterator[Ints]:
    return (rows[at : at + _BATCH].copy() for at in range(0, len(rows), _BATCH))


def unpacked(numbers: list[int]) -> Iterator[Column]:
    """Teams from a run of task, size and members."""
    at = 0
    while at < len(numbers):
        end = at + 2 + numbers[at + 1]
        yield Column(numbers[at], tuple(sorted(numbers[at + 2 : end])))
        at = end
