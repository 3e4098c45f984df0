"""The process that holds a Python solver or oracle: a request a line in, an answer a line out."""

import importlib.util
import json
import os
import pickle
import sys
import sysconfig
import time
import traceback
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Mapping
from pathlib import Path
from typing import IO, Any

from teamgroup_ref.errors import InputError
from teamgroup_ref.io.json_files.instance import instance_from_json, instance_to_json
from teamgroup_ref.model import Instance
from teamgroup_ref.oracles.supplied import ids_of
from teamgroup_verify.conformance.calling import Terms, answers_of, as_text
from teamgroup_verify.conformance.solver import REFUSALS
from teamgroup_verify.loading import load_object

Reply = Callable[[Mapping[str, Any]], None]


def describe(error: BaseException) -> str:
    frames = traceback.extract_tb(error.__traceback__)
    place = f" at {Path(frames[-1].filename).name}:{frames[-1].lineno}" if frames else ""
    return f"{type(error).__name__}{place}: {str(error)[:300]}"


def crashed(error: BaseException) -> dict[str, Any]:
    message = f"the solver raised {describe(error)}"
    return {"kind": "crash", "message": message, "refused": isinstance(error, REFUSALS)}


def written(answer: object, seconds: float) -> dict[str, Any]:
    try:
        return {"solution": as_text(answer), "seconds": seconds}
    except Exception as error:
        return {"kind": "nonsense", "message": f"the solver's answer is no solution: {error}"}


def _answer(solve: Any, text: str, keywords: Mapping[str, Any]) -> dict[str, Any]:
    instance = instance_from_json(text)
    start = time.perf_counter()
    try:
        last = deque(answers_of(solve, instance, keywords), maxlen=1)
    except BaseException as error:
        return crashed(error)
    seconds = time.perf_counter() - start
    if not _unchanged(instance, text):
        return {"kind": "changed-input", "message": "the solver changed the instance it was given"}
    return written(last[0] if last else None, seconds)


def _unchanged(instance: Instance, text: str) -> bool:
    try:
        return instance_to_json(instance) == text or instance == instance_from_json(text)
    except Exception:
        return False


def _serve_an_oracle(oracle: Any, requests: Iterable[bytes], reply: Reply) -> None:
    """A request leaves out the instance, or the prices, if they are the same as before."""
    prices: dict[str, int] = {}
    for line in requests:
        text, task, new_prices = json.loads(line)
        if text is not None:
            instance = pickle.loads(bytes.fromhex(text))
            tasks = {task.id: task for task in instance.tasks}
        prices = prices if new_prices is None else new_prices
        try:
            answer = oracle(instance, tasks[task], dict(prices))
            answer = list(answer) if isinstance(answer, Iterator) else answer
        except BaseException as error:
            reply(crashed(error))
            continue
        try:
            reply({"team": ids_of(answer)})
        except TypeError as error:
            reply({"kind": "nonsense", "message": f"the oracle's answer {error}"})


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


def take_over_streams() -> tuple[IO[bytes], Reply]:
    """The solver may then print, or read, what it likes."""
    source, sink = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    nowhere = os.open(os.devnull, os.O_RDWR)
    for stream in (0, 1, 2):
        os.dup2(nowhere, stream)

    def reply(message: Mapping[str, Any]) -> None:
        sink.write(json.dumps(message).encode() + b"\n")
        sink.flush()

    return source, reply


def load_solver(setup: Mapping[str, Any]) -> Any:
    sys.path[:] = setup["path"]
    reference = setup.get("reference")
    solve = load_object(reference) if reference else pickle.loads(bytes.fromhex(setup["pickle"]))
    if not callable(solve):
        raise InputError(f"{reference} is not a function")
    return solve


def main() -> None:
    source, reply = take_over_streams()
    setup = json.loads(source.readline())
    try:
        solve = load_solver(setup)
    except Exception as error:
        reply({"message": str(error)})
        return
    terms = Terms(*setup["terms"])
    needed, named = (terms.keywords(solve, keep_defaults=keep) for keep in (True, False))
    optional = {name: named[name] for name in named.keys() - needed.keys() - {"seed"}}
    reply({"sources": _sources(solve), "hurried": bool(optional), "limit": terms.limit_of(solve)})
    if setup.get("oracle"):
        _serve_an_oracle(solve, source, reply)
    for line in source:
        text, hurried = json.loads(line)
        reply(_answer(solve, text, needed | optional if hurried else needed))


if __name__ == "__main__":
    main()
