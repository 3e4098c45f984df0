"""Runs the asv suite on two commits, with a process for each, and the two taking turns."""

import importlib
import json
import os
import pkgutil
import re
import subprocess
import sys
import time
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing
from itertools import product
from math import exp, log
from pathlib import Path
from statistics import median
from typing import Any, NamedTuple

from benchmarks.figures import HERE, Figures
from teamgroup_verify.harness.child import Child
from teamgroup_verify.harness.solver import SolverError
from teamgroup_verify.runs.processes import ProcessTree

# More turns steady a figure. A slow benchmark gets fewer, since it is steady already.
_FEWEST_TURNS, _MOST_TURNS, _SECONDS_A_BENCHMARK = 2, 6, 2.0
_KINDS = ("peakmem_", "track_", "time_")  # memory first, before the others have used any


class Case(NamedTuple):
    """One benchmark class of the suite, with one choice of its parameters."""

    module: str
    name: str
    parameters: tuple[Any, ...]
    methods: dict[str, str]
    """The name of each method to run, by asv's name for its figure."""
    timeout: float


def cases(pattern: str) -> Iterator[Case]:
    """The matching cases of the work tree's suite, which is used for both commits."""
    for module in pkgutil.iter_modules([str(HERE / "suite")]):
        loaded = importlib.import_module(f"benchmarks.suite.{module.name}")
        for name, kind in vars(loaded).items():
            if isinstance(kind, type) and hasattr(kind, "params"):
                found = [one for start in _KINDS for one in dir(kind) if one.startswith(start)]
                axes = kind.params if isinstance(kind.params, tuple) else [kind.params]
                for parameters in product(*axes):
                    shown = ", ".join(map(repr, parameters))
                    labels = {f"{module.name}.{name}.{one}({shown})": one for one in found}
                    if wanted := {k: v for k, v in labels.items() if re.search(pattern, k)}:
                        yield Case(module.name, name, parameters, wanted, kind.timeout)


def compile_kernels(tree: Path) -> None:
    """Compile a commit's engine now, so that no benchmark includes that time."""
    warm_up = [sys.executable, "-P", "-m", "teamgroup_ref.warm_up"]
    subprocess.run(warm_up, env=os.environ | _path_of(tree), check=False)


def _path_of(tree: Path) -> dict[str, str]:
    return {"PYTHONPATH": os.pathsep.join(str(tree / one) for one in ("", "verify", "generators"))}


def measured(trees: Sequence[Path], pattern: str) -> tuple[Figures, Figures]:
    """The figures of the two trees, for the benchmarks that match the pattern."""
    before, after = Figures(), Figures()
    for case in cases(pattern):
        for label, (old, new) in _paired(trees, case).items():
            before[label], after[label] = old, new
    return before, after


def _paired(trees: Sequence[Path], case: Case) -> dict[str, Sequence[float | None]]:
    processes, errors = ProcessTree(), dict[Child, SolverError]()

    def ask(child: Child, method: str) -> float | None:
        try:
            if child not in errors:
                return float(child.ask(f"{method}\n".encode(), case.timeout, one_line=True))
        except SolverError as error:
            errors[child] = error
            print(f"{case.name}{case.parameters}: {error}", file=sys.stderr)
        return None

    def timed(method: str) -> Sequence[float | None]:
        """The old and the new time. The new is the old times the median of the turns' ratios."""
        turns, start = list[tuple[float, float]](), time.monotonic()
        while len(turns) < _FEWEST_TURNS or (
            len(turns) < _MOST_TURNS and time.monotonic() < start + _SECONDS_A_BENCHMARK
        ):
            step = -1 if len(turns) % 2 else 1
            old, new = [ask(child, method) for child in children[::step]][::step]
            if not (old and new):
                return old, new
            turns.append((old, new))
        typical = median(old for old, _ in turns)
        return typical, typical * exp(median(log(new / old) for old, new in turns))

    with ExitStack() as stack, ThreadPoolExecutor(len(trees)) as threads:
        stack.callback(processes.kill)
        children = [stack.enter_context(closing(_worker(t, case, processes))) for t in trees]
        figures: dict[str, Sequence[float | None]] = {}
        for label, method in case.methods.items():
            # Both make a first call at once. For a time, that is only a warm-up.
            first = list(threads.map(ask, children, [method] * len(children)))
            figures[label] = timed(method) if method.startswith("time_") else first
        return figures


def _worker(tree: Path, case: Case, processes: ProcessTree) -> Child:
    arguments = [str(HERE / "worker.py"), case.module, case.name, json.dumps(case.parameters)]
    return Child([sys.executable, *arguments], processes, _path_of(tree))
