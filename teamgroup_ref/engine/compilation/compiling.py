"""Compiles missing kernels while the caller waits, with its clock stopped.

numba compiles on one core, so each part gets a process of its own. That process writes into a
temporary folder, which is renamed into the cache once it is complete. So several runs can share the
cache without a lock, and an interrupted run leaves nothing half written.
"""

import logging
import os
import shutil
import subprocess
import sys
import time
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory

from teamgroup_ref.budget import Budget, usable_cores
from teamgroup_ref.engine.compilation.cache import cache_folder, is_compiled

_POLL_SECONDS = 0.02
_COMMAND = [sys.executable, "-P", "-m", "teamgroup_ref.engine.first_calls"]
_TRIED: set[str] = set()  # so that a part that cannot be stored is not tried again and again


def ensure_compiled(parts: Iterable[str], budget: Budget) -> bool:
    """Compile those of the parts that are not in the cache, at no cost to the budget.

    Returns ``False`` if the budget is spent, or is stopped meanwhile. A part that cannot be stored,
    as on a full disk, is compiled in memory when it is first used.
    """
    if not budget.spent and (missing := [p for p in parts if not (p in _TRIED or is_compiled(p))]):
        with budget.paused():
            _compile_all(missing, budget.part(1))
        _TRIED.update([] if budget.spent else missing)
    return not budget.spent


def _compile_all(parts: list[str], wanted: Budget) -> None:
    from rich.console import Console
    from rich.progress import MofNCompleteColumn, Progress, TimeElapsedColumn

    message = "compiling the solver's kernels, once for this installation; the time limit waits"
    logging.getLogger("teamgroup").info(message)
    columns = *Progress.get_default_columns()[:2], MofNCompleteColumn(), TimeElapsedColumn()
    bar = Progress(*columns, console=Console(stderr=True), redirect_stdout=False)
    with bar, ThreadPoolExecutor(usable_cores() + 1) as threads:
        try:
            jobs = [threads.submit(_compile, part, wanted) for part in parts]
            task = bar.add_task("compiling", total=len(jobs))
            for job in as_completed(jobs):
                bar.advance(task, job.result())
        finally:
            wanted.stop()


def _compile(part: str, wanted: Budget) -> bool:
    """Compile a part for as long as it is ``wanted``, and return whether it is now in the cache."""
    folder, quiet = cache_folder(), subprocess.DEVNULL
    with suppress(OSError), TemporaryDirectory(dir=folder) as draft:
        paths = {"TEAMGROUP_CACHE": draft, "PYTHONPATH": os.pathsep.join(map(str, sys.path))}
        with subprocess.Popen(
            [*_COMMAND, part], env=os.environ | paths, stdin=quiet, stdout=quiet, stderr=quiet
        ) as process:
            while process.poll() is None and not wanted.spent:
                time.sleep(_POLL_SECONDS)
            process.kill()
        if process.returncode == 0 and not is_compiled(part):  # another run may have been quicker
            shutil.rmtree(folder / part, ignore_errors=True)
            Path(draft, folder.name, part).rename(folder / part)
    return is_compiled(part)
