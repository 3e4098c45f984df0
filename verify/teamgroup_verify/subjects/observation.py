"""What a subject was seen to do on one instance. A run folder records one for each case."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple, Self

from teamgroup_generators.variants import Variants
from teamgroup_ref.io.json_files.instance import instance_from_json, instance_to_json
from teamgroup_ref.model import Instance, Solution
from teamgroup_verify.claims.bounds import Interval
from teamgroup_verify.claims.claim import Verdict
from teamgroup_verify.claims.evidence import AlgorithmRun, Evidence
from teamgroup_verify.claims.expectation import MeanRatio
from teamgroup_verify.claims.judging import Judgement
from teamgroup_verify.claims.private import without_meta
from teamgroup_verify.json_data import from_data, to_data
from teamgroup_verify.judge.checking.feasibility import shown
from teamgroup_verify.runs.work import Result

_BASIC, _UNLIMITED = Variants(loads=False, capacities=False), Variants(capacities=False)


class Finding(NamedTuple):
    """A property that failed, and a sentence on how."""

    property: str
    message: str


@dataclass(frozen=True)
class AlgorithmRow:
    """How one algorithm did. The ratio is to the upper end of what is known of OPT."""

    feasible: bool
    profit: str
    ratio: float
    seconds: float

    @classmethod
    def of(cls, run: AlgorithmRun, optimum: Interval) -> Self:
        """The row for a run that the judge has checked."""
        ratio = Interval(run.profit, run.profit).over(optimum).low
        return cls(run.feasible, shown(run.profit), float(ratio), run.seconds)


@dataclass(frozen=True)
class ClaimRow:
    """The verdict on one claim, with the figures of the oracle that was worst for it."""

    verdict: Verdict
    ratio: float
    bound: float
    oracle: str
    worst_ratio: float
    """The lowest ratio under any oracle."""
    legal: bool = False
    """Whether a legal run was judged too."""
    mean: MeanRatio | None = None
    """For a claim in expectation."""

    @classmethod
    def of(cls, found: Judgement) -> Self:
        """The row for a claim that was judged with one oracle."""
        return cls(
            found.verdict, found.ratio, found.bound, found.oracle, found.ratio, mean=found.mean
        )


class SlackRow(NamedTuple):
    """One claim under one oracle, as ``claims.csv`` lists it."""

    claim: str
    oracle: str
    verdict: str
    delta: int
    delta_exact: bool
    mu: float
    ratio: float
    bound: float

    @classmethod
    def of(cls, claim: str, found: Judgement) -> Self:
        """The row for one judgement."""
        facts = found.facts
        figures = facts.delta, found.delta_exact, float(facts.mu), found.ratio, found.bound
        return cls(claim, found.oracle, found.verdict, *figures)


class OracleRow(NamedTuple):
    """The lowest μ that an oracle showed; the μ that is proven, if it is ours; or else stated."""

    measured: float
    proven: float | None
    stated: float | None = None


@dataclass(frozen=True)
class SearchResult:
    """The work of the search against one claim. What it found counts in that claim's result."""

    claim: str
    tried: int
    """Instances that were judged."""
    largest: int
    """The most people in one of them."""
    skipped: int
    """Calls in which the algorithm refused, or ran out of time."""
    slowed: bool
    """Slow calls cut it short, so another run may get further, or less far."""


@dataclass(frozen=True)
class Observation:
    """All that was measured on one case. A subject fills in only what its properties needed."""

    findings: tuple[Finding, ...] = ()
    stopped: str | None = None
    """``refused`` or ``timed out``: a reason why a sound solver could fail on a large instance."""
    unsettled: bool = False
    """A stated bound, or an oracle's μ, could be neither confirmed nor disproved."""
    earned: bool = True
    """False if a user's solver earned nothing."""

    name: str = ""
    people: int = 0
    tasks: int = 0
    optimum: tuple[str, str] | None = None
    """The least and the most that OPT can be; ``None`` if no property needed it."""
    delta: int | None = None
    """Δ, if it is known."""
    pool_delta: int = 0
    """The size of the largest team in the LP's pool."""
    lp: tuple[float, float] | None = None
    """The value of the LP over the pool, and a bound on the full LP."""
    basic: bool = False
    """Whether every load is 1 and no task has a capacity."""
    unlimited: bool = False
    """Whether no task has a capacity."""

    algorithms: Mapping[str, AlgorithmRow] = field(default_factory=dict)
    claims: Mapping[str, ClaimRow] = field(default_factory=dict)
    verdicts: Mapping[str, Verdict] = field(default_factory=dict)
    """On claims that could be judged without OPT."""
    slack: tuple[SlackRow, ...] = ()
    """Every judgement, of which ``claims`` has the worst."""
    oracles: Mapping[str, OracleRow] = field(default_factory=dict)
    ratio: float | None = None
    """ALG/OPT of a user's solver."""
    by_mu: tuple[float, float] | None = None
    """The μ of a legal run or of a user's oracle, and the ratio of Approx-TG with it."""
    search: SearchResult | None = None
    """Set if a search proposed the instance."""
    hash_seed: int | None = None
    seed: int | None = None
    """The seed that a user's code was given, if it takes one."""

    instance: Instance | None = None
    """The instance that the findings are about, if it is not simply that of the case."""
    solution: Solution | None = None
    """What the code under test answered. For an oracle, that is its one team."""
    cheapest: Solution | None = None
    """Beside an oracle's team, a cheapest one."""
    traceback: str | None = None

    def finding(self, property: str) -> Finding | None:
        """The first finding on that property, if there is one."""
        return next((one for one in self.findings if one.property == property), None)

    def to_result(self) -> Result:
        """As the run folder records it: without defaults, answers, or any private ``meta``."""
        recorded = replace(self, instance=None, solution=None, cheapest=None)
        result = {k: to_data(v) for k, v in vars(recorded).items() if v != getattr(_EMPTY, k)}
        if self.instance is not None and self.instance.compatibility.predicate is None:
            result["instance"] = instance_to_json(without_meta(self.instance))
        return {"findings": []} | result

    @staticmethod
    def from_result(result: Result) -> "Observation":
        """Read what this release, or any earlier one, has recorded."""
        seen: Observation = from_data(Observation, result | {"instance": None})
        text = result.get("instance")
        return seen if text is None else replace(seen, instance=instance_from_json(text))


_EMPTY = Observation()


def with_optimum(seen: Observation, evidence: Evidence) -> Observation:
    """Add the instance's size, OPT and Δ. Finding OPT often takes longer than all the rest."""
    instance = evidence.instance
    return replace(
        seen,
        name=instance.name,
        people=len(instance.people),
        tasks=len(instance.tasks),
        optimum=(shown(evidence.optimum.low), shown(evidence.optimum.high)),
        delta=evidence.delta,
        basic=_BASIC.admits(instance),
        unlimited=_UNLIMITED.admits(instance),
    )


def with_lp(seen: Observation, evidence: Evidence, oracle: str) -> Observation:
    """Add the figures of the LP that was solved with this oracle. The bound is always our own."""
    relaxation, unit = evidence.relaxation(oracle), evidence.problem.unit
    bound = evidence.relaxation("exact").certificate.value
    return replace(
        seen,
        lp=(float(relaxation.value * unit), float(bound * unit)),
        pool_delta=max((len(column.members) for column in relaxation.pool), default=0),
    )
