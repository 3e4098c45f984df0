"""price-and-dive, Approx-TG, Greedy+ and a compact CP-SAT model, side by side on a folder.

Each runs alone, in a new process, and the checker recomputes its profit. An instance may be
followed by a variant: ``name:unlimited``, ``name:loads`` (1, 2, 3 in turn), ``name:diameter``
(of 2), ``name:diameter3``, ``name:six`` (members at most) or ``name:apart`` (three pairs a person),
and by a limit of its own, as in ``name=300``. Where the teams can be listed, ``--solvers`` may add
``cp-sat-listed`` and ``chils``.
"""

import argparse
import multiprocessing
import resource
import sys
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from dataclasses import replace
from decimal import Decimal
from pathlib import Path
from random import Random
from typing import Any, NamedTuple, TypeVar, get_args

from benchmarks.packers import PACKERS
from teamgroup_generators.quotas import rivals
from teamgroup_ref import Compatibility, Instance, Solution, read_instance, solve
from teamgroup_ref.budget import Budget, usable_cores
from teamgroup_ref.engine.cache import Part
from teamgroup_ref.engine.compiling import ensure_compiled
from teamgroup_verify import check

_T = TypeVar("_T")
SOLVERS = ("price-and-dive", "approx-tg", "greedy-plus", "cp-sat")
VARIANTS: dict[str, Callable[[Instance], Instance]] = {
    "": lambda i: i,
    "unlimited": lambda i: replace(i, tasks=tuple(replace(t, capacity=None) for t in i.tasks)),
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
    history: list[tuple[float, Decimal]]
    confirmed: str
    """How the checker confirmed the bound of price-and-dive."""

    def reached(self, profit: Decimal) -> float | None:
        return next((seconds for seconds, earned in self.history if earned >= profit), None)


def apart(function: Callable[..., _T], *arguments: Any) -> _T:
    """Call it in a new process, so that its peak memory is its own."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(function, *arguments).result()


def peak_mebibytes() -> float:
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (
        2**20 if sys.platform == "darwin" else 1024
    )


def outcome(instance: Instance, solver: str, limit: float | None) -> Outcome:
    history: list[tuple[float, Decimal]] = []

    def note(profit: Decimal, _: object = None) -> None:
        history.append((time.perf_counter() - start, profit))

    if solver == "cp-sat":
        from teamgroup_verify import solve_exact

        start = time.perf_counter()
        solution = solve_exact(
            instance, model="compact", time_limit=limit, jobs=usable_cores(), on_profit=note
        )
    elif solver in PACKERS:
        start = time.perf_counter()
        solution = PACKERS[solver](instance, limit or 60)
    else:
        ensure_compiled(instance.compatibility.kind, Budget(), *get_args(Part))
        start = time.perf_counter()
        solution = solve(instance, solver, time_limit=limit, progress=note)
    seconds, memory = time.perf_counter() - start, peak_mebibytes()
    ours, start = solver == "price-and-dive", time.perf_counter()
    checked = check(instance, solution if ours else Solution(solution.teams))
    confirmed = f"{checked.method or 'not checked'}, {time.perf_counter() - start:.1f} s" * ours
    if not checked.ok:
        raise RuntimeError(f"{solver}: {checked.violations[0].message}")
    return Outcome(checked.profit, solution.upper_bound, seconds, memory, history, confirmed)


def _on_file(path: Path, variant: str, solver: str, limit: float | None) -> Outcome:
    return outcome(VARIANTS[variant](read_instance(path)), solver, limit)


def cells(found: Outcome) -> str:
    bound, gap = "-", "-"
    if found.bound:
        bound = f"{found.bound:,f}"
        gap = "optimal" if found.bound == found.profit else f"{1 - found.profit / found.bound:.2%}"
    cost = f"{found.seconds:.1f} | {found.mebibytes:,.0f}"
    return f"{found.profit:,f} | {bound} | {gap} | {cost} | {found.confirmed}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("cases", nargs="*", help="by default, every instance in the folder")
    parser.add_argument(
        "--time-limit", type=float, default=60, help="for price-and-dive and CP-SAT"
    )
    parser.add_argument("--solvers", nargs="+", choices=[*SOLVERS, *PACKERS], default=SOLVERS)
    options = parser.parse_args()
    paths = sorted(set(options.folder.glob("*.json*")) - {options.folder / "answers.json"})
    files = {path.name.partition(".")[0]: path for path in paths}

    print("| instance | solver | profit | bound | gap | seconds | MiB | check | we got there |")
    print("|---|---|--:|--:|--:|--:|--:|---|--:|")
    for case in options.cases or files:
        title, _, own_limit = case.partition("=")
        name, _, variant = title.partition(":")
        if name not in files or variant not in VARIANTS:
            parser.error(f"no instance or variant {title!r} in {options.folder}")
        limits = {
            "price-and-dive": float(own_limit or options.time_limit),
            **dict.fromkeys(["cp-sat", *PACKERS], options.time_limit),
        }
        ours = None
        for solver in options.solvers:
            try:
                found = apart(_on_file, files[name], variant, solver, limits.get(solver))
            except (BrokenProcessPool, NotImplementedError) as error:
                why = error if isinstance(error, NotImplementedError) else "died"
                print(f"| {title} | {solver} | {why} | | | | | | |", flush=True)
                continue
            ours, lead = found if solver == "price-and-dive" else ours, ""
            if solver == "cp-sat" and ours and found.profit:
                mine, theirs = ours.reached(found.profit), found.reached(found.profit)
                lead = f"{theirs / mine:,.0f}× sooner" if mine and theirs else "never"
            print(f"| {title} | {solver} | {cells(found)} | {lead} |", flush=True)


if __name__ == "__main__":
    main()
