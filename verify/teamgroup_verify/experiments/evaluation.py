"""What an experiment found."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from typing import Any

from teamgroup_verify.experiments.curves import Curves, ResultRow, curves_of
from teamgroup_verify.experiments.findings import EmpiricalClaim, judge_curves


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

    def to_data(self) -> dict[str, Any]:
        """As ``--json`` prints it."""
        return {"ok": self.ok, **asdict(self)}


def concluded(
    rows: Sequence[ResultRow],
    incomplete: Mapping[str, set[str]],
    *,
    seed: int,
    runs: int,
    interrupted: bool,
    lost: tuple[str, ...] = (),
) -> Experiment:
    """``incomplete`` names every instance, with the sweeps of it that lack a run."""
    curves = {name: curves_of(row for row in rows if row.instance == name) for name in incomplete}
    claims = (c for name in curves for c in judge_curves(name, curves[name], incomplete[name]))
    infeasible = sum(not row.feasible for row in rows)
    return Experiment(seed, runs, tuple(claims), curves, infeasible, lost, interrupted)
