"""A stored run of ``bench``."""

from pathlib import Path

from teamgroup_ref.errors import InputError
from teamgroup_verify.benchmarking.records import Plan, Run, Slot
from teamgroup_verify.runs.folder import JOURNAL
from teamgroup_verify.stored.run import StoredRun


def read_benchmark(run: StoredRun) -> tuple[Plan, dict[Slot, Run]]:
    with run.reading("run.json"):
        plan = Plan.of(run.manifest)
    entries = run.entries()
    with run.reading(JOURNAL):
        return plan, {one.slot: one for one in map(Run.of, entries.values())}


def read_baseline(folder: Path) -> tuple[Plan, dict[Slot, Run]]:
    run = StoredRun.at(folder)
    if (command := run.manifest.get("command")) != "bench":
        raise InputError(f"{folder}: holds a run of {command}; a baseline is the --out of bench")
    return read_benchmark(run)
