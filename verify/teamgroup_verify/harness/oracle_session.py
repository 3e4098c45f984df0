"""Calling a user's oracle, which runs in a process of its own, as a solver does."""

from collections.abc import Mapping
from fractions import Fraction

from teamgroup_ref.decimals import Number
from teamgroup_ref.errors import InputError
from teamgroup_ref.model import Instance, Task
from teamgroup_ref.paper.oracles.registry import ORACLES
from teamgroup_ref.paper.oracles.supplied import OracleFunction
from teamgroup_verify.harness.session import Session, pickled
from teamgroup_verify.harness.solver import Solver, SolverError, share


def stated_mu(oracle: object, mu: Number | None, solver: Solver | None) -> Fraction | None:
    if oracle is not None and solver is not None:
        raise InputError("give either a solver or an oracle")
    if oracle is None and mu is not None:
        raise InputError("mu goes with an oracle; a solver's is given to its Solver")
    if isinstance(oracle, str) and oracle in ORACLES:
        raise InputError(f"{oracle} is built in, and every verify checks it; name MODULE:FUNCTION")
    return None if mu is None else share(mu, "mu must be")


class OracleSession(Session):
    """The instance and the prices are sent only when they change."""

    def __init__(
        self, function: OracleFunction | str, seconds: float, hash_seed: int | None = None
    ) -> None:
        solver = Solver(function)  # type: ignore[arg-type]
        super().__init__(solver, seconds, hash_seed)
        self.name = solver.name
        self._sent: tuple[Instance | None, Mapping[str, int] | None] = None, None

    def team(self, instance: Instance, task: Task, prices: Mapping[str, int]) -> list[str] | None:
        """Raises ``SolverError``."""
        if self._host is None:
            self._sent = None, None
        host = self._started()
        predicate = instance.compatibility.predicate
        text = None if instance is self._sent[0] else pickled(instance, predicate).hex()
        request = [text, task.id, None if prices == self._sent[1] else prices]
        self._sent = instance, prices
        try:
            reply = self._ask(host, {"team": request}, self._seconds)
            if "kind" in reply:
                raise SolverError.of(reply)
        except SolverError as error:
            message = str(error).replace("the solver", "the oracle", 1)
            raise SolverError(
                error.kind, message, error.excuse == "refused", error.traceback
            ) from None
        team: list[str] | None = reply["team"]
        return team
