"""The job that every sweep is, whether it is a user's own grid or the paper's evaluation."""

from abc import ABC
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, TypeVar

from teamgroup_ref.model import Instance
from teamgroup_ref.solving import DEFAULT
from teamgroup_ref.warm_up import compile_for
from teamgroup_verify.experiments.grid import Batch, instance_of
from teamgroup_verify.experiments.work import SweepWork
from teamgroup_verify.runs.digests import instance_digest
from teamgroup_verify.runs.job import Job
from teamgroup_verify.runs.work import Result, WorkItem

_Outcome = TypeVar("_Outcome")


def by_name(instances: Sequence[Instance]) -> dict[str, Instance]:
    """The instances under names that differ."""
    named: dict[str, Instance] = {}
    for instance in instances:
        name = instance.name or "instance"
        named[name if name not in named else f"{name} ({len(named) + 1})"] = instance
    return named


class SweepJob(Job[_Outcome], ABC):
    """Runs the batches. A subclass says what is concluded from their results, and written."""

    work: SweepWork

    def __init__(
        self, batches: Sequence[Batch], work: SweepWork, settings: Mapping[str, Any]
    ) -> None:
        self.batches, self.work, self.total = batches, work, len(batches)
        self.results: dict[int, Result] = {}
        """By the number of the batch."""
        has_predicate = any(one.compatibility.predicate for one in work.given.values())
        self.has_users_code = has_predicate or bool(work.callers)
        digests = {name: instance_digest(instance) for name, instance in work.given.items()}
        self.settings = {"command": "experiment", "instances": digests, **settings}

    def rounds(self) -> Iterator[Iterator[WorkItem]]:
        engine = any(solver == DEFAULT for batch in self.batches for solver, _ in batch.runs)
        for batch in {(one.source, *one.point.values()): one for one in self.batches}.values():
            compile_for(instance_of(batch, self.work.given), engine=engine)
        yield (WorkItem(str(number), batch) for number, batch in enumerate(self.batches))

    def add(self, key: str, result: Result) -> None:
        self.results[int(key)] = result

    def lose(self, key: str) -> str:
        batch = self.batches[int(key)]
        solvers = dict.fromkeys(solver for solver, _ in batch.runs)
        point = (f"{name}={value}" for name, value in batch.point.items())
        return ", ".join([batch.source, *point, *solvers, f"seed {batch.runs[0][1]}"])
