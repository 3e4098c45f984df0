"""Of all that a search saw, what to show, and in its simplest form."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from math import inf

from teamgroup_generators.planted.solved import Solved
from teamgroup_generators.planted.steps import renamed
from teamgroup_ref.model import Instance, Person, Task
from teamgroup_verify.claims.evidence import LEGAL
from teamgroup_verify.falsifier.subject import Specimen, Subject
from teamgroup_verify.shrinking import shrink

TELLING_DELTA = 3
"""Below it, many bounds are met exactly."""
_NOTABLE = 0.99  # a larger instance is shown only if its ratio is lower by this factor


def records(by_size: Mapping[int, Specimen]) -> Iterator[Specimen]:
    """Those that are worse than any with fewer people."""
    lowest = inf
    for _, one in sorted(by_size.items()):
        if one.judgement.ratio < lowest * _NOTABLE:
            lowest = one.judgement.ratio
            yield one


def closest(found: Sequence[Specimen]) -> Specimen | None:
    def distance(one: Specimen) -> tuple[bool, bool, tuple[float, float], int]:
        blunt = one.judgement.bound > 0 and one.delta < TELLING_DELTA
        return not one.refutes, blunt, one.score, len(one.instance.people)

    return min(found, key=distance, default=None)


def shrunk(found: Specimen, subject: Subject, seconds: float | None) -> Specimen:
    """As small as it can be with the same fault; short of a refutation, with no kinder a ratio."""
    if found.choices == LEGAL:  # a stored run, which fits no other instance
        return found
    chain = [found]

    def as_bad(instance: Instance) -> bool:
        whole = all(task.profit == int(task.profit) for task in instance.tasks)
        if not (whole and subject.admits(instance)):
            return False
        seen = subject.observe(instance, found.choices)
        if seen is not None and _no_kinder(seen, found):
            chain.append(seen)
        return chain[-1] is seen

    with suppress(KeyboardInterrupt):
        smallest = shrink(found.instance, as_bad, seconds=seconds)
        as_bad(replace(with_short_names(smallest), name=f"{subject.claim.id}-falsified"))
    confirmed = filter(None, map(subject.confirm, reversed(chain)))
    return next((one for one in confirmed if _no_kinder(one, found)), found)


def _no_kinder(seen: Specimen, found: Specimen) -> bool:
    if found.fault:
        return seen.fault is not None and seen.fault.property == found.fault.property
    if found.refutes:
        return seen.refutes and not seen.fault
    telling = seen.delta == found.delta or not found.judgement.bound
    return seen.refutes or (telling and seen.score <= found.score)


def with_short_names(instance: Instance) -> Instance:
    """In the same order, by which ties may be broken."""
    rows: list[Person | Task] = [*instance.people, *instance.tasks]
    groups = {
        "p": {person.id for person in instance.people},
        "t": {task.id for task in instance.tasks},
        "s": {skill for row in rows for skill in row.skills},
    }
    names = {
        name: f"{prefix}{number:0{len(str(len(group)))}}"
        for prefix, group in groups.items()
        for number, name in enumerate(sorted(group), 1)
    }
    return renamed(Solved(replace(instance, meta=None), (), 0), names.__getitem__).instance
