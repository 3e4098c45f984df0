"""Calling a user's code in a process of its own, where it can crash or hang without harm."""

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
from teamgroup_verify.harness.caller import Caller
from teamgroup_verify.harness.calling import Terms, last_answer, parse_answer
from teamgroup_verify.harness.child import HOST, Child
from teamgroup_verify.harness.solver import Solver, SolverError
from teamgroup_verify.masking import masked
from teamgroup_verify.runs.processes import ProcessTree

LOADING_SECONDS = 120
_SHARE_TOLD = 0.5  # of the limit; a solver that used it all would be taken to hang
# More hash seeds find rarer faults of order. For a function, each costs a new process.
_HASH_SEEDS, _HASH_SEEDS_OF_A_FUNCTION = 16, 4
_LIMITS_TO_DRAW = 6  # more let a slow solver be refuted in expectation, and wait longer for that
_SHARE_USED_UP = 0.8  # of what it was told, since solvers leave themselves a margin


class Session(Caller):
    """Calls a solver in another process, and turns whatever goes wrong into a ``SolverError``.

    A function's process is kept between calls until it fails; a command's is new each time. A
    function's own default for ``time_limit`` stands until it has once run past ours. A session can
    be pickled, and the copy starts a process of its own.

    Args:
        solver: The function or command.
        seconds: The limit on each call.
        hash_seed: The only ``PYTHONHASHSEED`` to use, in place of several.
        noun: What messages call the code.
        echo: Pass on what a function prints, to our standard error. Otherwise it is dropped.
        tells_limit: Give a function half of ``seconds`` as its ``time_limit`` from the start.
    """

    def __init__(
        self,
        solver: Solver,
        seconds: float,
        hash_seed: int | None = None,
        *,
        noun: str = Caller.noun,
        echo: bool = False,
        tells_limit: bool = False,
    ) -> None:
        self._terms, self._seconds = Terms(0, seconds * _SHARE_TOLD), seconds
        self._arguments, self._setup = solver.arguments, setup_of(solver)
        self._processes, self.noun, self._echo = ProcessTree(), noun, echo
        self._host: Child | None = None
        self._can_be_hurried, self._hurried, self._takes_seed = False, tells_limit, True
        """Of a function, the first and the last of these are known once it has been loaded."""
        self._limit: float | None = self._terms.time_limit
        self.seconds_to_draw = _LIMITS_TO_DRAW * seconds
        self.hash_seeds = _hash_seeds(hash_seed, self.keeps_its_process)
        self.hash_seed = self.hash_seeds[0]

    @property
    def keeps_its_process(self) -> bool:
        return self._setup is not None

    def use(self, hash_seed: int) -> None:
        if hash_seed != self.hash_seed and self._host is not None:
            self.close()
        self.hash_seed = hash_seed

    def _start(self, arguments: list[str], variables: dict[str, str]) -> Child:
        variables = variables | {"PYTHONHASHSEED": str(self.hash_seed)}
        return Child(arguments, self._processes, variables, echo=self._echo)

    @property
    def ran_out(self) -> bool:
        limit = self._terms.time_limit if self._hurried else self._limit
        return bool(limit and self.seconds_taken >= _SHARE_USED_UP * limit)

    def __call__(self, instance: Instance, seed: int = 0) -> Solution:
        with self._calling():
            if self._setup is not None:
                return parse_answer(self._from_function(packed(instance), seed))
            text, start = instance_to_json(instance), time.perf_counter()
            answer = self._from_command(text, self._terms._replace(seed=seed))
            self.seconds_taken = time.perf_counter() - start
            return parse_answer(answer, self._arguments)

    @contextmanager
    def _calling(self) -> Iterator[None]:
        """Time a call that fails, and make its error use our ``noun``."""
        start = time.perf_counter()
        try:
            yield
        except SolverError as error:
            self.seconds_taken = time.perf_counter() - start
            error.args = (str(error).replace(Caller.noun, self.noun, 1),)
            raise

    def _from_command(self, text: str, terms: Terms) -> str:
        child = self._start(terms.filled_in(self._arguments), terms.variables())
        try:
            output = child.ask(text.encode(), self._seconds, one_line=False)
        finally:
            child.close()
        return last_answer(output.decode("utf-8-sig", errors="replace"))

    def _from_function(self, text: str, seed: int) -> str:
        request = {"solve": [text, self._hurried, seed]}
        try:
            reply = self._ask(self._started(), request, self._seconds)
        except SolverError as error:
            if error.kind != "hang" or self._hurried or not self._can_be_hurried:
                raise
            self._hurried = True
            return self._from_function(text, seed)
        self.seconds_taken = reply["seconds"]
        return str(reply["solution"])

    def _ask(self, host: Child, request: Any, seconds: float) -> Any:
        try:
            line = host.ask(json.dumps(request).encode() + b"\n", seconds, one_line=True)
            try:
                reply = json.loads(line)
            except ValueError:
                raise SolverError("nonsense", "the solver garbled its answer") from None
        except BaseException:
            self.close()
            raise
        if "kind" in reply:
            raise SolverError.of(reply)
        return reply

    def _started(self) -> Child:
        if self._host is None:
            self._host = self._start(HOST, {})
            setup = {**(self._setup or {}), "terms": self._terms, "echo": self._echo}
            try:
                reply = self._ask(self._host, setup, LOADING_SECONDS)
            except SolverError as error:
                died = self._host is None
                self.close()
                raise InputError("while it was being imported, " * died + str(error)) from None
            self._can_be_hurried, self._limit = reply["hurried"], reply["limit"]
            self._takes_seed = reply["seeded"]
        return self._host

    @contextmanager
    def opened(self) -> Iterator[Self]:
        """No process of the solver outlives this block, even if our own process is killed.

        Raises ``InputError`` if the function cannot be loaded, or the program does not exist.
        """
        with self._processes.guarded(), closing(self):
            if self._setup is not None:
                self._started()
            elif shutil.which(self._arguments[0]) is None:
                program = masked(self._arguments[0])
                raise InputError(f"cannot run the solver {program!r}: no such program")
            yield self

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_host": None}

    def close(self) -> None:
        host, self._host = self._host, None
        self._processes.kill()
        if host is not None:
            host.close()

    def __del__(self) -> None:
        """A worker of a cluster never closes its copy, but only drops it."""
        if getattr(self, "_host", None) is not None:
            with suppress(Exception):  # as the interpreter ends, modules may be gone
                self.close()


def _hash_seeds(chosen: int | None, of_a_function: bool) -> Sequence[int]:
    """Several seeds; or only the one that the user chose, as an argument or in the environment."""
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
        return {"pickle": _pickled(solver.function, solver.function).hex(), "path": sys.path}
    return None


def packed(instance: Instance) -> str:
    """The instance as text for the host: its JSON, or a pickle in hex if it has a predicate."""
    predicate = instance.compatibility.predicate
    return instance_to_json(instance) if predicate is None else _pickled(instance, predicate).hex()


def _pickled(value: object, function: object) -> bytes:
    """Pickle a value that holds the function.

    A function of a test module is sent as code, because only pytest can import that module.
    """
    module = sys.modules.get(getattr(function, "__module__", ""))
    hidden = "@py_builtins" in vars(module) if module else False  # pytest leaves this name
    try:
        if hidden:
            cloudpickle.register_pickle_by_value(module)
        return bytes(cloudpickle.dumps(value))
    except Exception as error:
        raise InputError(f"your function cannot be sent to another process: {error}") from None
    finally:
        if hidden:
            cloudpickle.unregister_pickle_by_value(module)
