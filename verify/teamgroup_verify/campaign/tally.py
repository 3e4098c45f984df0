"""Running totals of a campaign. Neither the order of the results nor their number matters."""

from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple

from teamgroup_ref.model import Instance
from teamgroup_ref.solving import ALGORITHMS
from teamgroup_verify.campaign.report import (
    AlgorithmResult,
    Approach,
    ClaimResult,
    Failure,
    InstanceResult,
    OracleResult,
    Report,
    SearchResult,
    lost_cases,
)
from teamgroup_verify.claims.claim import SEVERITY, Claim, Verdict
from teamgroup_verify.claims.evidence import LEGAL
from teamgroup_verify.claims.private import without_meta
from teamgroup_verify.runs.cases import Result

_PLOT_STEPS = 200


class Sizes(NamedTuple):
    """One algorithm's (m, Δ, ratio) on each instance, and the μ of its bound."""

    subject: str
    mu: float
    points: Collection[tuple[int, int, float]]
    by_mu: Mapping[tuple[int, float], float]
    """Under unlimited tasks, the lowest ratio for each Δ and μ."""


@dataclass
class _ClaimTally:
    verdicts: Counter[str] = field(default_factory=Counter)
    telling: bool = False
    """Some instance with anything to earn met its premises."""
    worst_ratio: float = 1.0
    closest: tuple[tuple[bool, bool, float, int], Approach] | None = None
    smallest_refutation: tuple[bool, int, int] | None = None
    """Whether it is only of a legal run; its people; its number."""
    legal_runs: int = 0

    def refuted_by(self, legal_run: bool, people: int, number: int) -> None:
        size = legal_run, people, number
        self.smallest_refutation = min(size, self.smallest_refutation or size)


@dataclass
class _AlgorithmTally:
    runs: int = 0
    feasible: int = 0
    worst: float = 1.0
    ratios: Fraction = Fraction(0)  # a sum of floats would depend on their order
    timed_runs: int = 0
    seconds: float = 0.0


class Tally:
    def __init__(self, subject: str, keep_instances: bool) -> None:
        self._subject = subject
        self._sizes: set[tuple[int, int, float]] = set()
        """The subject's (m, Δ, ratio), under unit loads and unlimited tasks."""
        self._by_mu: dict[tuple[int, float], float] = {}
        self.counts: Counter[str] = Counter()
        self.points: dict[str, set[tuple[float, float]]] = defaultdict(set)
        """For each claim, its (bound, ratio) pairs as finely as a plot shows them."""
        self._keep_instances = keep_instances
        self._given: dict[int, InstanceResult] = {}
        self._claims: dict[str, _ClaimTally] = defaultdict(_ClaimTally)
        self._algorithms: dict[str, _AlgorithmTally] = defaultdict(_AlgorithmTally)
        self._oracles: dict[str, list[Any]] = {}
        self._oracle_runs: Counter[str] = Counter()
        self._searches: dict[str, list[SearchResult]] = defaultdict(list)

    def add(self, number: int, result: Result) -> None:
        if "search" in result:
            self._add_search(number, result)
            return
        self.counts["instances"] += 1
        self.counts["earned"] += result.get("earned", True)
        self.counts["unsettled"] += result.get("unsettled", False)
        for id, verdict in result.get("verdicts", {}).items():  # reached with no need for OPT
            self._claims[id].verdicts[verdict] += 1
            self.counts["unmeasured"] += 1
            if verdict == "refuted":
                self._claims[id].refuted_by(False, result["people"], number)
        if "optimum" not in result:
            return
        low, high = result["optimum"]
        self.counts["proven"] += low == high
        self.counts["rewarding"] += (rewarding := Decimal(high) > 0)
        plotted = rewarding and low == high and result["delta"]
        if plotted and result.get("by_mu") and result["unlimited"]:
            mu, ratio = result["by_mu"]
            key = result["delta"], float(f"{mu:.3g}")
            self._by_mu[key] = min(ratio, self._by_mu.get(key, 1))
        ratio = result["algorithms"].get(self._subject, result).get("ratio")
        if plotted and result["basic"] and ratio is not None:
            self._sizes.add((result["people"], result["delta"], float(f"{ratio:.3g}")))
        self.counts["pool_delta"] += result["delta"] is None
        for name, row in result["algorithms"].items():
            tally = self._algorithms[name]
            tally.runs += 1
            tally.feasible += row["feasible"]
            tally.worst = min(tally.worst, row["ratio"])
            tally.ratios += Fraction(row["ratio"])
            if len(result["algorithms"]) > 1:
                tally.timed_runs += 1
                tally.seconds += row["seconds"]
        self._oracle_runs.update(self._add_oracles(result))
        for id, found in result["claims"].items():
            self._add_judgement(id, found, number, result)
            self._claims[id].verdicts[found["verdict"]] += 1
            self._claims[id].telling |= rewarding
            self._claims[id].legal_runs += found.get("legal", False)
        if self._keep_instances and "lp" in result:
            self._given[number] = _instance_result(result)

    def _add_oracles(self, result: Result) -> list[str]:
        for name, mus in result.get("oracles", {}).items():
            self._oracles[name] = min(mus, self._oracles.get(name, mus))
        return list(result.get("oracles", ()))

    def sizes(self, mu: float) -> Sizes:
        """For a user's oracle, the μ is the lowest that was measured."""
        mu = min([mu, *(mus[0] for mus in self._oracles.values() if mus[1] is None)])
        return Sizes(self._subject, mu, self._sizes, self._by_mu)

    def _add_search(self, number: int, result: Result) -> None:
        """Its instances are not among those checked, unless one refutes the claim."""
        search = SearchResult(**result["search"])
        self._searches[search.claim].append(search)
        self._add_oracles(result)
        for id, found in result.get("claims", {}).items():
            self._add_judgement(id, found, number, result)
            if found["verdict"] == "refuted":
                self._claims[id].verdicts["refuted"] += 1
                self._claims[id].telling = True

    def _add_judgement(self, id: str, found: Result, number: int, result: Result) -> None:
        tally, ratio, bound = self._claims[id], found["ratio"], found["bound"]
        tally.worst_ratio = min(tally.worst_ratio, found["worst_ratio"])
        self.points[id].add((_coarse(bound), _coarse(ratio)))
        refuted = found["verdict"] == "refuted"
        rank = (
            not refuted,
            bound >= 1 or found["oracle"] == LEGAL,
            ratio / bound if bound else ratio,
            number,
        )
        if tally.closest is None or rank < tally.closest[0]:
            tally.closest = rank, Approach(result["name"], ratio, bound, found["oracle"])
        if refuted:
            tally.refuted_by(found["oracle"] == LEGAL, result["people"], number)

    def report(
        self,
        claims: Sequence[Claim],
        instance: Callable[[int], Instance],
        *,
        seed: int,
        failures: tuple[Failure, ...],
        interrupted: bool,
        lost: tuple[str, ...] = (),
    ) -> Report:
        of_a_solver = self._subject not in ALGORITHMS
        incomplete = lost_cases(len(lost)) if lost else None
        # A solver's feasibility and statements are decided even where its guarantee is not.
        if not (lost or of_a_solver) and self._decided_nothing():
            incomplete = "no claim was decided"
        return Report(
            instances=self.counts["instances"],
            proven=self.counts["proven"],
            pool_delta=self.counts["pool_delta"],
            unsettled=self.counts["unsettled"],
            replayed=0,
            seed=seed,
            claims=self._claim_results(claims, instance, len(lost)),
            algorithms=self._algorithm_results(timed=of_a_solver),
            oracles=tuple(
                OracleResult(name, self._oracle_runs[name], *mus)
                for name, mus in sorted(self._oracles.items())
            ),
            given=tuple(result for _, result in sorted(self._given.items())),
            failures=failures,
            lost=lost,
            interrupted=interrupted,
            incomplete=incomplete,
            optimum_not_needed=self.counts["unmeasured"],
            earned_nothing=bool(self.counts["rewarding"]) and not self.counts["earned"],
            searches=tuple(_together(found) for _, found in sorted(self._searches.items())),
        )

    def _decided_nothing(self) -> bool:
        """A claim that held only where there was nothing to earn decides nothing about the rest."""
        return not any(
            (tally.verdicts["refuted"] or not tally.verdicts["undecided"])
            and (tally.telling or not self.counts["rewarding"])
            for tally in self._claims.values()
            if tally.verdicts.total()
        )

    def _claim_results(
        self, claims: Sequence[Claim], instance: Callable[[int], Instance], lost: int
    ) -> tuple[ClaimResult, ...]:
        results = []
        for claim in claims:
            tally = self._claims[claim.id]
            seen = tally.verdicts + Counter(undecided=lost)
            verdict: Verdict = next((v for v in SEVERITY if seen[v]), "undecided")
            smallest, checked = tally.smallest_refutation, tally.verdicts.total()
            results.append(
                ClaimResult(
                    id=claim.id,
                    statement=claim.statement,
                    verdict="untestable" if claim.expected == "untestable" else verdict,
                    expected=claim.expected,
                    checked=checked,
                    undecided=tally.verdicts["undecided"],
                    refuted=tally.verdicts["refuted"],
                    worst_ratio=tally.worst_ratio if checked else None,
                    closest=tally.closest[1] if tally.closest else None,
                    note=claim.note,
                    counterexample=without_meta(instance(smallest[2])) if smallest else None,
                    legal_runs=tally.legal_runs,
                    refuted_on=smallest and ("a legal run" if smallest[0] else "our run"),
                )
            )
        return tuple(results)

    def _algorithm_results(self, timed: bool) -> tuple[AlgorithmResult, ...]:
        first = self._subject
        return tuple(
            AlgorithmResult(
                name,
                t.runs,
                t.feasible,
                t.worst,
                float(t.ratios / t.runs),
                t.seconds / max(1, t.timed_runs) if timed else None,
            )
            for name, t in sorted(self._algorithms.items(), key=lambda i: (i[0] != first, i[0]))
        )


def _together(searches: Sequence[SearchResult]) -> SearchResult:
    return SearchResult(
        claim=searches[0].claim,
        tried=sum(one.tried for one in searches),
        largest=max(one.largest for one in searches),
        skipped=sum(one.skipped for one in searches),
        slowed=any(one.slowed for one in searches),
    )


def _coarse(value: float) -> float:
    return round(value * _PLOT_STEPS) / _PLOT_STEPS


def _instance_result(result: Result) -> InstanceResult:
    return InstanceResult(
        name=result["name"],
        people=result["people"],
        tasks=result["tasks"],
        optimum_low=Decimal(result["optimum"][0]),
        optimum_high=Decimal(result["optimum"][1]),
        lp_value=result["lp"][0],
        lp_bound=result["lp"][1],
        delta=result["pool_delta"] if result["delta"] is None else result["delta"],
        delta_exact=result["delta"] is not None,
        profits={name: Decimal(row["profit"]) for name, row in result["algorithms"].items()},
    )
