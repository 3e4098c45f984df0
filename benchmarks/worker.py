"""One side of a comparison: it sets up one case of the asv suite, and takes turns when asked.

``python worker.py MODULE CLASS PARAMETERS``, with the commit's packages on ``PYTHONPATH``.
"""

import importlib
import json
import os
import re
import resource
import sys
import time
from contextlib import suppress
from functools import partial
from pathlib import Path

_SECONDS_A_TURN = 0.05  # a quick call is looped for this long; longer is steadier


def peak_memory() -> int:
    """This process's peak memory. On Linux ``ru_maxrss`` will not do: it includes the parent's."""
    with suppress(OSError):
        if found := re.search(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text()):
            return int(found[1])
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss


def main() -> None:
    """Set the case up, then run each method that is named on the input, and print its figure."""
    sink = os.fdopen(os.dup(1), "w", buffering=1)
    os.dup2(2, 1)
    module, name, parameters = sys.argv[1], sys.argv[2], json.loads(sys.argv[3])
    case = getattr(importlib.import_module(f"suite.{module}"), name)()
    getattr(case, "setup", lambda *_: None)(*parameters)
    for line in sys.stdin:
        method = line.strip()
        call = partial(getattr(case, method), *parameters)
        begun, start, calls, figure = time.perf_counter(), case.timer(), 1, call()
        if method.startswith("peakmem_"):
            figure = peak_memory()
        elif method.startswith("time_"):
            while time.perf_counter() < begun + _SECONDS_A_TURN:
                call()
                calls += 1
            figure = (case.timer() - start) / calls
        print(figure, file=sink)


if __name__ == "__main__":
    main()
