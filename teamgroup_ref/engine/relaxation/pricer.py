"""Runs the pricing kernels for many tasks at once, on several threads and within a budget."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from queue import Empty, SimpleQueue
from typing import NamedTuple, TypeVar

import numpy as np

from teamgroup_ref.budget import Budget
from teamgroup_ref.engine.kernels import is_narrow
from teamgroup_ref.engine.kernels.arrays import (
    SKILLS_PER_BLOCK,
    Distances,
    Scratch,
    flatten,
    scratch_for,
)
from teamgroup_ref.engine.kernels.distances import fill_distances, sweep_distances
from teamgroup_ref.engine.kernels.jit import NEVER, WORK_PER_STEP, Ints, kernel
from teamgroup_ref.engine.kernels.pricing import price_exactly, price_heuristically
from teamgroup_ref.engine.threads import chains_for, in_parallel, usable_threads
from teamgroup_ref.problem import Column, Problem

_T = TypeVar("_T")

_MOST_LABELS = 2_000_000  # of one exact search; more solve harder tasks, in more memory
# Exact pricing always cuts its tasks into the same chunks, so that the result does not depend on
# the number of threads. More chunks keep more cores busy, and cost more to start.
_CHUNKS, _TASKS_PER_CHUNK, _SKILLS_PER_CHUNK = 16, 16, 16
_MOST_TABLE_ENTRIES = 150_000_000  # distances of 4 bytes; a skill that has none guides no search
# Bellman and Ford's method is used for at least so many skills, and at most so many sweeps. Outside
# these limits Dijkstra's algorithm is quicker. Rough distances get fewer sweeps; more guide better.
_FEWEST_TO_SWEEP, _MOST_SWEEPS, _ROUGH_SWEEPS = 16, 30, 4
# The most tasks and steps between two looks at the budget. Fewer keep to it better, and cost more.
_BATCH, _STEPS_PER_BATCH = 32, 5_000_000
_WORTH_A_THREAD = 30_000  # pairs of a person and a task or skill; less work runs on one thread
_STEPS_PER_REQUEST = 250  # to count the work that Python does for a request
_PEOPLE_IN_THE_CACHE = 35_000  # each so many people make a step slower, through cache misses


class Priced(NamedTuple):
    """The teams that exact pricing found, and a lower bound on the weight of each task's teams."""

    teams: list[Column]
    lower_bounds: dict[int, int]


class Pricer:
    """Finds light teams for a problem, under whole-number weights on its people.

    Call ``update_distances`` first, and again whenever a weight has fallen.
    """

    def __init__(self, problem: Problem) -> None:
        self.flat, self.connected = flatten(problem), problem.rule.kind == "connected"
        # These two are compiled separately for each kind of rule.
        self._price_exactly = kernel(f"exact-{problem.rule.kind}")(price_exactly)
        self._price_heuristically = kernel(f"heuristic-{problem.rule.kind}")(price_heuristically)
        self._idle = SimpleQueue[Scratch]()
        self._threads, self._needs, self._sweeps_are_faster = usable_threads(), problem.needs, True
        self._shares = 1 / np.maximum(np.array(problem.loads, dtype=float), 1)

        # The rarest skills give the best bounds, so they get rows first. Row 0 stays 0,
        # and stands for all the skills that there is no room for.
        people = len(problem.loads)
        narrow = (task for task in problem.open_tasks if is_narrow(problem, task))
        wanted = {skill for task in narrow for skill in problem.needs[task]}
        rarest = sorted(wanted, key=lambda skill: (len(problem.holders[skill]), skill))
        room = _MOST_TABLE_ENTRIES // max(1, people) if self.connected else 0
        row_of = np.zeros(len(problem.holders), np.int64)
        row_of[rarest[:room]] = np.arange(1, len(rarest[:room]) + 1)
        table = np.zeros((len(rarest[:room]) + 1, people), np.float32)
        self.distances = Distances(row_of, table)

    def _in_chunks(
        self, work: Callable[[int, Scratch], _T], chunks: int, budget: Budget, items: int
    ) -> list[_T]:
        """Run ``work`` for each chunk with some scratch space, and charge for its steps."""
        steps = [0] * chunks

        def run(chunk: int) -> _T:
            try:
                scratch = self._idle.get_nowait()
            except Empty:
                scratch = scratch_for(self.flat, self.distances, _MOST_LABELS)
            try:
                scratch.steps[0], scratch.last_step[0] = 0, NEVER
                return work(chunk, scratch)
            finally:
                steps[chunk] = int(scratch.steps[0])
                self._idle.put(scratch)

        worth_it = items * len(self._shares) >= _WORTH_A_THREAD
        results = in_parallel(run, chunks, self._threads if worth_it else 1)
        budget.charge(WORK_PER_STEP * sum(steps) / max(1, min(chunks, 2)))
        return results

    def update_distances(
        self, weights: Ints, limits: Mapping[int, int], budget: Budget, rough: slice | None = None
    ) -> None:
        """Find the distances to the skills of the tasks in ``limits``, as far as those limits.

        They stay true lower bounds for as long as no weight falls. To guide a heuristic, it is
        enough to update a ``rough`` slice of the skills, and those distances need not be bounds.
        """
        if not self.connected:
            return
        flat, distances, reach = self.flat, self.distances, [0] * len(self.distances.row_of)
        for task, limit in limits.items():
            for skill in self._needs[task]:
                reach[skill] = max(reach[skill], limit, 1)
        far = np.array(reach, np.int64)
        skills = np.flatnonzero(distances.row_of * (far > 0))[rough or slice(None)]
        sweeping = self._sweeps_are_faster and len(skills) >= _FEWEST_TO_SWEEP
        chunks = -(-len(skills) // (SKILLS_PER_BLOCK if sweeping else _SKILLS_PER_CHUNK))
        most_steps = (_ROUGH_SWEEPS if rough else _MOST_SWEEPS) * (
            len(flat.edges) + 2 * len(weights)
        )

        slowness = 1 + len(weights) / _PEOPLE_IN_THE_CACHE

        def fill(chunk: int, scratch: Scratch) -> bool:
            # With no time left, each distance is at least 1, which is quick to write and true.
            some, own = skills[chunk::chunks].copy(), np.minimum(far, 1) if budget.spent else far
            arrays = flat, weights, some, own, scratch
            steps, done = sweep_distances(*arrays, most_steps) if sweeping else (0, False)
            redo = not done and not (sweeping and rough)
            scratch.steps[0] = steps * slowness + (
                fill_distances(*arrays) * slowness if redo else 0
            )
            return sweeping and redo

        gave_up = self._in_chunks(fill, chunks, budget, len(skills))
        self._sweeps_are_faster &= 2 * sum(gave_up) <= chunks

    def load_distance_kernels(self) -> None:
        """Call both kernels for distances with nothing to do, so that numba compiles them."""
        nothing = np.zeros(0, np.int64)
        arrays = self.flat, nothing, nothing, nothing, scratch_for(self.flat, self.distances, 0)
        fill_distances(*arrays)
        sweep_distances(*arrays, 0)

    def exactly(
        self,
        weights: Ints,
        limits: Mapping[int, int],
        scale: int,
        budget: Budget,
        effort: int = _MOST_LABELS,
        known: Mapping[int, int] | None = None,
    ) -> Priced:
        """Find a lightest team under each task's limit, with at most ``effort`` labels for each.

        Weights count as equal if dividing them by ``scale`` gives the same whole number. The search
        starts from the ``known`` lower bounds. A task that the budget did not reach gets no lower
        bound.
        """
        lower_bounds: dict[int, int] = {}

        def answer(scratch: Scratch, batch: Ints, out: Ints) -> int:
            # A kernel cannot look at the budget, and one hard task can take seconds.
            scratch.last_step[0] = scratch.steps[0] + int(
                min(2 * budget.left / WORK_PER_STEP, NEVER)
            )
            size = self._price_exactly(self.flat, scratch, batch, scale, effort, out)
            lower_bounds.update(batch[:, ::2].tolist())
            return size

        requests = [(task, limit, known[task] if known else 0) for task, limit in limits.items()]
        teams = self._answered(answer, requests, weights, 1, _CHUNKS, budget)
        return Priced(teams, {task: lower_bounds[task] for task in limits if task in lower_bounds})

    def heuristically(
        self,
        weights: Ints,
        requests: Sequence[tuple[int, int, int]],
        surcharge: float,
        tries: int,
        budget: Budget,
    ) -> list[Column]:
        """Find light teams for requests of a task, a limit and a count.

        After each team, its members weigh more by the ``surcharge`` over their load. ``tries`` is
        the effort of each search.
        """
        surcharges = surcharge * self._shares

        def answer(scratch: Scratch, batch: Ints, out: Ints) -> int:
            return self._price_heuristically(self.flat, scratch, batch, surcharges, tries, out)

        most = max((wanted for _, _, wanted in requests), default=0)
        # Surcharges act only within a chunk, so there are no more chunks than threads.
        return self._answered(answer, requests, weights, most, chains_for(budget), budget)

    def _answered(
        self,
        answer: Callable[[Scratch, Ints, Ints], int],
        requests: Sequence[tuple[int, int, int]],
        weights: Ints,
        teams_each: int,
        most_chunks: int,
        budget: Budget,
    ) -> list[Column]:
        """Pass the requests to ``answer`` in batches, looking at the budget between them."""
        table = np.array(requests, np.int64).reshape(-1, 3)
        chunks = max(2, min(most_chunks, len(table) // _TASKS_PER_CHUNK))
        work_per_chunk = 2 * budget.work_left / chunks

        def run(chunk: int, scratch: Scratch) -> list[Column]:
            scratch.weights32[:] = np.minimum(weights, NEVER, out=scratch.weights)
            teams: list[Column] = []
            out = np.empty(_BATCH * teams_each * (len(scratch.team) + 2), np.int64)
            rows, count = table[chunk::chunks], 2
            while (
                len(rows)
                and not budget.spent
                and WORK_PER_STEP * scratch.steps[0] <= work_per_chunk
            ):
                before = int(scratch.steps[0])
                size = answer(scratch, rows[:count].copy(), out)
                teams += _unpacked(out[:size].tolist())
                quick = scratch.steps[0] - before < _STEPS_PER_BATCH
                rows, count = rows[count:], min(_BATCH, 4 * count) if quick else 1
            return teams

        found = self._in_chunks(run, chunks, budget, len(table))
        budget.charge(WORK_PER_STEP * _STEPS_PER_REQUEST * (len(table) + sum(map(len, found))))
        return [team for teams in found for team in teams]


def _unpacked(numbers: list[int]) -> Iterator[Column]:
    """Read the teams that a kernel wrote, each as its task, its size and its members."""
    at = 0
    while at < len(numbers):
        end = at + 2 + numbers[at + 1]
        yield Column(numbers[at], tuple(sorted(numbers[at + 2 : end])))
        at = end
