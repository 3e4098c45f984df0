"""The falsifier's share of a campaign that tests a user's claim, guarantee or oracle."""

import time
from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from teamgroup_generators.variants import Variants, narrowed
from teamgroup_ref.io.json_files.instance import instance_to_json
from teamgroup_verify.campaign.report import SearchResult
from teamgroup_verify.claims.claim import Claim
from teamgroup_verify.claims.ledger import CLAIMS
from teamgroup_verify.claims.statements import Finding
from teamgroup_verify.conformance.oracle_examination import MU
from teamgroup_verify.falsifier.oracle_search import OracleSearch
from teamgroup_verify.falsifier.search import MOST_PEOPLE, Search
from teamgroup_verify.falsifier.showcase import closest, records
from teamgroup_verify.falsifier.subject import Subject
from teamgroup_verify.harness.oracle_session import OracleSession
from teamgroup_verify.harness.solver import Solver
from teamgroup_verify.runs.cases import Result

_SEARCHES = 2  # for each claim, whatever the cores, so that one seed gives one result
# Calls of each search, for each instance of the campaign. It gets fewer where a call starts a
# process, and where the solver is exact, since all right answers look alike to it.
_CALLS, _FEWER_CALLS = 3, 0.5
# A search also ends once it has taken the limit of so many calls, and of this share of the rest.
_SLOW_CALLS, _SHARE_OF_LIMITS = 6, 0.002


class Hunt(NamedTuple):
    """One search. Its work is counted in calls, so that it repeats."""

    claim: str
    seed: str
    calls: int
    call_limit: float
    max_people: int
    variants: Variants


def hunts(
    claims: Sequence[Claim],
    solver: Solver | None,
    variants: Variants,
    *,
    instances: int,
    max_people: int,
    seed: int,
    call_limit: float,
) -> Iterator[Hunt]:
    if solver is not None and solver.guarantee == "feasible":
        return
    costly = solver is not None and (solver.command is not None or solver.guarantee == "exact")
    calls = max(1, int(instances * (_FEWER_CALLS if costly else _CALLS)))
    for claim in claims:
        if claim not in CLAIMS.values() and (allowed := narrowed(variants, claim.premises)):
            for turn in range(_SEARCHES if claim.expected != "untestable" else 0):
                most = min(max_people, MOST_PEOPLE)
                yield Hunt(claim.id, f"{seed}/{turn}", calls, call_limit, most, allowed)


def oracle_hunts(
    variants: Variants, *, instances: int, max_people: int, seed: int, call_limit: float
) -> Iterator[Hunt]:
    for turn in range(_SEARCHES):
        yield Hunt(MU, f"{seed}/{turn}", instances * _CALLS, call_limit, max_people, variants)


def _deadline(hunt: Hunt) -> float:
    return time.monotonic() + hunt.call_limit * (_SLOW_CALLS + _SHARE_OF_LIMITS * hunt.calls)


def run_oracle_hunt(hunt: Hunt, session: OracleSession, stated: Fraction | None) -> Result:
    search = OracleSearch(session.team, stated, hunt.variants, hunt.max_people, 1, hunt.seed)
    deadline = _deadline(hunt)
    search.run(lambda work: work >= hunt.calls or time.monotonic() > deadline)
    slowed = time.monotonic() > deadline
    outline = vars(SearchResult(MU, search.tried, search.largest, search.skipped, slowed))
    if (found := search.worst) is None:
        return {"search": outline, "findings": []}
    return {
        "search": outline,
        "oracles": {session.name: [float(found.answer.mu), None, stated and float(stated)]},
        "findings": [list(found.answer.finding)] if found.answer.finding else [],
        "instance": instance_to_json(found.instance),
    }


def run_hunt(hunt: Hunt, claim: Claim) -> Result:
    subject = Subject(replace(claim, premises=hunt.variants), hunt.max_people, 1, hunt.call_limit)
    search = Search(subject, hunt.seed)
    deadline = _deadline(hunt)
    search.run(lambda work: work >= hunt.calls or time.monotonic() > deadline)

    suspects = [
        *list(records(search.elites.by_size))[-1:],
        closest([*search.elites.by_delta.values()]),
    ]
    seen = list(filter(None, [search.refutation, *map(subject.confirm, filter(None, suspects))]))
    slowed = subject.most_people < hunt.max_people or time.monotonic() > deadline
    outline = vars(SearchResult(claim.id, search.tried, search.largest, subject.excused, slowed))
    if (found := closest(seen)) is None:
        return {"search": outline, "findings": []}
    instance = replace(found.instance, name=f"search-{hunt.seed.replace('/', '-')}")
    judgement, findings = found.judgement, []
    if found.fault:
        findings.append(found.fault)
    elif found.refutes and claim.expected == "holds":
        findings.append(Finding(claim.id, judgement.shortfall))
    verdict = "refuted" if found.refutes else judgement.verdict
    worst = min(one.judgement.ratio for one in seen)
    return {
        "search": outline,
        "name": instance.name,
        "people": len(instance.people),
        "claims": {claim.id: judgement.to_data() | {"verdict": verdict, "worst_ratio": worst}},
        "findings": [*map(list, findings)],
        "instance": instance_to_json(instance),
    }
