"""Turns the solvers that a user names into ones that a benchmark can time."""

import shlex
from collections.abc import Sequence

from teamgroup_verify.benchmarking.records import USERS_FUNCTION
from teamgroup_verify.harness.built_in import NAMES, as_users_solver
from teamgroup_verify.harness.runner import TimedSolver
from teamgroup_verify.harness.session import Session, setup_of
from teamgroup_verify.harness.solver import Solver, SolverFunction
from teamgroup_verify.masking import masked_arguments


def timed_solvers(solvers: Sequence[str | Solver | SolverFunction]) -> list[TimedSolver]:
    """A ``TimedSolver`` for each solver, with names that tell the commands apart.

    Raises:
        InputError: A name is neither a built-in algorithm nor ``MODULE:FUNCTION``.
    """
    timed = list(map(_timed_solver, solvers))
    names = [_distinct_name(one, timed) for one in timed]
    for at, solver in enumerate(timed):
        earlier = names[:at].count(names[at])  # such as commands that differ only in a secret
        solver.name = names[at] + f" ({earlier + 1})" * bool(earlier and solver.arguments)
    return timed


def origin(solver: TimedSolver) -> str:
    """Describe the solver's code as ``Plan.solvers`` stores it."""
    if solver.setup is None:
        return shlex.join(masked_arguments(solver.arguments))
    return "" if "built_in" in solver.setup else USERS_FUNCTION


def require_runnable(solver: str | Solver | SolverFunction) -> None:
    """Raise ``InputError`` if a user's solver cannot be loaded or found."""
    if not (isinstance(solver, str) and solver in NAMES):
        with Session(as_users_solver(solver), 0).opened():
            pass


def _timed_solver(solver: str | Solver | SolverFunction) -> TimedSolver:
    if isinstance(solver, str) and solver in NAMES:
        return TimedSolver(solver, {"built_in": solver}, [])
    solver = as_users_solver(solver)
    name = f"command {solver.name}" if solver.name in NAMES else solver.name
    return TimedSolver(name, setup_of(solver), solver.arguments)


def _distinct_name(solver: TimedSolver, everyone: Sequence[TimedSolver]) -> str:
    """The solver's name, with the arguments in which it differs from others of that name."""
    namesakes = [masked_arguments(one.arguments) for one in everyone if one.name == solver.name]
    own = masked_arguments(solver.arguments)
    differing = [word for word in own if not all(word in other for other in namesakes)]
    return " ".join([solver.name, *differing])
