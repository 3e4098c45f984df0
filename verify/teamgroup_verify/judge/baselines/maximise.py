"""Maximise with CP-SAT exactly, even when the profits are too large for it to handle directly."""

import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate
from math import ceil, gcd, inf

from ortools.sat.python import cp_model

from teamgroup_ref.model import Team
from teamgroup_verify.judge.effort import Effort

# CP-SAT has reported wrong optima when the coefficients of a row sum to more than 2^31.
_SAFE_COEFFICIENTS = 2**30
# CP-SAT reports its bounds as doubles, which hold whole numbers exactly only up to 2^53.
_SAFE_VALUE = 2**52
# CP-SAT does not count the work in some of its loops, so a work limit also sets a time limit. A
# longer one keeps results repeatable on slower machines, but lets those loops run for longer.
_SECONDS_PER_WORK_UNIT, _SECONDS_TO_START = 4.0, 3.0


def effort_within(seconds: float | None, work: float | None) -> Effort:
    """Return the time allowed for a solve, given the user's limits on seconds and on work."""
    backstop = inf if work is None else _SECONDS_TO_START + _SECONDS_PER_WORK_UNIT * work
    return Effort(seconds=backstop if seconds is None else min(seconds, backstop))


Values = Callable[[cp_model.IntVar], int]
"""A solution that CP-SAT has found, as a function from each variable to its value."""


@dataclass(frozen=True)
class SolverSettings:
    """How CP-SAT may search. The result is repeatable with one worker and no time limit."""

    effort: Effort
    work: float | None = None
    """A limit in CP-SAT's deterministic seconds."""
    workers: int = 1
    seed: int = 0
    on_grouping: Callable[[list[Team]], None] | None = None
    """Called with each grouping that CP-SAT finds."""


@dataclass(frozen=True)
class Term:
    """One term of the objective: ``gain`` times a variable that ranges from 0 to ``most``."""

    gain: int
    variable: cp_model.IntVar
    most: int


class _Callback(cp_model.CpSolverSolutionCallback):
    def __init__(self, report: Callable[[Values], None]) -> None:
        super().__init__()
        self._report = report

    def on_solution_callback(self) -> None:
        """Pass on the solution that CP-SAT has just found."""
        self._report(self.value)


def maximise(
    model: cp_model.CpModel,
    terms: Sequence[Term],
    settings: SolverSettings,
    teams_in: Callable[[Values], list[Team]],
) -> tuple[cp_model.CpSolver | None, int]:
    """Maximise the sum of the ``terms`` over a feasible model, which this modifies.

    Gains that are too large for CP-SAT are first divided by a step, and the quotients are
    maximised. The remainders can add only so much, so every solution that is further behind than
    that is cut off. The next round maximises the remainders together with the steps that are still
    in doubt. ``teams_in`` reads a grouping from a solution, for ``settings.on_grouping``.

    Returns:
        The solver that holds the best solution, or ``None`` if none was found, and a valid upper
        bound on the maximum.
    """
    best, best_gain, report = None, -1, settings.on_grouping
    callback = None if report is None else _Callback(lambda values: report(teams_in(values)))
    bound = sum(term.gain * term.most for term in terms)
    settled, rest = 0, list(terms)  # the gain is always settled + the sum of the rest
    while rest := [term for term in rest if term.gain and term.most]:
        step = _step(rest)
        steps = cp_model.LinearExpr.weighted_sum(
            [term.variable for term in rest], [term.gain // step for term in rest]
        )
        model.maximize(steps)
        solver = _solver(settings)
        settings.effort.stop_signal.on_set = solver.stop_search
        status = solver.solve(model, callback)
        if settings.work is not None:
            settings = replace(settings, work=max(0.0, settings.work - solver.deterministic_time))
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
        from_remainders = _residue(rest, step)
        bound = min(bound, settled + top * step + from_remainders)
        if not proven or bound == best_gain:
            break
        least = max(0, -((settled + from_remainders - best_gain) // step))
        ahead = model.new_int_var(0, top - least, "")
        model.add(steps == least + ahead)
        rest = [replace(term, gain=term.gain % step) for term in rest]
        rest.append(Term(step, ahead, top - least))
        settled += least * step
    return best, bound


def _residue(terms: Sequence[Term], step: int) -> int:
    """Return the most that the gains' remainders, after division by ``step``, can add up to."""
    return sum(term.gain % step * term.most for term in terms)


def _step(terms: Sequence[Term]) -> int:
    """Choose a divisor that makes the gains safe for CP-SAT, and leaves the least in remainders.

    A common divisor of the largest gains is often the best, so those are tried too.
    """
    gains = sorted((term.gain for term in terms), reverse=True)
    value = sum(term.gain * term.most for term in terms)
    finest = min(
        1 + max(sum(gains) // _SAFE_COEFFICIENTS, value // _SAFE_VALUE), max(1, gains[0] // 2)
    )
    natural = [s for s in set(accumulate(gains, gcd)) if s >= finest and _residue(terms, s) < s]
    return min([*natural, finest], key=lambda step: (_residue(terms, step), -step))


def _solver(settings: SolverSettings) -> cp_model.CpSolver:
    solver = cp_model.CpSolver()
    parameters = solver.parameters
    parameters.num_workers = settings.workers
    parameters.random_seed = settings.seed % 2**31
    parameters.absolute_gap_limit = 0
    parameters.catch_sigint_signal = False
    parameters.max_time_in_seconds = settings.effort.seconds_left
    if settings.work is not None:
        parameters.max_deterministic_time = settings.work
    if settings.workers == 1:
        parameters.linearization_level = 2
        parameters.add_lp_constraints_lazily = False
    return solver
