"""Compiling kernels in other processes, which a time limit can stop."""

import logging
import os
import shutil
import subprocess
import sys
import time
from collections.abc import Iterable
from functools import cache
from itertools import product
from typing import get_args

from teamgroup_ref.budget import Budget, usable_cores
from teamgroup_ref.engine.cache import Part, cache_folder, is_compiled
from teamgroup_ref.model import Kind

_POLL_SECONDS = 0.02
_LOG = logging.getLogger("teamgroup")


def ensure_compiled(kind: Kind, budget: Budget, *parts: Part) -> bool:
    """Whether the kernels are ready. Each is cached as it is done, so no attempt is wasted."""
    return is_compiled(kind, *parts) or _compile(product([kind], parts), budget, load=True)


def compile_everything() -> bool:
    return _compile(product(get_args(Kind), get_args(Part)), Budget())


@cache
def _say_so_once() -> None:
    _LOG.info("compiling kernels, once for this machine; that takes a few seconds")


def _compile(jobs: Iterable[tuple[Kind, Part]], budget: Budget, load: bool = False) -> bool:
    """With ``load``, a core that falls idle loads what is done, to be ready sooner."""
    waiting = [(kind, part) for kind, part in jobs if not is_compiled(kind, part)]
    if waiting and not budget.spent:
        _say_so_once()
    environment = os.environ | {"TEAMGROUP_CACHE": str(cache_folder().parent)}
    command = [sys.executable, "-P", "-m", "teamgroup_ref.engine.first_calls"]
    quiet = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.DEVNULL)
    running: dict[subprocess.Popen[bytes], tuple[Kind, Part]] = {}
    done: list[tuple[Kind, Part]] = []
    try:
        while (waiting or running) and not budget.spent:
            if waiting and len(running) <= usable_cores():
                kind, part = waiting.pop(0)
                started = subprocess.Popen([*command, kind, part], env=environment, **quiet)  # type: ignore[call-overload]
                running[started] = kind, part
                continue
            time.sleep(_POLL_SECONDS)
            for process in [process for process in running if process.poll() is not None]:
                kind, part = running.pop(process)
                if process.returncode > 0:  # then this process compiles it, and shows why
                    shutil.rmtree(cache_folder() / part, ignore_errors=True)
                done += [(kind, part)] * (load and is_compiled(kind, part))
            if done and 0 < len(running) < usable_cores():
                from teamgroup_ref.engine.first_calls import call

                call(*done.pop())
    finally:
        for process in running:
            process.kill()
            process.wait()
    return not budget.spent
