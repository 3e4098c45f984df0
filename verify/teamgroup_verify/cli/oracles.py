"""``--oracle`` for ``solve`` and ``team``, which call the user's function in their own process."""

import sys
from collections.abc import Iterator, Mapping
from contextlib import redirect_stdout
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from teamgroup_ref.errors import InputError
from teamgroup_ref.model import Instance, Task

if TYPE_CHECKING:
    from teamgroup_ref.paper.oracles.supplied import OracleFunction


def oracle_of(name: str, mu: str | None) -> "tuple[str | OracleFunction, Fraction | None]":
    """And its stated μ. What a function prints goes to standard error."""
    if ":" not in name:
        if mu is not None:
            raise InputError("--mu goes with an oracle of your own: --oracle MODULE:FUNCTION")
        return name, None

    from teamgroup_verify.harness.replies import describe
    from teamgroup_verify.harness.solver import share
    from teamgroup_verify.loading import load_object

    with redirect_stdout(sys.stderr):
        function = load_object(name)
    if not callable(function):
        raise InputError(f"{name} is not a function")

    def guarded(instance: Instance, task: Task, prices: Mapping[str, int]) -> Any:
        try:
            with redirect_stdout(sys.stderr):
                answer = function(instance, task, prices)
                return list(answer) if isinstance(answer, Iterator) else answer
        except (Exception, SystemExit) as error:
            raise InputError(f"{name}: for the task {task.id!r}, {describe(error)}") from None

    return guarded, None if mu is None else share(mu, "mu must be")
