"""The search. It starts from random instances, with no corpus and no tight family."""

import time
from collections.abc import Callable, Mapping
from contextlib import closing, suppress
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import count
from math import inf
from random import Random
from typing import NamedTuple

from teamgroup_ref.errors import InputError
from teamgroup_ref.model import Instance
from teamgroup_verify.claims.claim import Claim, Judgement, Verdict, judgements, skill_count
from teamgroup_verify.claims.evidence import Evidence
from teamgroup_verify.claims.ledger import find_claim
from teamgroup_verify.falsifier.moves import mutate, random_start
from teamgroup_verify.runs.cases import Case, Lost
from teamgroup_verify.runs.execute import Progress
from teamgroup_verify.runs.local import run_locally
from teamgroup_verify.shrinking import shrink

_RANDOM_STARTS = 0.03
_TELLING_DELTA = 3
_CLOSE = 1.02
_SHRINKING_SHARE = 0.1


@dataclass(frozen=True)
class Falsification:
    """A counterexample, or else the closest approach, with Δ of 3 or more if there is one."""

    verdict: Verdict
    tried: int = 0
    ratio: float | None = None
    bound: float | None = None
    delta: int | None = None
    instance: Instance | None = None
    closest_by_delta: Mapping[int, float] = field(default_factory=dict)
    """The lowest ratio/bound seen for each Δ."""


class _Specimen(NamedTuple):
    instance: Instance
    judgement: Judgement
    delta: int


def falsify(
    claim: Claim | str,
    *,
    time_limit: float | None = 60,
    instances: int | None = None,
    max_people: int = 9,
    min_skills: int = 1,
    seed: int = 0,
    jobs: int = 1,
    progress: Progress | None = None,
) -> Falsification:
    """Drive ratio/bound down until the claim is refuted, or the time or the instances run out.

    The best instance is kept for each Δ and number of people. One best overall would get stuck:
    with Δ = 1 many bounds are met exactly, and every step towards a counterexample looks worse.
    More ``jobs`` run that many searches from other seeds, until one refutes the claim.
    """
    claim = find_claim(claim) if isinstance(claim, str) else claim
    if claim.expected == "untestable":
        return Falsification("untestable")
    if time_limit is None and instances is None:
        raise InputError("give a time limit or a number of instances")
    if jobs > 1:
        alone = partial(
            falsify,
            claim,
            time_limit=time_limit,
            instances=instances,
            max_people=max_people,
            min_skills=min_skills,
        )
        return _best_of_many(alone, range(seed * jobs, (seed + 1) * jobs))

    def observe(instance: Instance) -> _Specimen | None:
        if len(instance.people) > max_people or skill_count(instance) < min_skills:
            return None
        evidence = Evidence(instance)
        found = judgements(claim, evidence)
        if not found or found[0].verdict == "undecided":
            return None
        return _Specimen(instance, found[0], evidence.delta or 0)

    rng, start = Random(seed), time.monotonic()
    searching = inf if time_limit is None else time_limit * (1 - _SHRINKING_SHARE)
    niches: dict[tuple[int, int], _Specimen] = {}
    tried, refutation = 0, None
    with suppress(KeyboardInterrupt):
        for step in count() if instances is None else range(instances):
            elapsed = time.monotonic() - start
            if elapsed > searching or refutation:
                break
            if progress:
                progress(*((step + 1, instances) if instances else (int(elapsed), int(searching))))
            if not niches or rng.random() < _RANDOM_STARTS:
                candidate = random_start(claim.premises, max_people, min_skills, rng)
            else:
                parent = _parent(list(niches.values()), rng)
                candidate = mutate(parent.instance, claim.premises, rng)
            if found := observe(candidate):
                tried += 1
                niche = found.delta, len(candidate.people)
                if found.judgement.margin <= niches.get(niche, found).judgement.margin:
                    niches[niche] = found
                if found.judgement.verdict == "refuted":
                    refutation = found
    if not niches:
        return Falsification("undecided")

    best = refutation or _most_telling(list(niches.values()))

    def as_bad(instance: Instance) -> bool:
        found = observe(instance)
        if found is None or found.judgement.verdict != best.judgement.verdict:
            return False
        as_close = found.delta == best.delta and found.judgement.margin <= best.judgement.margin
        return bool(refutation) or as_close

    left = None if time_limit is None else max(1.0, time_limit - (time.monotonic() - start))
    smallest = replace(shrink(best.instance, as_bad, seconds=left), name=f"{claim.id}-falsified")
    _, judgement, delta = observe(smallest) or best
    by_delta: dict[int, float] = {}
    for (size, _), one in sorted(niches.items()):
        if size:
            by_delta[size] = min(one.judgement.margin, by_delta.get(size, inf))
    finite = {size: margin for size, margin in by_delta.items() if margin < inf}
    return Falsification(
        judgement.verdict, tried, judgement.ratio, judgement.bound, delta, smallest, finite
    )


def _best_of_many(search: Callable[..., Falsification], seeds: range) -> Falsification:
    found: list[Falsification] = []
    cases = (Case(str(seed), seed) for seed in seeds)
    with closing(run_locally(lambda seed: vars(search(seed=seed)), cases, len(seeds))) as results:
        for _, result in results:
            if not isinstance(result, Lost):
                found.append(Falsification(**result))
                if found[-1].verdict == "refuted":
                    return found[-1]

    def distance(one: Falsification) -> tuple[bool, float]:
        return (one.delta or 0) < _TELLING_DELTA, (one.ratio or 0) / one.bound if one.bound else inf

    best = min(found, key=distance, default=Falsification("undecided"))
    verdict = best.verdict if len(found) == len(seeds) else "undecided"  # a search was lost
    return replace(best, verdict=verdict, tried=sum(one.tried for one in found))


def _parent(specimens: list[_Specimen], rng: Random) -> _Specimen:
    """Work goes to the smallest Δ that still has room to get closer, and a little to any."""
    closest: dict[int, float] = {}
    for one in specimens:
        closest[one.delta] = min(one.judgement.margin, closest.get(one.delta, inf))
    deltas = sorted(closest)
    frontier = [delta for delta in deltas if delta > 1 and closest[delta] > _CLOSE]
    delta = rng.choice(deltas)
    if frontier and rng.random() < 0.7:
        delta = rng.choice([frontier[0]] * 3 + [d for d in deltas if d == frontier[0] - 1])
    rivals = rng.choices([one for one in specimens if one.delta == delta], k=3)
    return min(rivals, key=lambda one: one.judgement.margin)


def _most_telling(specimens: list[_Specimen]) -> _Specimen:
    telling = [one for one in specimens if one.delta >= _TELLING_DELTA] or specimens
    return min(telling, key=lambda one: (one.judgement.margin, len(one.instance.people)))
