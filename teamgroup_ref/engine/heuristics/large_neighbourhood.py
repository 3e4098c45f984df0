"""Sets up and steers the annealing kernel."""

from collections import Counter
from collections.abc import Callable
from copy import deepcopy
from functools import partial, reduce
from itertools import compress, islice

import numpy as np

from teamgroup_ref.budget import Budget
from teamgroup_ref.engine.heuristics.crossover import best_of_both
from teamgroup_ref.engine.kernels.arrays import Scratch, packed
from teamgroup_ref.engine.kernels.jit import NEVER, WORK_PER_STEP, Ints
from teamgroup_ref.engine.kernels.large_neighbourhood import (
    MOST_CHANGES,
    Walk,
    Parameters,
    search_neighbourhoods,
)
from teamgroup_ref.engine.kernels.local_lp import Guide, LocalLp, blank_lp
from teamgroup_ref.engine.kernels.pricer import unpacked
from teamgroup_ref.engine.kernels.seating import Seating
from teamgroup_ref.engine.relaxation.column_generation import LagrangianLp
from teamgroup_ref.engine.settings import NEIGHBOURHOODS, DIVING, PRICING
from teamgroup_ref.engine.threads import chains_for
from teamgroup_ref.problem import Column, Picks

_SPARE_MEMBERS = 8  # that a rebuilt team may have beyond the largest known
_MOST_SLOT_ENTRIES = 50_000_000
_STEPS_A_TEAM = 600  # for its handling in Python, at a meeting


class Neighbourhood:
    """An annealing chain on each core, guided by the LP's present primal values and prices."""

    def __init__(self, lp: LagrangianLp) -> None:
        self._lp, problem = lp, lp.problem
        self._seats = lp.seats()
        self._slots = int(min(lp.most.sum(), sum(problem.loads))) + MOST_CHANGES
        self._width = int(np.diff(lp.row_at).max(initial=0)) + _SPARE_MEMBERS
        self.fits = lp.can_be_searched and self._slots * self._width <= _MOST_SLOT_ENTRIES
        likely = (lp.primal > 0) | (lp.reduced_profits() > -NEIGHBOURHOODS.reduced_profit * lp.fee)
        self._primal, self._kept = lp.primal[likely], set(compress(lp.pool, likely))
        self._row_at, self._rows = packed(map(self._rows_of, compress(lp.pool, likely)))
        self._found: dict[Column, None] = {}
        """The teams that the search itself has found useful, oldest first."""

    def _rows_of(self, team: Column) -> tuple[int, ...]:
        return *team.members, self._lp.people + team.task

    def measure(self, budget: Budget) -> None:
        lp = self._lp
        limits = {task: int(lp.pay[task] + lp.fee) for task in lp.tasks}
        lp.pricer.measure(lp.weights(NEIGHBOURHOODS.noise), limits, budget)

    def _guide(self) -> Guide:
        lp, (starts, more) = self._lp, packed(map(self._rows_of, self._found))
        row_at, rows = (
            np.append(self._row_at, starts[1:] + self._row_at[-1]),
            np.append(self._rows, more),
        )
        primal = np.append(self._primal, np.zeros(len(self._found)))
        owners = np.repeat(np.arange(len(primal)), np.diff(row_at))
        liked, size = primal[owners] > NEIGHBOURHOODS.liked, len(self._seats)
        return Guide(
            row_at=row_at,
            rows=rows,
            primal=np.minimum(primal, 1),
            user_at=np.cumsum(np.append(0, np.bincount(rows, minlength=size))),
            users=owners[np.argsort(2 * rows + ~liked, kind="stable")],
            liked=np.bincount(rows[liked], minlength=size),
            odds=np.cumsum(np.sqrt(primal)),
            pay=np.append(np.zeros(lp.people), lp.pay),
            prices=lp.prices,
            penalties=NEIGHBOURHOODS.step_size * lp.scale(lp.prices),
        )

    def _seating(self, picks: Picks) -> Seating:
        teams = [self._rows_of(team) for team, count in picks.items() for _ in range(count)]
        starts, rows = packed(teams)
        sizes = np.diff(starts)
        owners = np.repeat(np.arange(len(teams)), sizes)
        self._width = max(self._width, sizes.max(initial=0) + 1)
        slots = np.zeros((self._slots, self._width), np.int64)
        slots[: len(teams), 0] = sizes
        slots[owners, 1 + np.arange(len(rows)) - starts[owners]] = rows
        seat_at = np.cumsum(np.append(0, self._seats)).astype(np.int64)
        taken, seats = (
            np.bincount(rows, minlength=len(self._seats)),
            np.zeros(seat_at[-1], np.int64),
        )
        order = np.argsort(rows, kind="stable")
        ranks = np.arange(len(rows)) - (np.cumsum(taken) - taken)[rows[order]]
        seats[seat_at[rows[order]] + ranks] = owners[order]
        free = np.arange(len(teams), self._slots)[::-1]
        return Seating(
            slots,
            np.concatenate([[len(free)], free, np.zeros(len(teams), int)]),
            seat_at,
            seats,
            taken,
        )

    def _chain(self, guide: Guide, seating: Seating) -> Walk:
        lp, people = self._lp, self._lp.people
        idle = (NEIGHBOURHOODS.noise * lp.fee * (lp.rng.random(people) + 1 / 2)).astype(
            np.int64
        ) + 1
        counts, gone, come, wanted = np.zeros((4, MOST_CHANGES), np.int64)
        return Walk(
            best=seating.slots.copy(),
            score=np.zeros(3),
            state=lp.rng.integers(1 << 62, size=1),
            counts=counts,
            gone=gone,
            come=come,
            wanted=wanted,
            team_seen=np.zeros(len(guide.primal), np.int64),
            task_seen=np.where(lp.pay > 0, 0, NEVER),
            idle_weights=idle,
            weights=np.where(seating.taken[:people] < self._seats[:people], idle, NEVER),
            found=np.zeros(NEIGHBOURHOODS.most_found * _SPARE_MEMBERS, np.int64),
        )

    def _picks(self, slots: Ints) -> Picks:
        used = slots[slots[:, 0] > 0]
        numbers = iter(used[:, 1:][np.arange(used.shape[1] - 1) < used[:, :1]].tolist())
        teams = (sorted(islice(numbers, size)) for size in used[:, 0].tolist())
        return dict(Counter(Column(rows[-1] - self._lp.people, tuple(rows[:-1])) for rows in teams))

    def _parameters(self, heat: float, teams: int) -> Parameters:
        plan, fee = NEIGHBOURHOODS, self._lp.fee
        most = float(max(2, min(plan.most, plan.most_share * teams)))
        return Parameters(
            heat=heat * fee,
            fewest=most * plan.fewest_share,
            most=most,
            stray=plan.stray,
            allowance=plan.allowance * fee * self._lp.stretch,
            surcharge=plan.surcharge * fee,
            slack=plan.slack * fee,
            greed=PRICING.greed,
            jitter=plan.jitter,
            noise=DIVING.noise,
            tries=int(self._lp.tries * plan.effort),
            teams_a_task=max(plan.teams_a_task, plan.teams_a_move // len(self._lp.pay)),
            tasks=plan.tasks,
            fixes=plan.fixes,
            moves=plan.moves,
            sweeps=plan.sweeps,
        )

    def search(
        self, start: Picks, budget: Budget, offer: Callable[[Picks], object], bound: int
    ) -> None:
        """Cool down over the whole of ``budget``. Now and then the chains pool their gains."""
        lp, plan, lanes = self._lp, NEIGHBOURHOODS, chains_for(budget)
        teams, merge = max(1, sum(start.values())), partial(best_of_both, lp.problem)
        effort = budget.left / teams
        first_heat = (
            plan.hottest * min(1, effort / plan.work_a_team_for_hottest) ** plan.effort_power
        )
        gap = float((bound - lp.problem.profit(start)) * lp.grid.ticks) / lp.fee
        ceiling = plan.hottest_for_many if teams > plan.many_teams else plan.hottest
        first_heat = min(first_heat, ceiling, gap * plan.most_of_the_gap)
        local = [blank_lp(len(self._seats)) for _ in range(lanes)]
        while not budget.spent:
            guide, seating = self._guide(), self._seating(start)
            states = [(deepcopy(seating), self._chain(guide, seating), one) for one in local]
            meeting = WORK_PER_STEP * _STEPS_A_TEAM * (lanes * teams + len(self._found) / lanes)
            until = budget.work_done + max(plan.work_between_meetings, meeting / plan.meeting_share)
            ends = [0] * lanes
            while budget.work_done < until and not budget.spent:
                parameters = self._parameters(first_heat * plan.cooling**budget.used, teams)
                steps = int(min(plan.steps_a_call, budget.work_left / WORK_PER_STEP + 1))
                ends = lp.pricer.in_lanes(
                    partial(self._walk, guide, states, parameters, steps), lanes, budget
                )
            budget.charge(meeting)
            offer(
                reduce(
                    merge,
                    (self._picks(chain.best) for _, chain, _ in states if chain.score[1] > 0),
                    start,
                )
            )
            start = reduce(merge, (self._picks(own.slots) for own, _, _ in states))
            for (_, chain, _), end in zip(states, ends, strict=True):
                self._remember(chain.found[:end])

    def _remember(self, numbers: Ints) -> None:
        found = self._found
        for team in unpacked(numbers.tolist()):
            if team not in self._kept:
                found[team] = found.pop(team, None)
        surplus = len(found) - max(NEIGHBOURHOODS.most_found, len(self._kept))
        self._found = dict.fromkeys(islice(found, max(0, surplus), None))

    def _walk(
        self,
        guide: Guide,
        states: list[tuple[Seating, Walk, LocalLp]],
        parameters: Parameters,
        steps: int,
        lane: int,
        scratch: Scratch,
    ) -> int:
        pricer = self._lp.pricer
        return search_neighbourhoods(
            pricer.market, pricer.distances, scratch, guide, *states[lane], parameters, steps
        )
