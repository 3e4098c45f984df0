"""What a campaign found, as plain frozen data."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from pathlib import Path
from typing import Any

from teamgroup_ref.model import Instance, Solution
from teamgroup_verify.claims.claim import Verdict
from teamgroup_verify.claims.expectation import MeanRatio
from teamgroup_verify.json_data import to_data
from teamgroup_verify.subjects.observation import SearchResult


@dataclass(frozen=True)
class Approach:
    """The instance on which a ratio came closest to its bound, or fell furthest below it."""

    instance: str
    ratio: float
    bound: float
    oracle: str
    mean: MeanRatio | None = None
    """For a claim in expectation: the ratio, with its interval and the number of draws."""


@dataclass(frozen=True)
class ClaimResult:
    """The verdict on one claim over a whole campaign.

    It holds only if some instance met its premises, and none was refuted, undecided or lost.
    """

    id: str
    statement: str
    verdict: Verdict
    expected: str
    checked: int
    """Instances that met the premises."""
    undecided: int
    refuted: int
    worst_ratio: float | None
    closest: Approach | None
    """Leaves aside bounds of 1, which are met exactly, unless there is nothing else."""
    note: str
    counterexample: Instance | None
    legal_runs: int = 0
    """Instances on which it was also judged for another run that the paper allows."""
    refuted_on: str | None = None
    """``our run``; or ``a legal run``, which is then in the counterexample's ``meta``."""
    draws: int = 0
    """For a claim in expectation: the runs of the algorithm that its tests took in all."""


@dataclass(frozen=True)
class AlgorithmResult:
    """How one algorithm did over a whole campaign.

    Ratios are to the upper end of OPT's interval, and an infeasible answer counts as 0.
    Beside a solver under test, all are run on the same instances: the given ones, or the first 60.
    """

    name: str
    runs: int
    feasible: int
    worst_ratio: float
    mean_ratio: float
    mean_seconds: float | None
    """Only beside a solver under test."""


@dataclass(frozen=True)
class OracleResult:
    """The lowest μ measured, and the μ proven for that same instance."""

    name: str
    checked: int
    measured_mu: float
    proven_mu: float | None
    """``None`` for a user's oracle."""
    stated_mu: float | None = None


@dataclass(frozen=True)
class InstanceResult:
    """What is known of one given instance."""

    name: str
    people: int
    tasks: int
    optimum_low: Decimal
    optimum_high: Decimal
    lp_value: float
    """Of the LP over the exact oracle's pool."""
    lp_bound: float
    delta: int
    delta_exact: bool
    """Otherwise ``delta`` is the pool's largest team, which gives a stronger bound."""
    profits: Mapping[str, Decimal]


@dataclass(frozen=True)
class Reach:
    """The largest size of one dimension at which the answer was right, and the size aimed at."""

    dimension: str
    reached: int
    aim: int
    ended: tuple[str, ...]
    """Why each size sweep that fell short did so."""


@dataclass(frozen=True)
class Failure:
    """A property that failed on ``count`` instances, with the simplest found."""

    property: str
    message: str
    count: int
    instance: Instance
    instance_file: Path | None
    hash_seed: int | None = None
    """The ``PYTHONHASHSEED`` of the solver or oracle that failed."""
    seed: int | None = None
    """The seed that it was given. If a replay needs that, it is also in the instance's ``meta``."""
    repeat: int = 1
    """How many calls a replay needs, if the failure comes only now and then."""
    solution: Solution | None = None
    """What the solver, or a claim's algorithm, answered on ``instance``."""
    traceback: str | None = None
    """If it raised. For a command, the end of its standard error."""
    replay: str | None = None
    """The command that repeats it, if the instance was saved and the code has a name."""


@dataclass(frozen=True)
class Report:
    """The outcome of ``verify``."""

    instances: int
    proven: int
    """Instances whose OPT is known exactly."""
    pool_delta: int
    """Instances whose teams could not be listed, so that the pool's largest stood in for Δ."""
    unsettled: int
    """Instances on which a solver's stated bound, or an oracle's μ, could not be checked."""
    replayed: int
    """Saved failures of an earlier run that were tried first."""
    seed: int
    claims: tuple[ClaimResult, ...]
    """For each claim its ``id``, its ``verdict``, and the instances that were ``checked``."""
    algorithms: tuple[AlgorithmResult, ...]
    """For each algorithm its ``name``, ``worst_ratio`` and ``mean_ratio``."""
    oracles: tuple[OracleResult, ...]
    given: tuple[InstanceResult, ...]
    failures: tuple[Failure, ...]
    """For each ``property`` that failed, a ``message`` and the shrunk ``instance``."""
    lost: tuple[str, ...]
    """Cases whose worker died."""
    interrupted: bool
    reach: tuple[Reach, ...] = ()
    incomplete: str | None = None
    """Why the run is incomplete, if it lost a case or decided nothing."""
    reused: int = field(default=0, compare=False)
    """Results that were read back from the run folder."""
    searches: tuple[SearchResult, ...] = ()
    unconfirmed: str | None = None
    """What was asked for and could be neither confirmed nor refuted. It is no failure."""
    optimum_not_needed: int = 0
    """Instances on which only a solver's feasibility and statements were judged."""
    earned_nothing: bool = False
    """The solver earned 0 on every instance, though something could be earned."""

    @property
    def ok(self) -> bool:
        """No property failed, and the run reached its end and is complete."""
        return not (self.failures or self.interrupted or self.incomplete)

    def to_data(self) -> dict[str, Any]:
        """As ``--json`` prints it."""
        return {"ok": self.ok, **to_data(self)}


def what_is_unconfirmed(report: Report, *, given: bool, chosen: bool) -> str | None:
    """Say what was asked for and stayed undecided, for ``Report.unconfirmed``.

    That can be a verdict on ``given`` instances, or a claim that the user has ``chosen``.
    Among many generated instances, a few that the judge cannot decide take little from the rest.
    """
    for claim in report.claims:
        if claim.verdict == "undecided" and given and claim.undecided:
            return f"{claim.id} is undecided on {claim.undecided:,} instance(s)"
        if chosen and claim.checked == claim.undecided and claim.verdict != "refuted":
            return f"{claim.id} was decided on no instance"
    if given and report.unsettled:
        what = "the oracle's μ" if report.oracles else "a stated bound or optimality"
        return f"{what} could not be checked on {report.unsettled:,} instance(s)"
    return None


def lost_cases(count: int) -> str:
    """Why a run that lost so many cases is incomplete."""
    return f"{count:,} case(s) gave no result"
