"""From the ways that a solver can be named to contestants."""

from collections.abc import Sequence

from teamgroup_ref.errors import InputError, did_you_mean
from teamgroup_verify.benchmarking.records import REFERENCE, USERS_CODE
from teamgroup_verify.harness.built_in import NAMES
from teamgroup_verify.harness.runner import Contestant
from teamgroup_verify.harness.session import Session, setup_of
from teamgroup_verify.harness.solver import Solver, SolverFunction


def entrants(
    solvers: Sequence[str | Solver | SolverFunction],
) -> tuple[dict[str, Contestant], dict[str, str]]:
    """The contestants, the reference among them; and those asked for, as in ``Plan.solvers``."""
    if isinstance(solvers, str) or not solvers:
        raise InputError("solvers must be a list of at least one")
    contestants, origins = {REFERENCE: _built_in(REFERENCE)}, {}
    for one in solvers:
        if isinstance(one, str) and ":" not in one:
            contestant, origin = _built_in(one), ""
        else:
            solver = one if isinstance(one, Solver) else Solver(one)
            name = f"command {solver.name}" if solver.name in NAMES else solver.name
            contestant = Contestant(name, setup_of(solver), solver.arguments)
            with Session(solver, 0).opened():  # fails if it cannot be run
                origin = USERS_CODE
        if contestant.name in origins:
            raise InputError(f"the solver {contestant.name!r} is named twice; --seeds repeats one")
        contestants[contestant.name], origins[contestant.name] = contestant, origin
    return contestants, origins


def _built_in(name: str) -> Contestant:
    if name not in NAMES:
        raise InputError(
            f"unknown solver {name!r}{did_you_mean(name, NAMES)}; give MODULE:FUNCTION, or one of "
            + ", ".join(NAMES)
        )
    return Contestant(name, {"built_in": name}, [])
