"""CP-SAT, driven so that its optima are exact whatever the size of the profits."""

import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate
from math import ceil, gcd, inf

from ortools.sat.python import cp_model

from teamgroup_ref.model import Team
from teamgroup_verify.judge.effort import Effort

# CP-SAT has called wrong answers optimal when a row's coefficients sum past 2^31, and it reports
# bounds as doubles.
_SAFE_COEFFICIENTS = 2**30
_SAFE_VALUE = 2**52
# CP-SAT's count of work misses some of its loops, so a work limit has a clock behind it. A later
# clock repeats on slower machines, and lets those loops run for longer.
_SECONDS_A_WORK_UNIT, _SECONDS_TO_START = 4.0, 3.0


def effort_within(seconds: float | None, work: float | None) -> Effort:
    backstop = inf if work is None else _SECONDS_TO_START + _SECONDS_A_WORK_UNIT * work
    return Effort(seconds=backstop if seconds is None else min(seconds, backstop))


Values = Callable[[cp_model.IntVar], int]
"""A solution that CP-SAT has found."""


@dataclass(frozen=True)
class SolverSettings:
    """How CP-SAT may search. One worker and no clock make it repeatable."""

    effort: Effort
    work: float | None = None
    workers: int = 1
    seed: int = 0
    on_grouping: Callable[[list[Team]], None] | None = None


@dataclass(frozen=True)
class Term:
    """``gain`` times a variable from 0 to ``most``."""

    gain: int
    variable: cp_model.IntVar
    most: int


class _Watcher(cp_model.CpSolverSolutionCallback):
    def __init__(self, tell: Callable[[Values], None]) -> None:
        super().__init__()
        self._tell = tell

    def on_solution_callback(self) -> None:
        self._tell(self.value)


def maximise(
    model: cp_model.CpModel,
    terms: Sequence[Term],
    search: SolverSettings,
    teams_in: Callable[[Values], list[Team]],
) -> tuple[cp_model.CpSolver | None, int]:
    """The best solution found, and a true bound on the maximum.

    Gains too large to be safe are maximised in whole steps first. Their remainders can add at
    most ``unseen``, so whatever is further behind than that is cut off, and the next round
    maximises the remainders together with the steps that are still in doubt.
    """
    best, best_gain, tell = None, -1, search.on_grouping
    watcher = None if tell is None else _Watcher(lambda values: tell(teams_in(values)))
    bound = sum(term.gain * term.most for term in terms)
    settled, rest = 0, list(terms)  # the gain is always settled + the sum of the rest
    while rest := [term for term in rest if term.gain and term.most]:
        step = _step(rest)
        steps = cp_model.LinearExpr.weighted_sum(
            [term.variable for term in rest], [term.gain // step for term in rest]
        )
        model.maximize(steps)
        solver = _solver(search)
        search.effort.brake.on_pull = solver.stop_search
        status = solver.solve(model, watcher)
        if search.work is not None:
            search = replace(search, work=max(0.0, search.work - solver.deterministic_time))
        if status in (cp_model.MODEL_INVALID, cp_model.INFEASIBLE):  # every model has a solution
            message = f"CP-SAT failed with {solver.status_name(status)}, so OPT is not proven"
            warnings.warn(message, RuntimeWarning, 1)
        if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
            break
        gain = sum(term.gain * solver.value(term.variable) for term in terms)
        if gain > best_gain:
            best, best_gain = solver, gain
        proven = status == cp_model.OPTIMAL
        top = solver.value(steps) if proven else ceil(solver.best_objective_bound)
        unseen = _unseen(rest, step)
        bound = min(bound, settled + top * step + unseen)
        if not proven or bound == best_gain:
            break
        least = max(0, -((settled + unseen - best_gain) // step))
        ahead = model.new_int_var(0, top - least, "")
        model.add(steps == least + ahead)
        rest = [replace(term, gain=term.gain % step) for term in rest]
        rest.append(Term(step, ahead, top - least))
        settled += least * step
    return best, bound


def _unseen(terms: Sequence[Term], step: int) -> int:
    return sum(term.gain % step * term.most for term in terms)


def _step(terms: Sequence[Term]) -> int:
    """The safe step that leaves least unseen; one that divides the largest gains often does."""
    gains = sorted((term.gain for term in terms), reverse=True)
    value = sum(term.gain * term.most for term in terms)
    finest = min(
        1 + max(sum(gains) // _SAFE_COEFFICIENTS, value // _SAFE_VALUE), max(1, gains[0] // 2)
    )
    natural = [s for s in set(accumulate(gains, gcd)) if s >= finest and _unseen(terms, s) < s]
    return min([*natural, finest], key=lambda step: (_unseen(terms, step), -step))


def _solver(search: SolverSettings) -> cp_model.CpSolver:
    solver = cp_model.CpSolver()
    settings = solver.parameters
    settings.num_workers = search.workers
    settings.random_seed = search.seed % 2**31
    settings.absolute_gap_limit = 0
    settings.catch_sigint_signal = False
    settings.max_time_in_seconds = search.effort.seconds_left
    if search.work is not None:
        settings.max_deterministic_time = search.work
    if search.workers == 1:
        settings.linearization_level = 2
        settings.add_lp_constraints_lazily = False
    return solver
