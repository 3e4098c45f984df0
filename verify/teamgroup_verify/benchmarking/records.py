"""What a benchmark stores. Later releases read these, so a new field needs a default."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields
from decimal import Decimal
from math import log1p
from typing import Any, Literal, NamedTuple, Self

Outcome = Literal[
    "answered", "timed out", "refused", "infeasible", "false claim", "crash", "nonsense", "flood"
]
WRONG = ("infeasible", "false claim")
BROKEN = ("crash", "nonsense", "flood")
Role = Literal["scored", "reference", "baseline", "repeat", "old", "new"]
Kind = Literal["slower", "poorer", "larger"]
_LEAST_MIB = 16.0  # a smaller peak is mostly that of starting a process, and counts as this


class _Stored:
    @classmethod
    def of(cls, data: Mapping[str, Any]) -> Self:
        names = {one.name for one in fields(cls)}  # type: ignore[arg-type]
        return cls(**{name: value for name, value in data.items() if name in names})


@dataclass(frozen=True)
class Listing(_Stored):
    """An instance of the set. Only those of the standard sets come with known values."""

    name: str
    digest: str
    people: int
    best: str | None = None
    bound: str | None = None


class Slot(NamedTuple):
    """Which run. The reference gives an instance that has none its known values.

    A repeat has the seed of the run that it repeats, though it is mostly given another. The old
    and the new are the two sides of a pair.
    """

    role: Role
    instance: str
    solver: str
    seed: int
    round: int = 0


@dataclass(frozen=True)
class Run(_Stored):
    role: Role
    instance: str
    solver: str
    seed: int
    round: int
    limit: float
    outcome: Outcome
    message: str
    trace: list[tuple[float, str]]
    """The seconds and profit of each better grouping that came in time."""
    seconds: float
    busy_cores: float
    peak_mib: float
    ceiling: str | None
    """The least that the solver said of OPT, by a bound or by ``optimal``."""
    bound: str | None
    """Its last bound, if the checker confirmed it."""
    paces: list[tuple[float, float]]
    """The fixed workload's seconds on one core and on all, before the run and after it."""
    warmed_up: bool
    machine: dict[str, str]
    solution: str | None
    """Only if it beat the best known."""
    processor_seconds: float = 0.0
    round_seconds: float = 0.0
    """In a pair, what the whole round took, with starting and checking."""
    unaudited: bool = False
    """It streamed more certificates than there was time to check."""

    @property
    def slot(self) -> Slot:
        return Slot(self.role, self.instance, self.solver, self.seed, self.round)

    @property
    def profit(self) -> Decimal:
        return Decimal(self.trace[-1][1] if self.trace else 0)

    @property
    def memory(self) -> float:
        """The peak as comparisons count it."""
        return max(self.peak_mib, _LEAST_MIB)

    def shortfall(self, target: Decimal, seconds: float) -> float:
        """The integral over time of the share of ``target`` that was still missing."""
        total, earned = seconds if target else 0.0, Decimal(0)
        for at, profit in self.trace:
            gain = min(Decimal(profit), target) - earned
            if gain and at < seconds:
                total, earned = total - float(gain / target) * (seconds - at), earned + gain
        return max(0.0, total)


@dataclass(frozen=True)
class FilesRun(_Stored):
    """The files of the repository that a solver opened, at the revision and in the work tree."""

    solver: str
    old: list[str]
    new: list[str]
    changed: list[str]
    """Those of either list that are not the same on both sides."""


@dataclass(frozen=True)
class Plan(_Stored):
    """What was asked: the bulk of ``run.json``."""

    set: str | None
    instances: list[Listing]
    solvers: dict[str, str]
    """By name: a command's line, with secrets masked; nothing for a built-in algorithm."""
    seed: int
    seeds: int
    time_limit: float
    baseline: str | None = None
    against: str | None = None
    against_code: str | None = None
    """As in ``solvers``; or the commit."""
    time_tolerance: float = 40
    profit_tolerance: float = 1
    """In per cent. Smaller changes pass; lower catches more, and needs a quieter machine."""
    new_solvers: Sequence[str] = ()
    """Those that do not exist at the revision, so that there is nothing to compare them with."""
    allow_broken_base: bool = False
    memory_tolerance: float = 25
    build: str | None = None
    files_run: Sequence[FilesRun] = ()

    def allowed(self, kind: Kind) -> float:
        """For profit as a share, and otherwise as the logarithm of a ratio."""
        if kind == "poorer":
            return self.profit_tolerance / 100
        return log1p((self.time_tolerance if kind == "slower" else self.memory_tolerance) / 100)

    @classmethod
    def of(cls, data: Mapping[str, Any]) -> Self:
        instances = [Listing.of(one) for one in data["instances"]]
        files = [FilesRun.of(one) for one in data.get("files_run", ())]
        return super().of({**data, "instances": instances, "files_run": files})

    def slots(self) -> list[Slot]:
        """The solvers take turns, so that a drift in the machine's speed hits all alike."""
        slots = []
        for one in self.instances:
            slots += [Slot("reference", one.name, REFERENCE, 0)] * (one.best is None)
            seeds = range(self.seed, self.seed + self.seeds)
            slots += [Slot("scored", one.name, s, seed) for seed in seeds for s in self.solvers]
        return slots


REFERENCE = "price-and-dive"
USERS_FUNCTION = "function"
