"""Where compiled kernels are kept, and filling it from a process that a time limit can stop."""

import hashlib
import os
import platform
import subprocess
import sys
import tempfile
from contextlib import suppress
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Literal

from teamgroup_ref.budget import Budget
from teamgroup_ref.model import Kind

Part = Literal["pricing", "annealing"]
_POLL_SECONDS = 0.05


@cache
def cache_folder() -> Path:
    """Named after all the kernels' source, since numba notices a change in one file only."""
    sources = b"".join(path.read_bytes() for path in sorted(Path(__file__).parent.glob("*.py")))
    setting = f"{sys.version} {version('numba')} {platform.machine()} {Path(__file__).parent}"
    name = hashlib.sha256(sources + setting.encode()).hexdigest()[:16]
    home = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")  # noqa: PTH111
    folder = Path(os.environ.get("TEAMGROUP_CACHE") or Path(home, "teamgroup"), name)
    with suppress(OSError):
        folder.mkdir(parents=True, exist_ok=True)
        if os.access(folder, os.W_OK):
            return folder
    return Path(_private_folder().name, name)


@cache
def _private_folder() -> "tempfile.TemporaryDirectory[str]":
    return tempfile.TemporaryDirectory(prefix="teamgroup-")


def stamp(kind: Kind, part: Part) -> Path:
    """The file that marks a part as compiled."""
    from llvmlite.binding import get_host_cpu_name  # compiled code suits one kind of processor

    return cache_folder() / f"{kind}-{part}-{get_host_cpu_name()}"


def is_compiled(kind: Kind, part: Part = "pricing") -> bool:
    return stamp(kind, part).exists()


def ensure_compiled(kind: Kind, budget: Budget, part: Part = "pricing") -> bool:
    """Whether the kernels are ready. Each is cached as it is done, so no attempt is wasted."""
    if is_compiled(kind, part):
        return True
    environment = os.environ | {"TEAMGROUP_CACHE": str(cache_folder().parent)}
    quiet = subprocess.DEVNULL
    command = [sys.executable, "-P", "-m", "teamgroup_ref.engine.compiling", kind, part]
    process = subprocess.Popen(command, env=environment, stdin=quiet, stdout=quiet, stderr=quiet)
    try:
        while process.poll() is None and not budget.spent:
            with suppress(subprocess.TimeoutExpired):
                process.wait(_POLL_SECONDS)
    finally:
        process.kill()
        process.wait()
    return not budget.spent  # if that process failed, this one compiles, and shows why
