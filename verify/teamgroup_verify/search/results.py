"""Starting the right search for a subject, and reporting what it found."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from math import inf

from teamgroup_generators.variants import narrowed
from teamgroup_ref.model import Instance, Solution
from teamgroup_verify.claims.claim import Claim, Verdict
from teamgroup_verify.claims.evidence import LEGAL
from teamgroup_verify.claims.expectation import MeanRatio
from teamgroup_verify.claims.private import with_seed
from teamgroup_verify.search.candidate import TELLING_DELTA, closest
from teamgroup_verify.search.limits import Limits
from teamgroup_verify.search.oracle_search import OracleSearch
from teamgroup_verify.search.ratio_search import RatioSearch
from teamgroup_verify.search.search import Search
from teamgroup_verify.subjects.oracle import UsersOracle
from teamgroup_verify.subjects.subject import Subject


@dataclass(frozen=True)
class Falsification:
    """What ``falsify`` found: a counterexample, or else the instance that came closest to one.

    The closest has a Δ of 3 or more if there is one such. Where nothing is promised, it is the
    instance with the lowest ratio. For an oracle the ratio is its μ under people's costs, the
    solution is its team, and the optimum a cheapest one.
    """

    verdict: Verdict
    """``refuted``; ``holds`` if no counterexample was found; ``undecided`` or ``untestable``."""
    tried: int = 0
    """Instances that were judged."""
    ratio: float | None = None
    """ALG/OPT on the ``instance``, where the promise is ``bound`` and Δ is ``delta``."""
    bound: float | None = None
    delta: int | None = None
    instance: Instance | None = None
    """The shrunk instance."""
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
    mean: MeanRatio | None = None
    """The mean ratio of a promise in expectation, from new draws that the search did not see."""


def search_against(
    subject: Subject, goal: Claim, max_people: int, min_skills: int, seed: int | str
) -> Search:
    """A search that keeps to what both the subject and the goal's premises allow."""
    goal = replace(goal, premises=narrowed(subject.variants, goal.premises) or goal.premises)
    kind = OracleSearch if isinstance(subject, UsersOracle) else RatioSearch
    return kind(subject, goal, max_people, min_skills, seed)


def run_to_the_end(search: Search, limits: Limits) -> Falsification:
    """Search until the limit or Ctrl-C, have the judge confirm the records, and shrink the best."""
    interrupted = False
    try:
        search.run(limits.reached)
    except KeyboardInterrupt:
        interrupted = True
    counts = Falsification(
        "undecided",
        search.tried,
        largest=search.largest,
        skipped=search.skipped,
        interrupted=interrupted,
    )
    by_group = (one for one in search.by_group.values() if one.bound or one.skills)
    seen = list(filter(None, map(search.confirm, [*search.records(), *by_group])))
    if (best := search.refutation or closest(seen)) is None:
        return counts

    best = search.shrunk(best, limits.for_shrinking)
    seen = [one for one in (*seen, best) if not one.fault]
    return replace(
        counts,
        verdict="refuted" if best.refutes else "undecided" if search.missed_in_a_hurry else "holds",
        ratio=best.ratio,
        bound=best.bound,
        delta=None if best.skills else best.delta,
        instance=with_seed(best.instance, best.seen.seed),
        mean=best.mean,
        closest_by_delta=_lowest((one.delta, one.score[0]) for one in seen if one.delta),
        worst_by_size=_falling(_lowest((one.people, one.ratio) for one in seen)),
        worst_by_skills=_lowest((one.skills, one.ratio) for one in seen if one.skills),
        solution=best.answer,
        optimum=best.best,
        failure=best.fault and ": ".join(best.fault),
        legal_run=best.choices.startswith(LEGAL),
    )


def combined(found: Sequence[Falsification], all_ended: bool) -> Falsification:
    """Join the results of searches that ran side by side, of which none refuted the goal."""

    def distance(one: Falsification) -> tuple[bool, bool, float]:
        says_little = bool(one.bound) and (one.delta or 0) < TELLING_DELTA
        return one.ratio is None, says_little, (one.ratio or 0) / (one.bound or 1)

    holds = all_ended and all(one.verdict == "holds" for one in found)
    return replace(
        min(found, key=distance, default=Falsification("undecided")),
        verdict="holds" if holds else "undecided",
        tried=sum(one.tried for one in found),
        closest_by_delta=_lowest(pair for one in found for pair in one.closest_by_delta.items()),
        worst_by_size=_falling(_lowest(p for one in found for p in one.worst_by_size.items())),
        worst_by_skills=_lowest(pair for one in found for pair in one.worst_by_skills.items()),
        largest=max((one.largest for one in found), default=0),
        skipped=sum(one.skipped for one in found),
    )


def _lowest(pairs: Iterable[tuple[int, float]]) -> dict[int, float]:
    """The lowest finite value for each key, by rising key."""
    lowest: dict[int, float] = {}
    for key, value in sorted(pairs):
        if value < inf:
            lowest.setdefault(key, value)
    return lowest


def _falling(ratios: Mapping[int, float]) -> dict[int, float]:
    """Only the entries that are lower than all before them."""
    kept: dict[int, float] = {}
    for people, ratio in ratios.items():
        if ratio < min(kept.values(), default=inf):
            kept[people] = ratio
    return kept
