"""``falsify`` itself: it runs the search, and has the judge confirm what it reports."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import closing, contextmanager
from dataclasses import dataclass, field, replace
from fractions import Fraction
from math import inf

from teamgroup_generators.variants import Variants, settled
from teamgroup_ref.decimals import Number
from teamgroup_ref.errors import InputError
from teamgroup_ref.model import Instance, Solution, Team
from teamgroup_ref.paper.oracles.supplied import OracleFunction
from teamgroup_verify.claims.claim import Claim, Verdict
from teamgroup_verify.claims.evidence import LEGAL
from teamgroup_verify.claims.ledger import CLAIMS, find_claim
from teamgroup_verify.conformance.examination import promised
from teamgroup_verify.conformance.oracle_examination import MU
from teamgroup_verify.falsifier.limits import Limits
from teamgroup_verify.falsifier.oracle_search import OracleSearch
from teamgroup_verify.falsifier.search import MOST_PEOPLE, Search
from teamgroup_verify.falsifier.showcase import TELLING_DELTA, closest, records, shrunk
from teamgroup_verify.falsifier.subject import Subject
from teamgroup_verify.harness.oracle_session import OracleSession, stated_mu
from teamgroup_verify.harness.session import SECONDS_A_CALL, Session
from teamgroup_verify.harness.solver import Solver
from teamgroup_verify.runs.cases import Case, Lost
from teamgroup_verify.runs.execute import Progress
from teamgroup_verify.runs.local import run_locally

_EVERYTHING = Variants()


@dataclass(frozen=True)
class Falsification:
    """A counterexample, or else the closest approach, with Δ of 3 or more if there is one.

    Where nothing is promised, it is the instance with the lowest ratio. For an oracle the ratio is
    its μ under people's costs, the solution is its team, and the optimum a cheapest one.
    """

    verdict: Verdict
    tried: int = 0
    """Instances that were judged."""
    ratio: float | None = None
    bound: float | None = None
    delta: int | None = None
    instance: Instance | None = None
    closest_by_delta: Mapping[int, float] = field(default_factory=dict)
    """The lowest ratio/bound seen for each Δ."""
    worst_by_size: Mapping[int, float] = field(default_factory=dict)
    """The lowest ratio for a number of people, where it is lower than for any fewer."""
    solution: Solution | None = None
    """The algorithm's teams on the instance."""
    optimum: Solution | None = None
    failure: str | None = None
    """A crash, an infeasible answer or a false statement, which refutes any promise."""
    largest: int = 0
    """The most people in an instance that was judged."""
    skipped: int = 0
    """Calls in which the algorithm refused, or ran out of time."""
    legal_run: bool = False
    """The ratio is not of our run, but of the legal one in the instance's ``meta``."""
    worst_by_skills: Mapping[int, float] = field(default_factory=dict)
    """For an oracle, the lowest μ for each number of skills."""
    interrupted: bool = False
    """Ctrl-C ended the search early."""


def falsify(
    claim: Claim | str | None = None,
    *,
    solver: Solver | None = None,
    oracle: OracleFunction | str | None = None,
    mu: Number | None = None,
    variants: Variants = _EVERYTHING,
    time_limit: float | None = 60,
    instances: int | None = None,
    max_people: int = MOST_PEOPLE,
    min_skills: int = 1,
    call_limit: float = SECONDS_A_CALL,
    seed: int = 0,
    jobs: int = 1,
    progress: Progress | None = None,
) -> Falsification:
    """Drive ratio/bound down until it is below 1, or the time or the instances run out.

    Give a ``claim``; or a ``solver``, or an ``oracle`` and perhaps its ``mu``, with the
    ``variants`` that it supports. ``instances`` counts the calls of the algorithm, each of which
    has ``call_limit`` seconds. More ``jobs`` run that many searches from other seeds, until one
    refutes the claim. A search that could judge no instance is "undecided".
    """
    if [claim, solver, oracle].count(None) != 2:
        raise InputError("give either a claim or a solver, or else an oracle")
    stated = stated_mu(oracle, mu, solver)
    if claim is not None and variants != _EVERYTHING:
        raise InputError("a claim has premises of its own, so variants apply only to a solver")
    if time_limit is None and instances is None:
        raise InputError("give a time limit or a number of instances")
    if min(max_people, min_skills, jobs, 1 if instances is None else instances) < 1:
        raise InputError("instances, max_people, min_skills and jobs must be at least 1")
    claim = find_claim(claim) if isinstance(claim, str) else claim
    if claim is not None:
        if claim.expected == "untestable":
            return Falsification("untestable")
        claim = replace(claim, premises=settled(claim.premises, quotas=claim in CLAIMS.values()))

    def alone(seed: int, progress: Progress | None = None) -> Falsification:
        if oracle is not None:
            with OracleSession(oracle, call_limit).opened() as session:
                allowed = settled(variants, quotas=False)
                search = OracleSearch(session.team, stated, allowed, max_people, min_skills, seed)
                return _oracle_searched(search, stated, Limits(time_limit, instances, progress))
        with _as_claim(claim or solver, variants, call_limit) as tested:  # type: ignore[arg-type]
            subject = Subject(tested, max_people, min_skills, call_limit)
            return _searched(Search(subject, seed), Limits(time_limit, instances, progress))

    if jobs == 1:
        return alone(seed, progress)
    return _best_of_many(alone, range(seed * jobs, (seed + 1) * jobs), in_order=time_limit is None)


@contextmanager
def _as_claim(tested: Claim | Solver, variants: Variants, call_limit: float) -> Iterator[Claim]:
    if isinstance(tested, Claim):
        yield tested
        return
    with Session(tested, call_limit).opened() as session:
        promise = promised(tested.guarantee, tested.mu)
        yield replace(promise, algorithm=session, premises=settled(variants, quotas=False))


def _was_interrupted(search: Search | OracleSearch, limits: Limits) -> bool:
    """Run the search to its limit, or until Ctrl-C."""
    try:
        search.run(limits.reached)
    except KeyboardInterrupt:
        return True
    return False


def _oracle_searched(
    search: OracleSearch, stated: Fraction | None, limits: Limits
) -> Falsification:
    interrupted = _was_interrupted(search, limits)
    if search.worst is None:
        return Falsification("undecided", skipped=search.skipped, interrupted=interrupted)
    instance, answer = search.shrunk(search.worst, limits.for_shrinking)
    theirs, cheapest = (
        Solution([Team(instance.tasks[0].id, sorted(team))] if team else [])
        for team in (answer.team, answer.cheapest)
    )
    by_size, by_skills = (
        _lowest((key, float(one.answer.mu)) for key, one in kept.items() if one.answer.team)
        for kept in (search.by_size, search.by_skills)
    )
    finding = answer.finding
    return Falsification(
        verdict="refuted" if finding else "holds",
        tried=search.tried,
        ratio=float(answer.mu),
        bound=float(stated or 0),
        instance=instance,
        worst_by_size=_falling(by_size),
        solution=theirs,
        optimum=cheapest,
        failure=": ".join(finding) if finding and finding.property != MU else None,
        largest=search.largest,
        skipped=search.skipped,
        worst_by_skills=by_skills,
        interrupted=interrupted,
    )


def _searched(search: Search, limits: Limits) -> Falsification:
    interrupted = _was_interrupted(search, limits)
    subject, skipped = search.subject, search.subject.excused
    bounded = (one for one in search.elites.by_delta.values() if one.judgement.bound)
    seen = list(filter(None, map(subject.confirm, [*records(search.elites.by_size), *bounded])))
    if (best := search.refutation or closest(seen)) is None:
        return Falsification("undecided", search.tried, skipped=skipped, interrupted=interrupted)

    best = shrunk(best, subject, limits.for_shrinking)
    seen = [one for one in (*seen, best) if not one.fault]
    worst = _lowest((len(one.instance.people), one.judgement.ratio) for one in seen)
    verdict = "undecided" if subject.fell_short_in_time else best.judgement.verdict
    return Falsification(
        verdict="refuted" if best.refutes else verdict,
        tried=search.tried,
        ratio=best.judgement.ratio,
        bound=best.judgement.bound,
        delta=best.delta,
        instance=best.instance,
        closest_by_delta=_lowest((one.delta, one.judgement.margin) for one in seen if one.delta),
        worst_by_size=_falling(worst),
        solution=best.answer,
        optimum=best.best,
        failure=best.fault and ": ".join(best.fault),
        largest=search.largest,
        skipped=skipped,
        legal_run=best.judgement.oracle == LEGAL,
        interrupted=interrupted,
    )


def _lowest(pairs: Iterable[tuple[int, float]]) -> dict[int, float]:
    lowest: dict[int, float] = {}
    for key, value in sorted(pairs):
        if value < inf:
            lowest.setdefault(key, value)
    return lowest


def _falling(ratios: Mapping[int, float]) -> dict[int, float]:
    kept: dict[int, float] = {}
    for people, ratio in ratios.items():
        if ratio < min(kept.values(), default=inf):
            kept[people] = ratio
    return kept


def _best_of_many(
    search: Callable[[int], Falsification], seeds: range, in_order: bool
) -> Falsification:
    """``in_order``, a refutation waits for the seeds before it, so that the result repeats."""
    ended: dict[int, Falsification | None] = {}
    cases = (Case(str(seed), seed) for seed in seeds)
    with closing(run_locally(lambda seed: vars(search(seed)), cases, len(seeds))) as results:
        for key, result in results:
            ended[int(key)] = None if isinstance(result, Lost) else Falsification(**result)
            for seed in seeds:
                if in_order and seed not in ended:
                    break
                if (one := ended.get(seed)) and one.verdict == "refuted":
                    return one

    def distance(one: Falsification) -> tuple[bool, bool, float]:
        blunt = bool(one.bound) and (one.delta or 0) < TELLING_DELTA
        return one.ratio is None, blunt, (one.ratio or 0) / (one.bound or 1)

    found = [one for seed in seeds if (one := ended[seed])]
    decided = len(found) == len(seeds) and all(one.verdict == "holds" for one in found)
    best = min(found, key=distance, default=Falsification("undecided"))
    return replace(
        best,
        verdict=best.verdict if decided else "undecided",
        tried=sum(one.tried for one in found),
        closest_by_delta=_lowest(pair for one in found for pair in one.closest_by_delta.items()),
        worst_by_size=_falling(_lowest(p for one in found for p in one.worst_by_size.items())),
        worst_by_skills=_lowest(pair for one in found for pair in one.worst_by_skills.items()),
        largest=max((one.largest for one in found), default=0),
        skipped=sum(one.skipped for one in found),
    )
