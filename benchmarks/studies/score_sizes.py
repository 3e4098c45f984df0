"""The default campaign on three seeds: ``python -m benchmarks.studies.score_sizes [STUDY ...]``.

A run that should fail is stopped at its first failure. ``TEAMGROUP_SEEDS`` sets how many seeds.
"""

import os
import shutil
import subprocess
import sys
import tempfile
import time
from dataclasses import replace
from pathlib import Path

from teamgroup_generators import Variants
from teamgroup_verify import Solver, verify
from tests.faults.mutants import HALVES, MUTANTS, SOUND_AT_ANY_SIZE
from tests.faults.planted import PLANTED
from tests.faults.stronger_bounds import NOT_KNOWN_TO_BE_TIGHT, STRONGER
from tests.faults.subtle import ESCAPING, FAULTY, SOUND
from tests.support import EVERY_RULE, ROOT

SEEDS = range(int(os.environ.get("TEAMGROUP_SEEDS", 3)))
USUAL = Variants()
SOURCES = os.pathsep.join(str(ROOT / folder) for folder in ("", "verify", "generators"))


def first_failure(seed, solver=None, variants=USUAL):
    with tempfile.TemporaryDirectory() as folder:

        def stop_once_failed(*_):
            if any(Path(folder).glob("*.json")):
                raise KeyboardInterrupt

        report = verify(
            seed=seed,
            solver=solver,
            variants=variants,
            engine=solver is None,
            failures_in=folder,
            progress=stop_once_failed,
        )
    return next((f"{f.property} on {f.instance.name}" for f in report.failures), None)


def mutants():
    for name, (solve, promise) in (
        {n: (s.solve, "exact") for n, s in MUTANTS.items()} | HALVES
    ).items():
        quota = name in MUTANTS and MUTANTS[name].dimension in ("limit on the size", "pairs apart")
        solver, variants = Solver(solve, guarantee=promise), EVERY_RULE if quota else USUAL
        found = [first_failure(seed, solver, variants) for seed in SEEDS]
        yield all(found), f"{name}: {found[0]}"


def subtle():
    for name, (solve, variants) in FAULTY.items():
        found = [first_failure(seed, Solver(solve, guarantee="exact"), variants) for seed in SEEDS]
        yield all(found) or name in ESCAPING, f"{name}: {found}"


def planted():
    with tempfile.TemporaryDirectory() as folder:
        for name, (file, right, wrong) in PLANTED.items():
            # One place and the same dates, so that only a fault in a kernel is compiled anew.
            copy = Path(folder, "teamgroup_ref")
            shutil.copytree(ROOT / "teamgroup_ref", copy, dirs_exist_ok=True)
            (copy / file).write_text(
                (copy / file).read_text("utf-8").replace(right, wrong), "utf-8"
            )
            code = "from benchmarks.studies.score_sizes import *\n"
            code += "for seed in SEEDS: print(first_failure(seed))"
            paths = {"PYTHONPATH": f"{folder}{os.pathsep}{SOURCES}", "TEAMGROUP_CACHE": folder}
            command = [sys.executable, "-P", "-c", code]
            found = subprocess.check_output(command, env=os.environ | paths, text=True).splitlines()
            # A copy that is broken in some other way would crash, and so seem to be caught.
            yield not any(line.startswith(("None", "crash")) for line in found), f"{name}: {found}"


def factors():
    claims = [replace(claim, expected="refuted") for claim in STRONGER.values()]  # not shrunk
    for seed in SEEDS:
        for found in verify(seed=seed, claims=claims).claims:
            fine = (found.verdict == "refuted") != (found.id in NOT_KNOWN_TO_BE_TIGHT)
            yield fine, f"{found.id}, seed {seed}: {found.verdict} {found.refuted_on or ''}"


def sound():
    return _without_alarm({n: (*one, USUAL) for n, one in SOUND_AT_ANY_SIZE.items()})


def sound_models():
    return _without_alarm({n: (one.solve, "exact", one.variants) for n, one in SOUND.items()})


def _without_alarm(solvers):
    for name, (solve, promise, variants) in solvers.items():
        for seed in SEEDS:
            start = time.monotonic()
            # The compact model needs over 10 s on some random instances of 13 people.
            small = {"random_people": 8} if name == "lazy cuts" else {}
            solver = Solver(solve, guarantee=promise)
            report = verify(seed=seed, solver=solver, variants=variants, **small)
            ended = sum(len(one.ended) for one in report.reach)
            outcome = f"{time.monotonic() - start:.0f} s, {ended} sweeps ended early"
            failures = [failure.message[:200] for failure in report.failures]
            fine = report.ok and report.claims[0].verdict == "holds"
            yield fine, f"{name}, seed {seed}: {outcome} {failures or ''}"


def main():
    studies = {
        one.__name__: one for one in (mutants, subtle, planted, factors, sound, sound_models)
    }
    passed = True
    for name in sys.argv[1:] or studies:
        for fine, line in studies[name]():
            passed &= fine
            print(f"{'ok  ' if fine else 'MISS'} {line}", flush=True)
    return int(not passed)


if __name__ == "__main__":
    sys.exit(main())
