"""Reads the folder of a ``bench`` run, as any release wrote it."""

import json
import re
from dataclasses import replace
from pathlib import Path
from typing import Any

from teamgroup_ref.errors import InputError
from teamgroup_verify.benchmarking.baseline import Regression
from teamgroup_verify.benchmarking.pairs import Change, Ratio
from teamgroup_verify.benchmarking.records import Plan, Run, Slot
from teamgroup_verify.benchmarking.scores import Scoreboard
from teamgroup_verify.masking import masked, masked_command
from teamgroup_verify.runs.folder import JOURNAL
from teamgroup_verify.stored.run import StoredRun

_DIGEST = re.compile("[0-9a-f]{16}")  # of a user's code, which only earlier releases stored


def read_benchmark(run: StoredRun) -> tuple[Plan, dict[Slot, Run]]:
    """Read a stored benchmark's plan and runs, or raise ``InputError`` if a file is damaged."""
    with run.reading("run.json"):
        plan = Plan.of(run.manifest)
    entries = run.entries()
    with run.reading(JOURNAL):
        runs = list(map(Run.of, entries.values()))
        if any(map(_DIGEST.fullmatch, [*plan.solvers.values(), plan.against_code or ""])):
            plan, runs = _migrated(plan, runs)
        return plan, {one.slot: one for one in runs}


def as_reported(run: StoredRun, plan: Plan, board: Scoreboard) -> Scoreboard:
    """Replace the findings of a finished comparison with those that its own release reported.

    A later release might ask for other rounds, and so would take the run to be incomplete.
    """
    if not (run.folder / "report.json").exists() or not (board.baseline or board.against):
        return board
    with run.reading("report.json") as path:
        stored = json.loads(path.read_bytes())
        if stored["incomplete"] or stored["interrupted"]:
            return board
        # Earlier releases named a command by its whole line, secrets included.
        names = dict(zip(run.manifest["solvers"], plan.solvers, strict=True))

        def named(one: dict[str, Any]) -> dict[str, Any]:
            return one | {"solver": names[one["solver"]]}

        found: dict[str, Any] = {
            key: tuple((Change if "measure" in one else Regression)(**named(one)) for one in own)
            for key in ("regressions", "undecided", "gains")
            if (own := stored.get(key)) is not None
        }
        ratios = tuple(Ratio(**named(one)) for one in stored.get("ratios", ()))
    return replace(board, **found, ratios=ratios, incomplete=False)


def _migrated(plan: Plan, runs: list[Run]) -> tuple[Plan, list[Run]]:
    """Mask the secrets in the solvers' names, which in earlier releases were whole commands."""
    names: dict[str, str] = {}
    for name in plan.solvers:
        safe = masked_command(name)
        names[name] = f"{safe} ({len(names) + 1})" if safe in names.values() else safe
    solvers = {names[name]: code and masked_command(name) for name, code in plan.solvers.items()}
    words = " ".join([*plan.solvers, plan.against or ""]).split()
    runs = [
        replace(run, solver=names.get(run.solver, run.solver), message=masked(run.message, words))
        for run in runs
    ]
    against = plan.against and masked_command(plan.against)
    return replace(plan, solvers=solvers, against=against), runs


def read_baseline(folder: Path) -> tuple[Plan, dict[Slot, Run]]:
    """Read the plan and runs of a ``--baseline`` folder, which must be from ``bench``."""
    run = StoredRun.at(folder)
    if (command := run.manifest.get("command")) != "bench":
        raise InputError(f"{folder}: holds a run of {command}; a baseline is the --out of bench")
    return read_benchmark(run)
