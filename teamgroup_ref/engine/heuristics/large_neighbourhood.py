"""Large neighbourhood search (Shaw 1998), with the acceptance rule of simulated annealing.

A move dissolves some related teams, and dives on the LP of the people whom that sets free. This
file sets up and steers the kernel.
"""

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
    Parameters,
    Walk,
    search_neighbourhoods,
)
from teamgroup_ref.engine.kernels.local_lp import Guide, LocalLp, blank_lp
from teamgroup_ref.engine.kernels.pricer import unpacked
from teamgroup_ref.engine.kernels.seating import Seating
from teamgroup_ref.engine.relaxation.column_generation import LagrangianLp
from teamgroup_ref.engine.settings import DIVING, NEIGHBOURHOODS, PRICING
from teamgroup_ref.engine.threads import chains_for
from teamgroup_ref.problem import Column, Picks

_SPARE_MEMBERS = 8  # that a rebuilt team may have beyond the largest known
_MOST_SLOT_ENTRIES = 50_000_000
_STEPS_A_TEAM = 600  # for its handling in Python, at a meeting
# With less work than this for each team, the start is cooler by this power. A hot start pays only
# if there is time to cool slowly.
_WORK_A_TEAM_FOR_HOTTEST, _EFFORT_POWER = 0.11, 1.5
_HOTTEST_FOR_MANY = 0.8  # fees; a large grouping does not recover from more
_MOST_OF_THE_GAP = 0.1  # the highest temperature, as a share of the gap; more could only widen it
# A move dissolves at most this share of all teams, and at least a share of that. More gets further,
# in slower moves.
_MOST_SHARE, _FEWEST_SHARE = 0.55, 0.4
_STRAY = 0.05  # the share of dissolved teams that are unrelated; more gives easier, poorer moves
# The LP's teams relate others above this primal value, and are tried within so many fees of paying.
# Wider is slower.
_LIKED, _NEAR_PAYING = 0.02, 1.0
# Of each solve of the small LP. More moves or sweeps choose better, slowly.
_STEP_SIZE, _MOVES, _SWEEPS = 0.15, 20, 4
# Of its one round of pricing. They mean what they do in ``settings.Pricing``, in fees.
_TEAMS_A_TASK = 2
_TEAMS_A_MOVE = 200
_EFFORT = 0.5
_NOISE = 0.02
_ALLOWANCE = 0.25
_SURCHARGE = 0.25
_JITTER = 0.35  # the chance in choosing a team to fix; more is wilder
_SLACK = 0.5  # fees below the bar at which a dive ends; less ends good ones by mistake
_MOST_FOUND = 15_000  # new teams remembered; more make each move better, and slower
# At a meeting the chains pool their gains. More often shares sooner, and they differ less.
_WORK_BETWEEN_MEETINGS, _MEETING_SHARE = 0.3, 0.1
_STEPS_A_CALL = 3_000_000  # between looks at the clock


class Neighbourhood:
    """A walk on each core, guided by the LP's present primal values and prices."""

    def __init__(self, lp: LagrangianLp) -> None:
        self._lp, problem = lp, lp.problem
        self._seats = lp.seats()
        self._slots = int(min(lp.most.sum(), sum(problem.loads))) + MOST_CHANGES
        self._width = int(np.diff(lp.row_at).max(initial=0)) + _SPARE_MEMBERS
        self.fits = lp.can_be_searched and self._slots * self._width <= _MOST_SLOT_ENTRIES
        likely = (lp.primal > 0) | (lp.reduced_profits() > -_NEAR_PAYING * lp.fee)
        self._primal, self._kept = lp.primal[likely], set(compress(lp.pool, likely))
        self._row_at, self._rows = packed(map(self._rows_of, compress(lp.pool, likely)))
        self._found: dict[Column, None] = {}
        """The teams that the search itself has found useful, oldest first."""

    def _rows_of(self, team: Column) -> tuple[int, ...]:
        return *team.members, self._lp.people + team.task

    def measure(self, budget: Budget) -> None:
        lp = self._lp
        limits = {task: int(lp.pay[task] + lp.fee) for task in lp.tasks}
        lp.pricer.measure(lp.weights(_NOISE), limits, budget)

    def _guide(self) -> Guide:
        lp, (starts, more) = self._lp, packed(map(self._rows_of, self._found))
        row_at, rows = (
            np.append(self._row_at, starts[1:] + self._row_at[-1]),
            np.append(self._rows, more),
        )
        primal = np.append(self._primal, np.zeros(len(self._found)))
        owners = np.repeat(np.arange(len(primal)), np.diff(row_at))
        liked, size = primal[owners] > _LIKED, len(self._seats)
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
            penalties=_STEP_SIZE * lp.scale(lp.prices),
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
        idle = (_NOISE * lp.fee * (lp.rng.random(people) + 1 / 2)).astype(np.int64) + 1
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
            found=np.zeros(_MOST_FOUND * _SPARE_MEMBERS, np.int64),
        )

    def _picks(self, slots: Ints) -> Picks:
        used = slots[slots[:, 0] > 0]
        numbers = iter(used[:, 1:][np.arange(used.shape[1] - 1) < used[:, :1]].tolist())
        teams = (sorted(islice(numbers, size)) for size in used[:, 0].tolist())
        return dict(Counter(Column(rows[-1] - self._lp.people, tuple(rows[:-1])) for rows in teams))

    def _parameters(self, heat: float, teams: int) -> Parameters:
        fee = self._lp.fee
        most = float(max(2, min(NEIGHBOURHOODS.most, _MOST_SHARE * teams)))
        return Parameters(
            heat=heat * fee,
            fewest=most * _FEWEST_SHARE,
            most=most,
            stray=_STRAY,
            allowance=_ALLOWANCE * fee * self._lp.stretch,
            surcharge=_SURCHARGE * fee,
            slack=_SLACK * fee,
            greed=PRICING.greed,
            jitter=_JITTER,
            noise=DIVING.noise,
            tries=int(self._lp.tries * _EFFORT),
            teams_a_task=max(_TEAMS_A_TASK, _TEAMS_A_MOVE // len(self._lp.pay)),
            tasks=NEIGHBOURHOODS.tasks,
            fixes=NEIGHBOURHOODS.fixes,
            moves=_MOVES,
            sweeps=_SWEEPS,
        )

    def search(
        self, start: Picks, budget: Budget, offer: Callable[[Picks], object], bound: int
    ) -> None:
        """Cool down over the whole of ``budget``. Now and then the chains pool their gains."""
        lp, lanes = self._lp, chains_for(budget)
        teams, merge = max(1, sum(start.values())), partial(best_of_both, lp.problem)
        effort = budget.left / teams
        first_heat = (
            NEIGHBOURHOODS.hottest * min(1, effort / _WORK_A_TEAM_FOR_HOTTEST) ** _EFFORT_POWER
        )
        gap = float((bound - lp.problem.profit(start)) * lp.grid.ticks) / lp.fee
        ceiling = _HOTTEST_FOR_MANY if teams > NEIGHBOURHOODS.many_teams else NEIGHBOURHOODS.hottest
        first_heat = min(first_heat, ceiling, gap * _MOST_OF_THE_GAP)
        local = [blank_lp(len(self._seats)) for _ in range(lanes)]
        while not budget.spent:
            guide, seating = self._guide(), self._seating(start)
            states = [(deepcopy(seating), self._chain(guide, seating), one) for one in local]
            meeting = WORK_PER_STEP * _STEPS_A_TEAM * (lanes * teams + len(self._found) / lanes)
            until = budget.work_done + max(_WORK_BETWEEN_MEETINGS, meeting / _MEETING_SHARE)
            ends = [0] * lanes
            while budget.work_done < until and not budget.spent:
                parameters = self._parameters(
                    first_heat * NEIGHBOURHOODS.cooling**budget.used, teams
                )
                steps = int(min(_STEPS_A_CALL, budget.work_left / WORK_PER_STEP + 1))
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
        surplus = len(found) - max(_MOST_FOUND, len(self._kept))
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
