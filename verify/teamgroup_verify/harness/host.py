"""The process that holds a user's Python function, and calls it on request.

Each request and each reply is one line of JSON. The first request says which function to load.
"""

import json
import os
import pickle
import sys
import time
from collections import deque
from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import IO, Any

from teamgroup_ref.errors import InputError
from teamgroup_ref.io.json_files.instance import instance_from_json
from teamgroup_ref.model import Instance, Task
from teamgroup_ref.paper.oracles.supplied import ids_of
from teamgroup_verify.harness.calling import Terms, answers_of
from teamgroup_verify.harness.replies import Reply, crashed, written
from teamgroup_verify.harness.timed_calls import TimedCalls
from teamgroup_verify.loading import MissingNameError, load_object
from teamgroup_verify.masking import masked


def _unpacked(text: str) -> Instance:
    """The reverse of ``session.packed``."""
    return instance_from_json(text) if text.startswith("{") else pickle.loads(bytes.fromhex(text))


def _answer(solve: Any, text: str, keywords: Mapping[str, Any]) -> dict[str, Any]:
    instance = _unpacked(text)
    before = _fingerprint(instance)
    start = time.perf_counter()
    last = deque(answers_of(solve, instance, keywords), maxlen=1)
    seconds = time.perf_counter() - start
    if _fingerprint(instance) != before:
        return {"kind": "changed-input", "message": "the solver changed the instance it was given"}
    return written(last[0] if last else None, seconds)


def _fingerprint(instance: Instance) -> object:
    """A value that changes with any part of the instance, even the ``meta`` that its hash omits."""
    with suppress(Exception):  # as when a tuple was replaced by a list
        metas = [
            instance.meta,
            *(p.meta for p in instance.people),
            *(t.meta for t in instance.tasks),
        ]
        return hash(instance), repr(metas)
    return None


class _OracleCalls:
    def __init__(self, oracle: Any) -> None:
        self._oracle, self._instance = oracle, Instance([], [])
        self._tasks: dict[str, Task] = {}
        self._prices: dict[str, int] = {}

    def team(self, text: str | None, task: str, changed: dict[str, int]) -> dict[str, Any]:
        """Call the oracle. The instance is ``None`` if it is the same as before."""
        if text is not None:
            self._instance, self._prices = _unpacked(text), {}
            self._tasks = {task.id: task for task in self._instance.tasks}
        self._prices |= changed
        answer = self._oracle(self._instance, self._tasks[task], dict(self._prices))
        answer = list(answer) if isinstance(answer, Iterator) else answer
        try:
            return {"team": ids_of(answer)}
        except TypeError as error:
            return {"kind": "nonsense", "message": f"the oracle's answer {error}"}


def take_over_streams() -> tuple[IO[bytes], Reply]:
    """Keep standard input and output for our own requests and replies, and return them.

    The user's code may then print or read what it likes, since its streams lead nowhere.
    """
    source, sink = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    nowhere = os.open(os.devnull, os.O_RDWR)
    for stream in (0, 1, 2):
        os.dup2(nowhere, stream)

    def reply(message: Mapping[str, Any]) -> None:
        sink.write(json.dumps(message).encode() + b"\n")
        sink.flush()

    return source, reply


def _loaded(setup: Mapping[str, Any]) -> Any:
    """A function, or the name of a built-in algorithm."""
    if "built_in" in setup:
        return setup["built_in"]
    sys.path[:] = setup["path"]
    reference = setup.get("reference")
    solve = load_object(reference) if reference else pickle.loads(bytes.fromhex(setup["pickle"]))
    if not callable(solve):
        raise InputError(f"{reference} is not a function")
    return solve


def main() -> None:
    """Load the function, and serve requests until the input ends."""
    errors = os.dup(2)
    source, reply = take_over_streams()
    setup = json.loads(source.readline())
    if setup.get("echo"):
        sys.stdout = sys.stderr  # which holds nothing back, so that a kill loses no line
        for stream in (1, 2):
            os.dup2(errors, stream)
    try:
        solve = _loaded(setup)
    except Exception as error:
        missing = isinstance(error, MissingNameError)
        reply({"kind": "crash", "message": masked(str(error)), "missing": missing})
        return
    terms = Terms(*setup["terms"])
    needed, named = (terms.keywords(solve, keep_defaults=keep) for keep in (True, False))
    optional = {name: named[name] for name in named.keys() - needed.keys() - {"seed"}}
    seeded, limit = "seed" in named, terms.limit_of(solve)
    reply({"done": True, "hurried": bool(optional), "limit": limit, "seeded": seeded})

    def solve_one(text: str, hurried: bool, seed: int) -> None:
        keywords = needed | (optional if hurried else {}) | ({"seed": seed} if seeded else {})
        reply(_answer(solve, text, keywords))

    timed, oracle = TimedCalls(solve, reply), _OracleCalls(solve)
    services: dict[str, Any] = {
        "solve": solve_one,
        "team": lambda *request: reply(oracle.team(*request)),
        "load": timed.load,
        "prepare": timed.prepare,
        "go": timed.go,
    }
    for line in source:
        ((name, arguments),) = json.loads(line).items()
        try:
            services[name](*arguments)
        except BaseException as error:
            reply(crashed(error))


if __name__ == "__main__":
    main()
