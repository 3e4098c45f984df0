"""Finding state that a solver keeps from one call to the next, and that spoils an answer."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal
from functools import partial

from teamgroup_generators.variants import Variants
from teamgroup_ref.model import Instance, Kind
from teamgroup_verify.claims.claim import Claim
from teamgroup_verify.claims.evidence import Evidence
from teamgroup_verify.harness.caller import Caller
from teamgroup_verify.harness.solver import SolverError
from teamgroup_verify.subjects.answers import judge_answer
from teamgroup_verify.subjects.observation import Finding, Observation
from teamgroup_verify.subjects.repetition import attempts
from teamgroup_verify.subjects.subject import Case

STATE = "state"
# More of each makes it less likely that chance is taken for state, and slows the finding down.
_NEW_PROCESSES, _REPETITIONS, _SECONDS_OF_REPETITIONS = 2, 30, 5.0
_RULES: list[tuple[Kind, int | None]] = [("none", None), ("diameter", 1), ("connected", None)]


def _look_alikes(instance: Instance, variants: Variants) -> Iterator[tuple[str, Instance]]:
    """Instances that a cache could take for this one: each has its name, ids and sizes."""
    rule = instance.compatibility
    people = instance.people
    tasks = instance.tasks
    edges = instance.edges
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
        "other edges": replace(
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
    for change, similar in changed.items():
        if similar != instance and variants.admits(similar):
            yield change, replace(similar, meta=None)


def state_findings(
    caller: Caller, guarantee: Claim, case: Case, variants: Variants
) -> Iterator[tuple[Finding, Instance]]:
    """Call a solver on look-alikes of an instance that it has just answered rightly.

    Yields:
        Each fault with the instance to blame: this one for a fault of state, or else the
        look-alike, which is wrong by itself.
    """
    history = [instance := case.instance]
    ratio = False if guarantee.in_expectation else None  # one draw says nothing about a mean
    for change, similar in _look_alikes(instance, variants):
        ask = partial(judge_answer, guarantee, Case(Evidence(similar), seed=case.seed), ratio=ratio)
        found = ask()
        if found.findings and not found.stopped:
            if _follows_from(history, caller, case.seed, ask):
                message = f"when it is asked again with {change}, {found.findings[0].message}"
                yield Finding(STATE, f"{message}; a new process gets that right"), instance
            else:
                yield found.findings[0], similar
        history.append(similar)


def _follows_from(
    history: Sequence[Instance], caller: Caller, seed: int, ask: Callable[[], Observation]
) -> bool:
    """Whether the answer is right in each new process, and wrong each time after those calls.

    An answer that is wrong by chance fails one half of that test or the other.
    """

    def recall(earlier: Instance) -> None:
        with suppress(SolverError):
            caller(earlier, seed)

    if not caller.keeps_its_process:
        return False
    for _ in range(_NEW_PROCESSES):
        caller.close()
        if ask().findings:
            return False
    caller.close()
    for earlier in history[:-1]:
        recall(earlier)
    for _ in attempts(_REPETITIONS, _SECONDS_OF_REPETITIONS):
        recall(history[-1])
        if not ask().findings:
            return False
    return True
