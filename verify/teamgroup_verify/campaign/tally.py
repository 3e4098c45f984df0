"""Running totals of a campaign. Neither the order of the results nor their number matters."""

from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from teamgroup_ref.model import Instance
from teamgroup_verify.campaign.report import (
    AlgorithmResult,
    Approach,
    ClaimResult,
    Failure,
    InstanceResult,
    OracleResult,
    Report,
    lost_cases,
)
from teamgroup_verify.claims.claim import SEVERITY, Claim, Verdict
from teamgroup_verify.claims.evidence import LEGAL
from teamgroup_verify.claims.private import without_meta
from teamgroup_verify.subjects.observation import ClaimRow, Observation, OracleRow, SearchResult
from teamgroup_verify.subjects.solver import SOLVER

_PLOT_STEPS = 200


class Sizes(NamedTuple):
    """What the plot of the bound shows: one algorithm's (m, Δ, ratio) on each instance, and μ."""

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
    draws: int = 0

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
    """Adds up observations as they arrive, and makes the report from the totals.

    Args:
        row: The algorithm to list first, and to plot.
        keep_instances: Whether the report lists each instance, as it does for given ones.
    """

    def __init__(self, row: str, keep_instances: bool) -> None:
        self._row = row
        self._sizes: set[tuple[int, int, float]] = set()
        """That algorithm's (m, Δ, ratio), under unit loads and unlimited tasks."""
        self._by_mu: dict[tuple[int, float], float] = {}
        self.counts: Counter[str] = Counter()
        self.points: dict[str, set[tuple[float, float]]] = defaultdict(set)
        """For each claim, its (bound, ratio) pairs as finely as a plot shows them."""
        self._keep_instances = keep_instances
        self._given: dict[int, InstanceResult] = {}
        self._claims: dict[str, _ClaimTally] = defaultdict(_ClaimTally)
        self._algorithms: dict[str, _AlgorithmTally] = defaultdict(_AlgorithmTally)
        self._oracles: dict[str, OracleRow] = {}
        self._oracle_runs: Counter[str] = Counter()
        self._searches: dict[str, list[SearchResult]] = defaultdict(list)

    def add(self, number: int, seen: Observation) -> None:
        """Count the observation of one case."""
        for name, row in seen.oracles.items():
            self._oracles[name] = min(row, self._oracles.get(name, row))
        has_profit = seen.optimum is not None and Decimal(seen.optimum[1]) > 0
        for id, found in seen.claims.items():
            self._add_judgement(id, found, number, seen)
            # The instances of a search are not among those checked, unless one refutes the claim.
            if seen.search is None or found.verdict == "refuted":
                self._claims[id].verdicts[found.verdict] += 1
                self._claims[id].telling |= has_profit or seen.search is not None
                self._claims[id].legal_runs += found.legal
        if seen.search is not None:
            self._searches[seen.search.claim].append(seen.search)
            return
        self.counts.update(instances=1, earned=seen.earned, unsettled=seen.unsettled)
        self.counts.update(has_profit=has_profit, unmeasured=len(seen.verdicts))
        for id, verdict in seen.verdicts.items():
            self._claims[id].verdicts[verdict] += 1
            if verdict == "refuted":
                self._claims[id].refuted_by(False, seen.people, number)
        if seen.optimum is not None:
            is_proven = seen.optimum[0] == seen.optimum[1]
            self.counts.update(proven=is_proven, pool_delta=seen.delta is None)
            self._oracle_runs.update(seen.oracles.keys())
            self._add_algorithms(seen)
            if has_profit and is_proven and seen.delta:
                self._add_to_plots(seen, seen.delta)
            if self._keep_instances and seen.lp is not None:
                self._given[number] = _instance_result(seen, seen.optimum, seen.lp)

    def _add_algorithms(self, seen: Observation) -> None:
        for name, row in seen.algorithms.items():
            tally = self._algorithms[name]
            tally.runs += 1
            tally.feasible += row.feasible
            tally.worst = min(tally.worst, row.ratio)
            tally.ratios += Fraction(row.ratio)
            if len(seen.algorithms) > 1:
                tally.timed_runs += 1
                tally.seconds += row.seconds

    def _add_to_plots(self, seen: Observation, delta: int) -> None:
        if seen.by_mu and seen.unlimited:
            key = delta, float(f"{seen.by_mu[0]:.3g}")
            self._by_mu[key] = min(seen.by_mu[1], self._by_mu.get(key, 1))
        ratio = seen.algorithms[self._row].ratio if self._row in seen.algorithms else seen.ratio
        if seen.basic and ratio is not None:
            self._sizes.add((seen.people, delta, float(f"{ratio:.3g}")))

    def sizes(self, mu: float) -> Sizes:
        """The points for the plot of the bound. For a user's oracle, μ is the lowest measured."""
        mu = min([mu, *(row.measured for row in self._oracles.values() if row.proven is None)])
        return Sizes(self._row, mu, self._sizes, self._by_mu)

    def _add_judgement(self, id: str, row: ClaimRow, number: int, seen: Observation) -> None:
        tally, ratio, bound = self._claims[id], row.ratio, row.bound
        tally.worst_ratio = min(tally.worst_ratio, row.worst_ratio)
        tally.draws += row.mean.draws if row.mean else 0
        self.points[id].add((_coarse(bound), _coarse(ratio)))
        refuted, says_little = row.verdict == "refuted", bound >= 1 or row.oracle == LEGAL
        rank = not refuted, says_little, ratio / bound if bound else ratio, number
        if tally.closest is None or rank < tally.closest[0]:
            tally.closest = rank, Approach(seen.name, ratio, bound, row.oracle, row.mean)
        if refuted:
            tally.refuted_by(row.oracle == LEGAL, seen.people, number)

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
        """The report on the totals so far. ``instance`` gives a case's instance by its number."""
        of_a_solver = self._row == SOLVER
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
            earned_nothing=bool(self.counts["has_profit"]) and not self.counts["earned"],
            searches=tuple(_together(found) for _, found in sorted(self._searches.items())),
        )

    def _decided_nothing(self) -> bool:
        """Whether no claim has a verdict. Holding only where nothing can be earned is none."""
        return not any(
            (tally.verdicts["refuted"] or not tally.verdicts["undecided"])
            and (tally.telling or not self.counts["has_profit"])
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
                    draws=tally.draws,
                    refuted_on=smallest and ("a legal run" if smallest[0] else "our run"),
                )
            )
        return tuple(results)

    def _algorithm_results(self, timed: bool) -> tuple[AlgorithmResult, ...]:
        first = self._row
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


def _instance_result(
    seen: Observation, optimum: tuple[str, str], lp: tuple[float, float]
) -> InstanceResult:
    return InstanceResult(
        name=seen.name,
        people=seen.people,
        tasks=seen.tasks,
        optimum_low=Decimal(optimum[0]),
        optimum_high=Decimal(optimum[1]),
        lp_value=lp[0],
        lp_bound=lp[1],
        delta=seen.pool_delta if seen.delta is None else seen.delta,
        delta_exact=seen.delta is not None,
        profits={name: Decimal(row.profit) for name, row in seen.algorithms.items()},
    )
