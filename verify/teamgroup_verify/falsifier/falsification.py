"""``falsify`` itself: it runs the search, and has the judge confirm what it reports."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass, field, replace
from math import inf

from teamgroup_generators.variants import Variants, settled
from teamgroup_ref.errors import InputError
from teamgroup_ref.model import Instance, Solution
from teamgroup_verify.claims.claim import Claim, Verdict
from teamgroup_verify.claims.ledger import CLAIMS, find_claim
from teamgroup_verify.conformance.examination import promised
from teamgroup_verify.conformance.session import SECONDS_A_CALL, Session
from teamgroup_verify.conformance.solver import Solver
from teamgroup_verify.falsifier.search import MOST_PEOPLE, Search
from teamgroup_verify.falsifier.showcase import TELLING_DELTA, closest, records, shrunk
from teamgroup_verify.falsifier.subject import Subject
from teamgroup_verify.runs.cases import Case, Lost
from teamgroup_verify.runs.execute import Progress
from teamgroup_verify.runs.local import run_locally

_EVERYTHING = Variants()
_SHRINKING_SHARE = 0.1  # of the time limit


@dataclass(frozen=True)
class Falsification:
    """A counterexample, or else the closest approach, with Δ of 3 or more if there is one.

    Where nothing is promised, it is the instance with the lowest ratio.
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


def falsify(
    claim: Claim | str | None = None,
    *,
    solver: Solver | None = None,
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

    Give a ``claim``, or a ``solver`` with the ``variants`` that it supports. ``instances`` counts
    the calls of the algorithm, each of which has ``call_limit`` seconds. More ``jobs`` run that
    many searches from other seeds, until one refutes the claim.
    """
    if (claim is None) == (solver is None):
        raise InputError("give either a claim or a solver")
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
        with _as_claim(claim or solver, variants, call_limit) as tested:  # type: ignore[arg-type]
            subject = Subject(tested, max_people, min_skills, call_limit)
            return _searched(Search(subject, seed), time_limit, instances, progress)

    if jobs == 1:
        return alone(seed, progress)
    return _best_of_many(alone, range(seed * jobs, (seed + 1) * jobs), in_order=time_limit is None)


@contextmanager
def _as_claim(tested: Claim | Solver, variants: Variants, call_limit: float) -> Iterator[Claim]:
    if isinstance(tested, Claim):
        yield tested
        return
    with closing(Session(tested, call_limit)) as session:
        session.fingerprint()  # fails if the solver cannot be run
        promise = promised(tested.guarantee, tested.mu)
        yield replace(promise, algorithm=session, premises=settled(variants, quotas=False))


def _searched(
    search: Search, time_limit: float | None, instances: int | None, progress: Progress | None
) -> Falsification:
    start, limit = time.monotonic(), inf if time_limit is None else time_limit
    searching = limit * (1 - _SHRINKING_SHARE)

    def stop(work: int) -> bool:
        elapsed = time.monotonic() - start
        if progress and instances:
            progress(min(work, instances), instances)
        elif progress:
            progress(int(min(elapsed, searching)), int(searching))
        return elapsed > searching or work >= (instances or inf)

    with suppress(KeyboardInterrupt):
        search.run(stop)
    subject, skipped = search.subject, search.subject.excused
    bounded = (one for one in search.elites.by_delta.values() if one.judgement.bound)
    seen = list(filter(None, map(subject.confirm, [*records(search.elites.by_size), *bounded])))
    if (best := search.refutation or closest(seen)) is None:
        return Falsification("undecided", skipped=skipped)

    left = max(1.0, limit * _SHRINKING_SHARE, limit - (time.monotonic() - start))
    best = shrunk(best, subject, None if time_limit is None else left)
    seen = [one for one in (*seen, best) if not one.fault]
    worst = _lowest((len(one.instance.people), one.judgement.ratio) for one in seen)
    return Falsification(
        verdict="refuted" if best.refutes else best.judgement.verdict,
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
    best = min(found, key=distance, default=Falsification("undecided"))
    return replace(
        best,
        verdict=best.verdict if len(found) == len(seeds) else "undecided",  # a search was lost
        tried=sum(one.tried for one in found),
        closest_by_delta=_lowest(pair for one in found for pair in one.closest_by_delta.items()),
        worst_by_size=_falling(_lowest(p for one in found for p in one.worst_by_size.items())),
        largest=max((one.largest for one in found), default=0),
        skipped=sum(one.skipped for one in found),
    )
