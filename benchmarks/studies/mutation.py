"""Mutation testing, on a flat copy: mutmut wants packages beside the tests."""

import os
import shutil
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
PACKAGES = ("teamgroup_ref", "generators/teamgroup_generators", "verify/teamgroup_verify")
TARGETS = [
    "teamgroup_verify/judge/rules.py",
    *(f"teamgroup_verify/judge/checking/{name}.py" for name in ("feasibility", "certificate")),
    "teamgroup_verify/claims/bounds.py",
    *(
        f"teamgroup_ref/paper/algorithms/{n}.py"
        for n in ("rounding", "candidate_1", "candidate_2", "approx_tg")
    ),
]
TESTS = [
    "tests/verify/test_check.py",
    "tests/verify/test_bound_arithmetic.py",
    "tests/ref/test_rounding.py",
]

with tempfile.TemporaryDirectory() as name:
    folder = Path(name)
    for source in (*PACKAGES, "tests"):
        shutil.copytree(
            ROOT / source, folder / Path(source).name, ignore=shutil.ignore_patterns("__pycache__")
        )
    for target in TARGETS:
        # mutmut skips decorated classes, so the decorator is applied after the definition.
        text = (folder / target).read_text()
        text = text.replace("@dataclass(frozen=True)\nclass Bound:", "class Bound:")
        if "class Bound:" in text:
            text += "\nBound = dataclass(frozen=True)(Bound)\n"
        (folder / target).write_text(text)
    (folder / "pyproject.toml").write_text(
        f"[tool.mutmut]\nsource_paths = {[Path(package).name for package in PACKAGES]}\n"
        f"only_mutate = {TARGETS}\npytest_add_cli_args_test_selection = {TESTS}\n"
        "pytest_add_cli_args = ['-p', 'no:teamgroup']\n"
    )

    def mutmut(*arguments):
        command = [sys.executable, "-m", "mutmut", *arguments]
        environment = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
        run = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)
        if run.returncode:
            sys.exit(run.stdout[-3000:] + run.stderr[-3000:])
        return run.stdout

    mutmut("run")
    outcomes = dict(
        line.strip().split(": ") for line in mutmut("results", "--all", "true").splitlines()
    )
    for mutant, outcome in outcomes.items():
        if outcome != "killed":
            changes = [
                line for line in mutmut("show", mutant).splitlines() if line[:2] in ("- ", "+ ")
            ]
            print(f"{outcome}: {mutant}", *changes, sep="\n")
    print(f"{len(outcomes)} mutants: {dict(Counter(outcomes.values()))}")
