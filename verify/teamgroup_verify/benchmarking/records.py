"""The records that a benchmark stores. Later releases read them, so a new field needs a default."""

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
RegressionKind = Literal["slower", "poorer", "larger"]
NEARLY_THE_LIMIT = 0.75
"""A run that takes this share of its limit is taken to have been stopped by the limit."""
_LEAST_MIB = 16.0  # a smaller peak is mostly that of starting a process, and counts as this


class _Stored:
    @classmethod
    def of(cls, data: Mapping[str, Any]) -> Self:
        """Build the record from its JSON, and ignore keys that it has no field for."""
        names = {one.name for one in fields(cls)}  # type: ignore[arg-type]
        return cls(**{name: value for name, value in data.items() if name in names})


@dataclass(frozen=True)
class Listing(_Stored):
    """An instance of a benchmark. A standard one has a ``best`` known profit and a ``bound``."""

    name: str
    digest: str
    people: int
    best: str | None = None
    bound: str | None = None


class Slot(NamedTuple):
    """Identifies one run of a benchmark.

    The roles are: ``scored``, a run that the scoreboard shows; ``reference``, a run of our own
    solver that gives a user's instance its best known profit; ``baseline``, a run read from an
    earlier folder; ``repeat``, a further run to compare with that; and ``old`` and ``new``, the two
    sides of a pair. A repeat is filed under the seed of the run that it repeats, though the solver
    is usually given another.
    """

    role: Role
    instance: str
    solver: str
    seed: int
    round: int = 0


@dataclass(frozen=True)
class Run(_Stored):
    """The result of one timed call, after its answers were checked. It begins with its ``Slot``."""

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
    """The lowest upper bound on OPT that the solver stated, as a bound or by ``optimal``."""
    bound: str | None
    """The lowest of its bounds that the checker confirmed."""
    paces: list[tuple[float, float]]
    """The results of ``machine.calibrate`` before the run and after it."""
    warmed_up: bool
    machine: dict[str, str]
    solution: str | None
    """The JSON of its best answer, if that beat the best known."""
    processor_seconds: float = 0.0
    round_seconds: float = 0.0
    """In a pair, the time of the whole round, including start-up and checking."""
    unaudited: bool = False
    """Whether it streamed more certificates than there was time to check."""

    @property
    def slot(self) -> Slot:
        """Which run of the benchmark this is."""
        return Slot(self.role, self.instance, self.solver, self.seed, self.round)

    @property
    def faulty(self) -> bool:
        """Whether the solver answered wrongly or broke. A time-out or a refusal is no fault."""
        return self.outcome in WRONG + BROKEN

    @property
    def profit(self) -> Decimal:
        """The best profit that came in time, or 0."""
        return Decimal(self.trace[-1][1] if self.trace else 0)

    @property
    def memory(self) -> float:
        """The peak memory in MiB as comparisons count it, which is never below 16."""
        return max(self.peak_mib, _LEAST_MIB)

    def shortfall(self, target: Decimal, seconds: float) -> float:
        """The primal integral up to ``seconds``: of the share of ``target`` not yet earned."""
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
    """What a benchmark was asked to do. It is most of ``run.json``; ``bench`` explains it."""

    set: str | None
    instances: list[Listing]
    solvers: dict[str, str]
    """By name: a command with its secrets masked, ``USERS_FUNCTION``, or "" if it is built in."""
    seed: int
    seeds: int
    time_limit: float
    baseline: str | None = None
    against: str | None = None
    against_code: str | None = None
    """The old side of the pairs, described as in ``solvers`` or by its commit."""
    time_tolerance: float = 40
    profit_tolerance: float = 1
    """In per cent. Smaller changes pass; lower catches more, and needs a quieter machine."""
    new_solvers: Sequence[str] = ()
    """Those that do not exist at the revision, so that there is nothing to compare them with."""
    allow_broken_base: bool = False
    memory_tolerance: float = 25
    build: str | None = None
    files_run: Sequence[FilesRun] = ()

    def allowed(self, kind: RegressionKind) -> float:
        """The tolerance: for profit as a share, and otherwise as the logarithm of a ratio."""
        if kind == "poorer":
            return self.profit_tolerance / 100
        return log1p((self.time_tolerance if kind == "slower" else self.memory_tolerance) / 100)

    @classmethod
    def of(cls, data: Mapping[str, Any]) -> Self:
        """Build the plan from the content of ``run.json``."""
        instances = [Listing.of(one) for one in data["instances"]]
        files = [FilesRun.of(one) for one in data.get("files_run", ())]
        return super().of({**data, "instances": instances, "files_run": files})

    def slots(self) -> list[Slot]:
        """List the first round's runs. Solvers take turns, so a drift in speed hits all alike."""
        slots = []
        for one in self.instances:
            slots += [Slot("reference", one.name, REFERENCE, 0)] * (one.best is None)
            seeds = range(self.seed, self.seed + self.seeds)
            slots += [Slot("scored", one.name, s, seed) for seed in seeds for s in self.solvers]
        return slots


REFERENCE = "price-and-dive"
USERS_FUNCTION = "function"
