"""The process that holds a Python solver: a request a line in, an answer a line out."""

import importlib.util
import json
import os
import pickle
import sys
import sysconfig
import time
import traceback
from collections.abc import Mapping
from pathlib import Path
from reprlib import repr as brief
from typing import Any

from teamgroup_ref.errors import InputError
from teamgroup_ref.io.instance_json import instance_from_json
from teamgroup_ref.io.json_text import dumps
from teamgroup_ref.io.solution_json import solution_to_json
from teamgroup_ref.model import Solution
from teamgroup_verify.conformance.solver import REFUSALS
from teamgroup_verify.loading import load_object


def as_text(answer: object) -> str:
    """What a solver function returned, as the text of a solution file."""
    if isinstance(answer, Solution):
        return solution_to_json(answer)
    if isinstance(answer, Mapping):
        return dumps(answer)
    raise TypeError(f"it is {brief(answer)}, not a Solution or a dict")


def describe(error: BaseException) -> str:
    frames = traceback.extract_tb(error.__traceback__)
    place = f" at {Path(frames[-1].filename).name}:{frames[-1].lineno}" if frames else ""
    return f"{type(error).__name__}{place}: {str(error)[:300]}"


def _answer(solve: Any, text: str) -> dict[str, Any]:
    instance = instance_from_json(text)
    start = time.perf_counter()
    try:
        answer = solve(instance)
    except BaseException as error:
        message = f"the solver raised {describe(error)}"
        return {"kind": "crash", "message": message, "refused": isinstance(error, REFUSALS)}
    seconds = time.perf_counter() - start
    try:
        return {"solution": as_text(answer), "seconds": seconds}
    except Exception as error:
        return {"kind": "nonsense", "message": f"the solver's answer is no solution: {error}"}


def _sources(solve: Any) -> list[str]:
    """The solver's own package, and every module loaded that is not an installed library."""
    libraries = tuple(sysconfig.get_paths()[key] for key in ("stdlib", "purelib", "platlib"))
    files = {getattr(module, "__file__", None) for module in list(sys.modules.values())}
    own = {file for file in files if isinstance(file, str) and not file.startswith(libraries)}
    package = str(getattr(solve, "__module__", "")).partition(".")[0]
    if package in sys.modules and package != "__main__" and sys.modules[package].__spec__:
        spec = importlib.util.find_spec(package)
        own.add(str(spec and spec.origin))
        for folder in (spec and spec.submodule_search_locations) or ():
            own.update(map(str, Path(folder).rglob("*.py")))
    return sorted(own)


def main() -> None:
    source, sink = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    nowhere = os.open(os.devnull, os.O_RDWR)
    for stream in (0, 1, 2):  # the solver may print, or read, what it likes
        os.dup2(nowhere, stream)

    def reply(message: Mapping[str, Any]) -> None:
        sink.write(json.dumps(message).encode() + b"\n")
        sink.flush()

    setup = json.loads(source.readline())
    sys.path[:] = setup["path"]
    try:
        reference = setup.get("reference")
        solve = (
            load_object(reference) if reference else pickle.loads(bytes.fromhex(setup["pickle"]))
        )
        if not callable(solve):
            raise InputError(f"{reference} is not a function")
    except Exception as error:
        reply({"message": str(error)})
        return
    reply({"sources": _sources(solve)})
    for line in source:
        reply(_answer(solve, json.loads(line)))


if __name__ == "__main__":
    main()
