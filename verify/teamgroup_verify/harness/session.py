"""Calling a solver, which runs in a process of its own."""

from __future__ import annotations

import json
import os
import shutil
import sys
import time
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager, suppress
from typing import Any, Self

import cloudpickle

from teamgroup_ref.errors import InputError
from teamgroup_ref.io.json_files.instance import instance_to_json
from teamgroup_ref.model import Instance, Solution
from teamgroup_verify.harness.calling import Terms, last_answer, parse_answer
from teamgroup_verify.harness.child import HOST, Child
from teamgroup_verify.harness.solver import Solver, SolverError
from teamgroup_verify.masking import masked
from teamgroup_verify.runs.processes import Family

LOADING_SECONDS = 120
SECONDS_A_CALL = 10.0
"""The usual limit, on a generated instance."""
_SHARE_TOLD = 0.5  # of the limit; a solver that used it all would be taken to hang
# More hash seeds find rarer faults of order. For a function, each costs a new process.
_HASH_SEEDS, _HASH_SEEDS_OF_A_FUNCTION = 16, 4
_SHARE_USED_UP = 0.8  # of what it was told, since solvers leave themselves a margin


class Session:
    """A function's process is kept between calls until it fails; a command's is new each time.

    A function's own default for ``time_limit`` stands until it has once run past ours. A session
    can be sent to another process.
    """

    def __init__(self, solver: Solver, seconds: float, hash_seed: int | None = None) -> None:
        self._terms, self._seconds = Terms(0, seconds * _SHARE_TOLD), seconds
        self._arguments, self._setup = self._terms.filled_in(solver.arguments), setup_of(solver)
        self._family = Family()
        self._host: Child | None = None
        self._can_be_hurried = self._hurried = False
        self._limit: float | None = self._terms.time_limit
        self.seconds_taken = 0.0
        """By the last call."""
        self.hash_seeds = _hash_seeds(hash_seed, self.keeps_its_process)
        """The values of ``PYTHONHASHSEED`` to try. Each gives Python's sets another order."""
        self.hash_seed = self.hash_seeds[0]

    @property
    def keeps_its_process(self) -> bool:
        return self._setup is not None

    def use(self, hash_seed: int) -> None:
        """Make the next calls under this ``PYTHONHASHSEED``."""
        if hash_seed != self.hash_seed and self._host is not None:
            self.close()
        self.hash_seed = hash_seed

    def _start(self, arguments: list[str], variables: dict[str, str]) -> Child:
        return Child(arguments, self._family, variables | {"PYTHONHASHSEED": str(self.hash_seed)})

    @property
    def ran_out(self) -> bool:
        """The last call had a time limit and used it up, so more time might have paid."""
        limit = self._terms.time_limit if self._hurried else self._limit
        return bool(limit and self.seconds_taken >= _SHARE_USED_UP * limit)

    def __call__(self, instance: Instance) -> Solution:
        text, start = instance_to_json(instance), time.perf_counter()
        try:
            if self._setup is None:
                answer = self._from_command(text)
                self.seconds_taken = time.perf_counter() - start
            else:
                answer = self._from_function(text)
        except SolverError:
            self.seconds_taken = time.perf_counter() - start
            raise
        return parse_answer(answer, self._arguments)

    def _from_command(self, text: str) -> str:
        child = self._start(self._arguments, self._terms.variables())
        try:
            output = child.ask(text.encode(), self._seconds, one_line=False)
        finally:
            child.close()
        return last_answer(output.decode("utf-8-sig", errors="replace"))

    def _from_function(self, text: str) -> str:
        try:
            reply = self._ask(self._started(), {"solve": [text, self._hurried]}, self._seconds)
        except SolverError as error:
            if error.kind != "hang" or self._hurried or not self._can_be_hurried:
                raise
            self._hurried = True
            return self._from_function(text)
        if "solution" not in reply:
            raise SolverError.of(reply)
        self.seconds_taken = reply["seconds"]
        return str(reply["solution"])

    def _ask(self, host: Child, request: Any, seconds: float) -> Any:
        try:
            line = host.ask(json.dumps(request).encode() + b"\n", seconds, one_line=True)
            try:
                return json.loads(line)
            except ValueError:
                raise SolverError("nonsense", "the solver garbled its answer") from None
        except BaseException:
            self.close()
            raise

    def _started(self) -> Child:
        if self._host is None:
            self._host = self._start(HOST, {})
            try:
                reply = self._ask(
                    self._host, {**(self._setup or {}), "terms": self._terms}, LOADING_SECONDS
                )
            except SolverError as error:
                raise InputError(f"while it was being imported, {error}") from None
            if "done" not in reply:
                self.close()
                raise InputError(reply["message"])
            self._can_be_hurried, self._limit = reply["hurried"], reply["limit"]
        return self._host

    @contextmanager
    def opened(self) -> Iterator[Self]:
        """No process of the solver outlives this block, even if our own process is killed.

        Raises ``InputError`` if the function cannot be loaded, or the program does not exist.
        """
        with self._family.guarded(), closing(self):
            if self._setup is not None:
                self._started()
            elif shutil.which(self._arguments[0]) is None:
                program = masked(self._arguments[0])
                raise InputError(f"cannot run the solver {program!r}: no such program")
            yield self

    def __getstate__(self) -> dict[str, Any]:
        """A copy starts a process of its own."""
        return vars(self) | {"_host": None}

    def close(self) -> None:
        host, self._host = self._host, None
        self._family.kill()
        if host is not None:
            host.close()

    def __del__(self) -> None:
        """A cluster's worker only drops its copy."""
        if getattr(self, "_host", None) is not None:
            with suppress(Exception):  # as the interpreter ends, modules may be gone
                self.close()


def _hash_seeds(chosen: int | None, of_a_function: bool) -> Sequence[int]:
    """One that the user chose, also in the environment, is the only one."""
    inherited = os.environ.get("PYTHONHASHSEED", "")
    if chosen is None and inherited.isdecimal():
        chosen = int(inherited)
    if chosen is None:
        return range(1, 1 + (_HASH_SEEDS_OF_A_FUNCTION if of_a_function else _HASH_SEEDS))
    if not 0 <= chosen < 2**32:
        raise InputError(f"the hash seed must be from 0 to {2**32 - 1}, not {chosen}")
    return [chosen]


def setup_of(solver: Solver) -> dict[str, Any] | None:
    """What another process needs in order to load a function; ``None`` for a command."""
    if isinstance(solver.function, str):
        return {"reference": solver.function, "path": sys.path}
    if solver.function is not None:
        return {"pickle": pickled(solver.function, solver.function).hex(), "path": sys.path}
    return None


def pickled(value: object, function: object) -> bytes:
    """Its function goes by value if it is in a test module, which only pytest may import."""
    module = sys.modules.get(getattr(function, "__module__", ""))
    hidden = "@py_builtins" in vars(module) if module else False  # pytest leaves this name
    try:
        if hidden:
            cloudpickle.register_pickle_by_value(module)
        return bytes(cloudpickle.dumps(value))
    except Exception as error:
        raise InputError(f"the solver cannot be sent to another process: {error}") from None
    finally:
        if hidden:
            cloudpickle.unregister_pickle_by_value(module)
