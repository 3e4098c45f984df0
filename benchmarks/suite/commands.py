"""The two commands that a user runs most, each in a new process, start-up included."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

from .common import Benchmark, sizes


def _time_of_children() -> float:
    spent = os.times()
    return spent.children_user + spent.children_system


def _verify(folder: str, *arguments: object) -> None:
    """With an empty cache, so that any compiling would count."""
    command = [sys.executable, "-m", "teamgroup_verify", "verify", "--jobs", 1, *arguments]
    environment = os.environ | {"TEAMGROUP_CACHE": folder}
    subprocess.run(
        list(map(str, command)), cwd=folder, env=environment, capture_output=True, check=True
    )


class Verify(Benchmark):
    """1,000 instances is the default."""

    params = sizes(20, 200, 1000)
    param_names = ("instances",)
    timer = staticmethod(_time_of_children)
    number = 1
    repeat = (1, 3, 20.0)

    def time_first_run(self, instances: int) -> None:
        with tempfile.TemporaryDirectory() as folder:
            _verify(folder, "--instances", instances)

    def time_trivial_solver(self, instances: int) -> None:
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, "idle.py").write_text("def solve(instance): return {'teams': []}")
            _verify(folder, "--instances", instances, "--solver", "idle.py:solve")
