"""The names of our own algorithms, and preparing them to be timed as a user's solver is."""

from collections.abc import Callable

from teamgroup_ref.budget import usable_cores
from teamgroup_ref.errors import InputError, did_you_mean
from teamgroup_ref.model import Instance, Solution
from teamgroup_verify.harness.calling import Terms
from teamgroup_verify.harness.solver import Solver, SolverFunction

USUAL = (
    "price-and-dive",
    "approx-tg",
    "cp-sat",
    "minimal-greedy",
    "greedy-plus",
    "greedy",
    "random",
)
NAMES = (*USUAL, "candidate-1", "candidate-2", "random-colouring")
# The algorithms round the LP or write their certificate after their own limit, so they get only
# this share of the time. A larger share risks a late answer.
_SHARE_BEFORE_ROUNDING, _SHARE_BEFORE_WRITING = 0.8, 0.98

Tell = Callable[[Solution], None]


def as_users_solver(solver: str | Solver | SolverFunction) -> Solver:
    """Make a ``Solver`` of one that is not built in, or raise ``InputError`` for a bare name."""
    if isinstance(solver, str) and ":" not in solver:
        raise InputError(
            f"unknown solver {solver!r}{did_you_mean(solver, NAMES)}; give MODULE:FUNCTION, "
            f"or one of {', '.join(NAMES)}"
        )
    return solver if isinstance(solver, Solver) else Solver(solver)


def prepared(name: str, instance: Instance, terms: Terms) -> Callable[[Tell], Solution]:
    """Import, compile and load all that the algorithm needs, so that none of that is timed.

    Returns a function that runs the algorithm, and passes each better grouping to its argument.
    """
    seed, limit = terms
    if name == "cp-sat":
        from teamgroup_verify.judge.baselines.exact import solve_exact

        limit *= _SHARE_BEFORE_WRITING
        return lambda tell: solve_exact(
            instance, time_limit=limit, jobs=usable_cores(), seed=seed, on_solution=tell
        )

    from teamgroup_ref.paper.end_to_end import ROUNDINGS
    from teamgroup_ref.problem import Problem
    from teamgroup_ref.solving import BASELINES, DEFAULT, solve
    from teamgroup_ref.warm_up import compile_for

    kind, problem = instance.compatibility.kind, Problem(instance)
    if name not in BASELINES or kind == "diameter" or problem.quotas:
        import teamgroup_ref.paper.oracles.cp_sat  # noqa: F401

        for part in compile_for(instance, engine=name == DEFAULT):
            from teamgroup_ref.engine import first_calls

            first_calls.call(part)
    limit *= _SHARE_BEFORE_ROUNDING if name in ROUNDINGS else _SHARE_BEFORE_WRITING
    return lambda tell: solve(instance, name, seed=seed, time_limit=limit, on_solution=tell)
