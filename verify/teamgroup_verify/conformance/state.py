"""State that a solver keeps from one call to the next, and that makes a later answer wrong."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal
from functools import partial

from teamgroup_generators.variants import Variants
from teamgroup_ref.model import Instance, Kind
from teamgroup_verify.claims.claim import Claim
from teamgroup_verify.claims.evidence import Evidence
from teamgroup_verify.claims.statements import Finding
from teamgroup_verify.conformance.examination import Examination, binding, examine
from teamgroup_verify.conformance.repetition import attempts
from teamgroup_verify.harness.session import Session
from teamgroup_verify.harness.solver import SolverError

STATE = "state"
# More of each makes it less likely that chance is taken for state, and slows the finding down.
_NEW_PROCESSES, _REPETITIONS, _SECONDS_OF_REPETITIONS = 2, 30, 5.0
_RULES: list[tuple[Kind, int | None]] = [("none", None), ("diameter", 1), ("connected", None)]


def sequels(instance: Instance, variants: Variants) -> Iterator[tuple[str, Instance]]:
    """Instances that a cache could take for this one: each has its name, ids and sizes."""
    rule, people, tasks, edges = (
        instance.compatibility,
        instance.people,
        instance.tasks,
        instance.edges,
    )
    changed = {
        f"the rule {kind}{f' {hops}' * bool(hops)}": replace(
            instance, compatibility=replace(rule, kind=kind, max_diameter=hops)
        )
        for kind, hops in _RULES
    }
    heaviest = max((edge.weight for edge in edges), default=Decimal(0))
    successor = {p.id: q.id for p, q in zip(people, (*people[1:], *people[:1]), strict=True)}
    changed |= {
        "a higher threshold": replace(
            instance, compatibility=replace(rule, threshold=Decimal(int(heaviest) + 1))
        ),
        "other profits": replace(
            instance,
            tasks=tuple(
                replace(t, profit=u.profit) for t, u in zip(tasks, tasks[::-1], strict=True)
            ),
        ),
        "other skills": replace(
            instance,
            people=tuple(
                replace(p, skills=q.skills) for p, q in zip(people, people[::-1], strict=True)
            ),
        ),
        "other ties": replace(
            instance,
            edges=tuple(
                e._replace(source=successor[e.source], target=successor[e.target]) for e in edges
            ),
        ),
        "other loads": replace(
            instance, people=tuple(replace(p, load=1 + (p.load == 1)) for p in people)
        ),
        "other capacities": replace(
            instance, tasks=tuple(replace(t, capacity=None if t.capacity else 1) for t in tasks)
        ),
    }
    yield "nothing changed", instance
    for change, sequel in changed.items():
        if sequel != instance and variants.admits(sequel):
            yield change, replace(sequel, meta=None)


def state_findings(
    session: Session, instance: Instance, guarantee: Claim, variants: Variants
) -> Iterator[tuple[Finding, Instance]]:
    """For a solver that has just answered the instance rightly; each with the instance to blame."""
    history = [instance]
    for change, sequel in sequels(instance, variants):
        ask = partial(examine, session, Evidence(sequel), binding(guarantee))
        found = ask()
        if found.findings and not found.excuse:
            if _follows_from(history, session, ask):
                message = f"when it is asked again with {change}, {found.findings[0].message}"
                yield Finding(STATE, f"{message}; a new process gets that right"), instance
            else:
                yield found.findings[0], sequel
        history.append(sequel)


def _follows_from(
    history: Sequence[Instance], session: Session, ask: Callable[[], Examination]
) -> bool:
    """Whether the answer is right in each new process, and wrong each time after those calls.

    An answer that is wrong by chance fails one half of that test or the other.
    """

    def recall(earlier: Instance) -> None:
        with suppress(SolverError):
            session(earlier)

    if not session.keeps_its_process:
        return False
    for _ in range(_NEW_PROCESSES):
        session.close()
        if ask().findings:
            return False
    session.close()
    for earlier in history[:-1]:
        recall(earlier)
    for _ in attempts(_REPETITIONS, _SECONDS_OF_REPETITIONS):
        recall(history[-1])
        if not ask().findings:
            return False
    return True
