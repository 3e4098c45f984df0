"""The pricing kernels, spread over threads."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from math import inf
from queue import Empty, SimpleQueue
from typing import NamedTuple, TypeVar

import numpy as np

from teamgroup_ref.budget import Budget
from teamgroup_ref.engine.kernels import suits
from teamgroup_ref.engine.kernels.arrays import ABREAST, Distances, Scratch, market_of, scratch_for
from teamgroup_ref.engine.kernels.distances import fill_distances, sweep_distances
from teamgroup_ref.engine.kernels.jit import NEVER, WORK_PER_STEP, Ints, Singles
from teamgroup_ref.engine.kernels.pricing import price_exactly, price_quickly
from teamgroup_ref.engine.threads import chains_for, spread, usable_threads
from teamgroup_ref.problem import Column, Problem

_T = TypeVar("_T")

MOST_LABELS = 2_000_000
# Exact pricing is always cut the same way, so that results do not depend on the number of threads.
# More lanes keep more cores busy, and cost more to start.
_LANES, _TASKS_A_LANE = 16, 16
_MOST_TABLE_ENTRIES = 150_000_000  # of 4 bytes; a skill with no row in the table guides no search
_SKILLS_A_LANE = 16
_PEOPLE_IN_THE_CACHE = 35_000
_ROUGH_SWEEPS = 4  # more guide better
_FEWEST_TO_SWEEP, _MOST_SWEEPS = 16, 30  # outside these, Dijkstra's algorithm is quicker
_BATCH, _STEPS_A_BATCH = 32, 5_000_000  # between two looks at the budget; fewer keep to it better
_WORTH_A_THREAD = 30_000  # pairs of a person and a task or skill
# A first search gets this fraction of the effort, and a quick one so many tries. Later ones aim at
# a share of the way from the lower bound to the best team; more steps waste more on the easy tasks.
_FIRST_GLANCE, _TRIES, _CREEP = 10, 2000, (0, 1 / 64, 1 / 16, 1 / 4, 1 / 2, 1)
_STEPS_A_REQUEST = 250  # for its handling in Python


class Priced(NamedTuple):
    teams: list[Column]
    lower_bounds: dict[int, int]


class Pricer:
    def __init__(self, problem: Problem) -> None:
        self.market = market_of(problem)
        self._idle = SimpleQueue[Scratch]()
        self._threads, self._needs, self._sweeps_pay = usable_threads(), problem.needs, True
        self._shares = 1 / np.maximum(np.array(problem.loads, dtype=float), 1)

        # Rare skills bound best. Row 0 stays 0, for the skills that there is no room for.
        people = len(problem.loads)
        narrow = (task for task in problem.open_tasks if suits(problem, task))
        wanted = {skill for task in narrow for skill in problem.needs[task]}
        rarest = sorted(wanted, key=lambda skill: (len(problem.holders[skill]), skill))
        room = _MOST_TABLE_ENTRIES // max(1, people) if self.market.connected else 0
        row_of = np.zeros(len(problem.holders), np.int64)
        row_of[rarest[:room]] = np.arange(1, len(rarest[:room]) + 1)
        table = np.zeros((len(rarest[:room]) + 1, people), np.float32)
        sized = bool(self.market.connected and self.market.largest)
        self.distances = Distances(
            row_of, table, np.zeros(table.shape if sized else (0, 0), np.uint8)
        )
        if sized:
            far = min(self.market.largest, np.iinfo(np.uint8).max)
            self.measure(
                np.ones(people, np.int64), dict.fromkeys(problem.open_tasks, far), Budget()
            )
            np.rint(table, out=self.distances.strangers, casting="unsafe")

    def in_lanes(
        self, work: Callable[[int, Scratch], _T], lanes: int, budget: Budget, items: float = inf
    ) -> list[_T]:
        """Charges the budget for the steps that the lanes count in their scratch space."""
        steps = [0] * lanes

        def run(lane: int) -> _T:
            try:
                scratch = self._idle.get_nowait()
            except Empty:
                scratch = scratch_for(self.market, MOST_LABELS)
            try:
                scratch.steps[0], scratch.last_step[0] = 0, NEVER
                return work(lane, scratch)
            finally:
                steps[lane] = int(scratch.steps[0])
                self._idle.put(scratch)

        worth_it = items * len(self._shares) >= _WORTH_A_THREAD
        results = spread(run, lanes, self._threads if worth_it else 1)
        budget.charge(WORK_PER_STEP * sum(steps) / max(1, min(lanes, 2)))
        return results

    def measure(
        self, weights: Ints, limits: Mapping[int, int], budget: Budget, rough: slice | None = None
    ) -> None:
        """Renew the distances. They stay true bounds for as long as no weight falls.

        To guide a heuristic, a ``rough`` slice of the skills is enough, and need not be bounds.
        """
        if not self.market.connected:
            return
        market, distances, reach = self.market, self.distances, [0] * len(self.distances.row_of)
        for task, limit in limits.items():
            for skill in self._needs[task]:
                reach[skill] = max(reach[skill], limit, 1)
        far = np.array(reach, np.int64)
        skills = np.flatnonzero(distances.row_of * (far > 0))[rough or slice(None)]
        sweeping = self._sweeps_pay and len(skills) >= _FEWEST_TO_SWEEP
        lanes = -(-len(skills) // (ABREAST if sweeping else _SKILLS_A_LANE))
        most_steps = (_ROUGH_SWEEPS if rough else _MOST_SWEEPS) * (
            len(market.ties) + 2 * len(weights)
        )

        slowness = 1 + len(weights) / _PEOPLE_IN_THE_CACHE

        def fill(lane: int, scratch: Scratch) -> bool:
            # With no time left, each distance is at least 1, which is quick to write and true.
            some, own = skills[lane::lanes].copy(), np.minimum(far, 1) if budget.spent else far
            arrays = market, weights, some, own, distances, scratch
            steps, done = sweep_distances(*arrays, most_steps) if sweeping else (0, False)
            redo = not done and not (sweeping and rough)
            scratch.steps[0] = steps * slowness + (
                fill_distances(*arrays) * slowness if redo else 0
            )
            return sweeping and redo

        gave_up = self.in_lanes(fill, lanes, budget, len(skills))
        self._sweeps_pay &= 2 * sum(gave_up) <= lanes

    def load_sweeps(self) -> None:
        """A tiny instance never gets to them."""
        nothing, weights = np.zeros(0, np.int64), np.ones(len(self._shares), np.int64)
        if self.market.connected:
            arrays = self.market, weights, nothing, nothing, self.distances
            self.in_lanes(lambda _, scratch: sweep_distances(*arrays, scratch, 0), 1, Budget())

    def exactly(
        self,
        weights: Ints,
        limits: Mapping[int, int],
        grain: int,
        budget: Budget,
        effort: int = MOST_LABELS,
        known: Mapping[int, int] | None = None,
    ) -> Priced:
        """One lightest team a task, after ``measure``. Weights within a ``grain`` count as equal.

        Tasks that the budget did not reach have no lower bound. ``known`` ones are reused.
        """
        lower_bounds: dict[int, int] = {}

        def answer(scratch: Scratch, batch: Ints, own: Ints, singles: Singles, out: Ints) -> int:
            # A kernel cannot look at the budget, and one hard task can take seconds.
            scratch.last_step[0] = scratch.steps[0] + int(
                min(2 * budget.left / WORK_PER_STEP, NEVER)
            )
            size = price_exactly(
                self.market, self.distances, scratch, batch, own, singles, grain, effort, out
            )
            lower_bounds.update(batch[:, ::2].tolist())
            return size

        requests = [(task, limit, known[task] if known else 0) for task, limit in limits.items()]
        teams = self._answered(answer, requests, weights, 1, _LANES, budget)
        return Priced(teams, {task: lower_bounds[task] for task in limits if task in lower_bounds})

    def from_both_ends(
        self, weights: Ints, limits: Mapping[int, int], grain: int, budget: Budget
    ) -> Priced:
        """The same, for a search that gave up among the cases of many quotas.

        Under a loose limit it gets lost in dear cases, so the limit creeps up from below, and
        a quick team brings the ceiling down.
        """
        teams, lower_bounds = self.exactly(
            weights, limits, grain, budget, MOST_LABELS // _FIRST_GLANCE
        )
        best = {team.task: team for team in teams}

        def ceiling(task: int) -> int:
            return int(weights[list(best[task].members)].sum()) if task in best else limits[task]

        def doubtful() -> list[int]:
            whole_grains = grain if self.market.hops is None else 1
            return [
                t
                for t in lower_bounds
                if lower_bounds[t] < ceiling(t) // whole_grains * whole_grains
            ]

        if self.market.connected:
            requests = [(task, ceiling(task), 1) for task in doubtful()]
            best |= {t.task: t for t in self.quickly(weights, requests, 0, 1, _TRIES, budget)}
        for share in _CREEP:
            aims = {
                t: lower_bounds[t] + int(share * (ceiling(t) - lower_bounds[t])) for t in doubtful()
            }
            aims = {t: min(ceiling(t), (aim // grain + 1) * grain) for t, aim in aims.items()}
            teams, raised = self.exactly(weights, aims, grain, budget, known=lower_bounds)
            best |= {team.task: team for team in teams}
            lower_bounds |= raised
        return Priced(list(best.values()), lower_bounds)

    def quickly(
        self,
        weights: Ints,
        requests: Sequence[tuple[int, int, int]],
        surcharge: float,
        greed: float,
        tries: int,
        budget: Budget,
    ) -> list[Column]:
        """See ``price_quickly``."""
        surcharges = surcharge * self._shares

        def answer(scratch: Scratch, batch: Ints, own: Ints, singles: Singles, out: Ints) -> int:
            search = self.market, self.distances, scratch
            return price_quickly(*search, batch, own, singles, surcharges, float(greed), tries, out)

        most = max((wanted for _, _, wanted in requests), default=0)
        # Teams steer clear only of those in their own lane, so there are no more lanes than cores.
        return self._answered(answer, requests, weights, most, chains_for(budget), budget)

    def _answered(
        self,
        answer: Callable[[Scratch, Ints, Ints, Singles, Ints], int],
        requests: Sequence[tuple[int, int, int]],
        weights: Ints,
        teams_each: int,
        most_lanes: int,
        budget: Budget,
    ) -> list[Column]:
        table = np.array(requests, np.int64).reshape(-1, 3)
        lanes = max(2, min(most_lanes, len(table) // _TASKS_A_LANE))
        work_a_lane = 2 * budget.work_left / lanes

        def run(lane: int, scratch: Scratch) -> list[Column]:
            own, teams = np.minimum(weights, NEVER), list[Column]()
            singles = own.astype(np.float32)
            out = np.empty(_BATCH * teams_each * (len(scratch.team) + 2), np.int64)
            rows, count = table[lane::lanes], 2
            while (
                len(rows) and not budget.spent and WORK_PER_STEP * scratch.steps[0] <= work_a_lane
            ):
                before = int(scratch.steps[0])
                size = answer(scratch, rows[:count].copy(), own, singles, out)
                teams += unpacked(out[:size].tolist())
                quick = scratch.steps[0] - before < _STEPS_A_BATCH
                rows, count = rows[count:], min(_BATCH, 4 * count) if quick else 1
            return teams

        found = self.in_lanes(run, lanes, budget, len(table))
        budget.charge(WORK_PER_STEP * _STEPS_A_REQUEST * (len(table) + sum(map(len, found))))
        return [team for teams in found for team in teams]


def unpacked(numbers: list[int]) -> Iterator[Column]:
    """Teams from a run of task, size and members."""
    at = 0
    while at < len(numbers):
        end = at + 2 + numbers[at + 1]
        yield Column(numbers[at], tuple(sorted(numbers[at + 2 : end])))
        at = end
