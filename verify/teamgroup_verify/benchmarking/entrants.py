"""From the ways that a solver can be named to contestants."""

import shlex
from collections.abc import Sequence

from teamgroup_ref.errors import InputError, did_you_mean
from teamgroup_verify.benchmarking.records import USERS_FUNCTION
from teamgroup_verify.harness.built_in import NAMES
from teamgroup_verify.harness.runner import TimedSolver
from teamgroup_verify.harness.session import Session, setup_of
from teamgroup_verify.harness.solver import Solver, SolverFunction
from teamgroup_verify.masking import masked_arguments


def entrants(solvers: Sequence[str | Solver | SolverFunction]) -> list[TimedSolver]:
    """A contestant for each solver, with a name of its own."""
    contestants = list(map(_contestant, solvers))
    names = [_distinct_name(one, contestants) for one in contestants]
    for at, contestant in enumerate(contestants):
        earlier = names[:at].count(names[at])  # such as commands that differ only in a secret
        contestant.name = names[at] + f" ({earlier + 1})" * bool(earlier and contestant.arguments)
    return contestants


def origin(contestant: TimedSolver) -> str:
    """What a stored run keeps of its code, in ``Plan.solvers``."""
    if contestant.setup is None:
        return shlex.join(masked_arguments(contestant.arguments))
    return "" if "built_in" in contestant.setup else USERS_FUNCTION


def require_runnable(solver: str | Solver | SolverFunction) -> None:
    """Raise ``InputError`` if a user's solver cannot be loaded or found."""
    if not (isinstance(solver, str) and solver in NAMES):
        with Session(solver if isinstance(solver, Solver) else Solver(solver), 0).opened():
            pass


def _contestant(solver: str | Solver | SolverFunction) -> TimedSolver:
    if isinstance(solver, str) and ":" not in solver:
        if solver not in NAMES:
            raise InputError(
                f"unknown solver {solver!r}{did_you_mean(solver, NAMES)}; give MODULE:FUNCTION, "
                f"or one of {', '.join(NAMES)}"
            )
        return TimedSolver(solver, {"built_in": solver}, [])
    solver = solver if isinstance(solver, Solver) else Solver(solver)
    name = f"command {solver.name}" if solver.name in NAMES else solver.name
    return TimedSolver(name, setup_of(solver), solver.arguments)


def _distinct_name(contestant: TimedSolver, everyone: Sequence[TimedSolver]) -> str:
    """Commands that run the same script are told apart by the arguments in which they differ."""
    namesakes = [masked_arguments(one.arguments) for one in everyone if one.name == contestant.name]
    own = masked_arguments(contestant.arguments)
    differing = [word for word in own if not all(word in other for other in namesakes)]
    return " ".join([contestant.name, *differing])
