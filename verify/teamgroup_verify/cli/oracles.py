"""Turn the ``--oracle`` and ``--mu`` of ``solve`` and ``team`` into an oracle to call."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from fractions import Fraction
from math import inf
from typing import TYPE_CHECKING

from teamgroup_ref.errors import InputError
from teamgroup_ref.model import Instance, Task

if TYPE_CHECKING:
    from teamgroup_ref.paper.oracles.supplied import OracleFunction


@contextmanager
def opened_oracle(
    name: str, mu: str | None
) -> "Iterator[tuple[str | OracleFunction, Fraction | None]]":
    """Give a built-in oracle's name or a user's function, and the μ that is stated for it.

    A user's oracle runs in a process of its own, and what it prints goes to standard error.
    """
    if ":" not in name:
        if mu is not None:
            raise InputError("--mu goes with an oracle of your own: --oracle MODULE:FUNCTION")
        yield name, None
        return

    from teamgroup_verify.harness.oracle_session import OracleSession
    from teamgroup_verify.harness.solver import SolverError, share

    def ask(instance: Instance, task: Task, prices: Mapping[str, int]) -> list[str] | None:
        try:
            return session.team(instance, task, prices)
        except SolverError as error:
            raise InputError(f"{name}: for the task {task.id!r}, {error}") from None

    stated = None if mu is None else share(mu, "mu must be")
    with OracleSession(name, inf, echo=True).opened() as session:
        yield ask, stated
