"""Calling a user's oracle in a process of its own, as a solver is called."""

from collections.abc import Mapping

from teamgroup_ref.model import Instance, Task
from teamgroup_ref.paper.oracles.supplied import OracleFunction
from teamgroup_verify.harness.session import Session, packed
from teamgroup_verify.harness.solver import Solver


class OracleSession(Session):
    """A session whose function is an oracle. The arguments are as for ``Session``."""

    def __init__(
        self,
        function: OracleFunction | str,
        seconds: float,
        hash_seed: int | None = None,
        *,
        echo: bool = False,
    ) -> None:
        solver = Solver(function)  # type: ignore[arg-type]
        super().__init__(solver, seconds, hash_seed, noun="the oracle", echo=echo)
        self.name = solver.name
        self._sent: tuple[Instance | None, Mapping[str, int]] = None, {}

    def team(self, instance: Instance, task: Task, prices: Mapping[str, int]) -> list[str] | None:
        """Ask for a team at these prices, and return its ids, or ``None`` if it finds none.

        An LP asks thousands of times, so only what changed since the last call is sent.

        Raises:
            SolverError: The oracle crashed, hung, or answered something else.
        """
        known = self._host is not None and instance is self._sent[0]
        before = self._sent[1] if known else {}
        changed = (
            {} if prices == before else {i: y for i, y in prices.items() if before.get(i) != y}
        )
        request = {"team": [None if known else packed(instance), task.id, changed]}
        self._sent = instance, prices
        with self._calling():
            team: list[str] | None = self._ask(self._started(), request, self._seconds)["team"]
        return team
