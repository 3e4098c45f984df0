"""Runs asv, reads its figures, and tells a regression from a broken benchmark."""

import json
import math
import os
import subprocess
import sys
import tempfile
from collections.abc import Iterable
from itertools import product
from pathlib import Path

HERE = Path(__file__).parent
REGRESSED, BROKEN = 1, 2

Figures = dict[str, float | None]
"""By benchmark and parameters; ``None`` where it failed."""

# How much worse a figure may get, by the start of its name. The first match counts.
_ALLOWED = {"track_opt_over_alg": 1.01, "track_": 1.25, "peakmem_": 1.25, "time_": 1.1}


def allowance(name: str) -> float:
    """The factor by which the figure with this name may grow before it is a regression."""
    method = name.partition("(")[0].rpartition(".")[2]
    return next(factor for start, factor in _ALLOWED.items() if method.startswith(start))


def measure(arguments: Iterable[str], sizes: int) -> Figures:
    """Run asv once and return its figures. It writes to a new folder, so none can be stale."""
    with tempfile.TemporaryDirectory() as folder:
        settings = json.loads((HERE / "asv.conf.json").read_text()) | {"results_dir": folder}
        with tempfile.NamedTemporaryFile("w", dir=HERE, prefix=".asv-", suffix=".json") as config:
            json.dump(settings, config)
            config.flush()
            command = [sys.executable, "-m", "asv", "run", "--config", config.name, "--show-stderr"]
            command += ["--record-samples", "--launch-method", "forkserver", *arguments]
            environment = os.environ | {"TEAMGROUP_SIZES": str(sizes)}
            run = subprocess.run(command, cwd=HERE, env=environment, capture_output=True, text=True)
        figures: Figures = {}
        for path in Path(folder).glob("*/*-*.json"):
            figures |= _figures_in(json.loads(path.read_text()))
    if not figures or None in figures.values():
        print(run.stdout[-6000:], run.stderr[-2000:], sep="\n", file=sys.stderr)
    return figures


def _figures_in(results: dict) -> Figures:  # type: ignore[type-arg]
    """The figures in one of asv's result files."""
    figures: Figures = {}
    for name, row in results["results"].items():
        columns = dict(zip(results["result_columns"], row, strict=False))
        for at, parameters in enumerate(product(*columns["params"])):
            value = columns["result"] and columns["result"][at]
            samples = columns.get("samples") and columns["samples"][at]
            label = f"{name}({', '.join(parameters)})"
            if value is None:
                figures[label] = None
            elif not math.isnan(value):  # asv's mark for one that was not selected
                figures[label] = min(samples or [value])  # noise only ever adds time
    return figures


def regressions(before: Figures, after: Figures) -> list[str]:
    """The names of the figures that have grown by more than their allowance."""
    return [
        name
        for name, old in before.items()
        if old and (new := after.get(name)) and new > old * allowance(name)
    ]


def report(before: Figures, after: Figures) -> int:
    """Print the outcome, and return the exit status."""
    broken = [name for name in {**before, **after} if after.get(name) is None]
    worse = regressions(before, after)
    for name in worse:
        old, new = before[name] or 0, after[name] or 0
        print(f"REGRESSION {name}: {old:.4g} to {new:.4g}, × {new / old:.3f}")
    for name in broken:
        print(f"BROKEN {name}")
    compared = sum(bool(before[name] and after.get(name)) for name in before)
    print(f"{compared} figures compared: {len(worse)} regressed, {len(broken)} broken")
    return BROKEN if broken or not compared else REGRESSED if worse else 0
