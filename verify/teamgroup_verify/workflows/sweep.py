"""``sweep``: compare solvers over a grid of parameters."""

from collections.abc import Mapping, Sequence
from contextlib import ExitStack
from math import inf, prod
from pathlib import Path

from teamgroup_ref.errors import InputError
from teamgroup_ref.io.atomic import StrPath
from teamgroup_ref.model import Instance
from teamgroup_verify.experiments.grid import MOST_RUNS, batches_of
from teamgroup_verify.experiments.job import SweepJob, by_name
from teamgroup_verify.experiments.results import Sweep, summed_up
from teamgroup_verify.experiments.work import SweepWork
from teamgroup_verify.harness.built_in import NAMES, as_users_solver
from teamgroup_verify.harness.caller import SECONDS_PER_CALL, Caller
from teamgroup_verify.harness.session import Session
from teamgroup_verify.harness.solver import Solver, SolverFunction
from teamgroup_verify.masking import masked_arguments
from teamgroup_verify.reports.pages import origin_of
from teamgroup_verify.reports.sweep_files import OUTPUTS, write_outputs
from teamgroup_verify.runs.job import Ending, RunOptions, run
from teamgroup_verify.runs.work import Progress

USUAL_SOLVERS = ("approx-tg", "greedy-plus", "greedy", "random")


def sweep(
    solvers: Sequence[str | Solver | SolverFunction] = USUAL_SOLVERS,
    given: Sequence[Instance] = (),
    *,
    family: str | Sequence[str] = (),
    vary: Mapping[str, Sequence[object]] | None = None,
    params: Mapping[str, object] | None = None,
    seeds: int = 10,
    seed: int = 0,
    time_limit: float = SECONDS_PER_CALL,
    work_limit: float | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    out: StrPath | None = None,
    fresh: bool = False,
    resume: bool = False,
    command: str = "",
    progress: Progress | None = None,
) -> Sweep:
    """Run solvers at each point of a grid of parameters, check every answer, and compare them.

    Args:
        solvers: Each is a built-in algorithm's name, a function, its ``module:name``, or a
            ``Solver``. Your own run in a process of their own. By default they are the paper's.
        given: Instances to use in place of a family.
        family: One or more of the families of ``generate``.
        vary: The values of each parameter to vary, such as ``{"people": [20, 40]}``. Every
            combination is a point. ``load``, ``capacity``, ``threshold``, ``compatibility``,
            ``max-diameter``, ``max-size`` and ``tasks-of-size`` change any instance, and a family
            also takes the arguments of ``generate``.
        params: Such parameters that keep one value.
        seeds: The runs of each solver at each point. A family makes a new instance for each.
        seed: The first seed.
        time_limit: Seconds for each run, and roughly for finding each optimum. Your own solver is
            stopped after twice as long.
        work_limit: A repeatable limit on ``price-and-dive`` and ``cp-sat``, as for ``solve``.
        jobs: As for ``verify``; so are the remaining arguments.

    Returns:
        Every run, the means at each point, and the solvers compared in pairs.

    Raises:
        InputError: A parameter, a value or a solver is unknown or impossible. Nothing has run then.
    """
    families, instances = [family] if isinstance(family, str) else list(family), by_name(given)
    if bool(families) == bool(instances):
        raise InputError("a sweep needs either a family or given instances")
    if isinstance(solvers, str) or not solvers or seeds < 1 or not 0 < time_limit < inf:
        raise InputError("a sweep needs a list of solvers, a seed, and a time limit above 0")
    varied = {name.replace("_", "-"): list(map(str, own)) for name, own in (vary or {}).items()}
    fixed = {name.replace("_", "-"): str(value) for name, value in (params or {}).items()}
    names = [one if isinstance(one, str) else as_users_solver(one).name for one in solvers]
    for what, values in (("family", families), ("solver", names), *varied.items()):
        if len(set(values)) < len(values) or what in fixed or not (values or what == "family"):
            raise InputError(f"{what} needs one or more values, each given once")
    if prod(map(len, [instances or families, names, *varied.values()])) * seeds > MOST_RUNS:
        raise InputError(f"a sweep has at most {MOST_RUNS:,} runs")
    every_seed = range(seed, seed + seeds)
    batches = list(batches_of(families, instances, varied, fixed, names, every_seed))

    with ExitStack() as stack:
        callers: dict[str, Caller] = {}
        commands = {}
        for name, one in zip(names, solvers, strict=True):
            if not (isinstance(one, str) and one in NAMES):
                session = Session(own := as_users_solver(one), 2 * time_limit, tells_limit=True)
                callers[name] = stack.enter_context(session.opened())
                commands[name] = masked_arguments(own.arguments)
        settings = {
            "families": families,
            "vary": varied,
            "params": fixed,
            "solvers": {name: commands.get(name) for name in names},
            "seeds": seeds,
            "seed": seed,
            "time_limit": time_limit,
            "work_limit": work_limit,
            "batches": len(batches),
        }
        work = SweepWork(instances, callers, time_limit, work_limit, finds_optimum=True)
        options = RunOptions(jobs, scheduler, out, fresh, resume, command, progress)
        return run(_UsersSweep(batches, work, settings), options)


class _UsersSweep(SweepJob[Sweep]):
    outputs = OUTPUTS

    def outcome(self, ending: Ending) -> Sweep:
        results = (result for _, result in sorted(self.results.items()))
        return summed_up(results, list(self.settings["vary"]), ending.lost, ending.interrupted)

    def write(self, outcome: Sweep, folder: Path, command: str) -> None:
        write_outputs(folder, outcome, self.settings["seed"], origin_of(command))
