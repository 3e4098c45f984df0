"""What an experiment found."""

from collections.abc import Mapping
from dataclasses import dataclass

from teamgroup_verify.evaluation.curves import Curves
from teamgroup_verify.evaluation.findings import EmpiricalClaim


@dataclass(frozen=True)
class Experiment:
    """The outcome of ``experiment``. ``curves`` is by instance, then sweep, then algorithm."""

    seed: int
    runs: int
    claims: tuple[EmpiricalClaim, ...]
    curves: Mapping[str, Curves]
    infeasible: int
    lost: tuple[str, ...]
    interrupted: bool

    @property
    def ok(self) -> bool:
        """Every grouping was feasible, and the run reached its end with no case lost."""
        return not (self.infeasible or self.interrupted or self.lost)
