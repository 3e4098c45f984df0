"""price-and-dive beside its peers, on the instances in a folder, as a table for the manual.

Each runs alone, in a new process, and the checker recomputes its profit. An instance may be
followed by a variant: ``name:unlimited``, ``name:equal`` (profits), ``name:loads`` (1, 2, 3 in
turn), ``name:diameter`` (of 2), ``name:diameter3``, ``name:six`` (members at most) or
``name:apart`` (three pairs a person), and by a limit of its own, as in ``name=300``. Where the
teams can be listed, ``--peers`` may add ``cp-sat-listed`` and ``chils``.
"""

import argparse
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from decimal import Decimal
from pathlib import Path
from queue import SimpleQueue
from random import Random
from typing import NamedTuple

from benchmarks.studies.packers import PACKERS
from teamgroup_generators.quotas import rivals
from teamgroup_ref import (
    Compatibility,
    Instance,
    Solution,
    instance_to_json,
    read_instance,
    solution_from_json,
)
from teamgroup_ref.budget import usable_cores
from teamgroup_verify import Solver, check, solve_exact
from teamgroup_verify.harness.calling import Terms
from teamgroup_verify.harness.runner import TimedSolver
from teamgroup_verify.harness.session import setup_of
from teamgroup_verify.harness.solver import SolverError
from teamgroup_verify.runs.processes import ProcessTree

_NO_LIMIT, _OVERRUN = 3600.0, 120.0  # seconds; an overrun is shown, and so is not cut short
PEERS = ("approx-tg", "greedy-plus", "cp-sat")
HEADINGS = ("profit", "bound", "gap", "seconds", "MiB", "confirmed")
VARIANTS: dict[str, Callable[[Instance], Instance]] = {
    "": lambda i: i,
    "unlimited": lambda i: replace(i, tasks=tuple(replace(t, capacity=None) for t in i.tasks)),
    "equal": lambda i: replace(i, tasks=tuple(replace(t, profit=Decimal(1)) for t in i.tasks)),
    "loads": lambda i: replace(
        i, people=tuple(replace(p, load=1 + n % 3) for n, p in enumerate(i.people))
    ),
    "diameter": lambda i: replace(i, compatibility=Compatibility("diameter", max_diameter=2)),
    "six": lambda i: replace(i, compatibility=replace(i.compatibility, max_size=6)),
    "diameter3": lambda i: replace(i, compatibility=Compatibility("diameter", max_diameter=3)),
    "apart": lambda i: replace(
        i, compatibility=replace(i.compatibility, apart=rivals(i, 3 * len(i.people), Random(0)))
    ),
}


class Outcome(NamedTuple):
    profit: Decimal
    bound: Decimal | None
    seconds: float
    mebibytes: float
    confirmed: str
    """How the checker confirmed the bound of price-and-dive."""


def compact_cp_sat(instance: Instance, time_limit: float) -> Iterator[Solution]:
    """Each better grouping, as it is found."""
    found = SimpleQueue[Solution | None]()
    terms = {"time_limit": time_limit, "jobs": usable_cores(), "on_solution": found.put}
    with ThreadPoolExecutor(1) as thread:
        search = thread.submit(solve_exact, instance, model="compact", **terms)
        search.add_done_callback(lambda _: found.put(None))
        yield from iter(found.get, None)
        yield search.result()


def _contestant(solver: str) -> TimedSolver:
    if solver != "cp-sat" and solver not in PACKERS:
        return TimedSolver(solver, {"built_in": solver}, [])
    function = PACKERS.get(solver, compact_cp_sat)
    reference = (
        f"benchmarks.studies.{'packers' if solver in PACKERS else 'peers'}:{function.__name__}"
    )
    return TimedSolver(solver, setup_of(Solver(reference)), [])


def outcome(instance: Instance, solver: str, limit: float | None) -> Outcome:
    """Raises ``SolverError`` if it gave no answer."""
    terms, text = Terms(0, limit or _NO_LIMIT), instance_to_json(instance)
    timed = _contestant(solver).run(text, terms, terms.time_limit + _OVERRUN, ProcessTree())
    if not timed.answers:
        raise timed.error or SolverError("hang", "no answer")
    seconds, answer = timed.answers[-1]
    solution, ours = solution_from_json(answer), solver == "price-and-dive"
    checked = check(instance, solution if ours else Solution(solution.teams))
    if not checked.ok:
        raise RuntimeError(f"{solver}: {checked.violations[0].message}")
    confirmed = checked.method or "not checked"
    return Outcome(checked.profit, solution.upper_bound, seconds, timed.peak_mib, confirmed)


def cells(found: Outcome) -> str:
    """Under ``HEADINGS``."""
    bound = found.bound or Decimal(0)
    gap = "optimal" if bound == found.profit else f"{1 - found.profit / bound:.1%}"
    cost = f"{found.seconds:.1f} | {found.mebibytes:,.0f}"
    return f"{found.profit:,f} | {bound:,f} | {gap} | {cost} | {found.confirmed}"


def header(*headings: str) -> str:
    return f"| {' | '.join(headings)} |\n|---{'|--:' * (len(headings) - 1)}|"


def _profit_of(instance: Instance, peer: str, limit: float) -> str:
    searches = peer == "cp-sat" or peer in PACKERS  # the others end by themselves
    try:
        return f"{outcome(instance, peer, limit if searches else None).profit:,f}"
    except SolverError as error:
        return str(error)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("cases", nargs="*", help="by default, every instance in the folder")
    parser.add_argument("--time-limit", type=float, default=60)
    parser.add_argument("--peers", nargs="*", choices=[*PEERS, *PACKERS], default=PEERS)
    options = parser.parse_args()
    paths = sorted(path for path in options.folder.rglob("*.json*") if path.stem != "answers")
    files = {path.name.partition(".")[0]: path for path in paths}

    print(header("instance", *HEADINGS, *(f"`{peer}`" for peer in options.peers)))
    for case in options.cases or files:
        title, _, own_limit = case.partition("=")
        name, _, variant = title.partition(":")
        if name not in files or variant not in VARIANTS:
            parser.error(f"no instance or variant {title!r} in {options.folder}")
        instance = VARIANTS[variant](read_instance(files[name]))
        limit = float(own_limit or options.time_limit)
        ours = cells(outcome(instance, "price-and-dive", limit))
        theirs = (_profit_of(instance, peer, limit) for peer in options.peers)
        print(f"| `{title}` | {' | '.join([ours, *theirs])} |", flush=True)


if __name__ == "__main__":
    main()
