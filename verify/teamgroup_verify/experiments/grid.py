"""The points of a sweep, and the instance that each one stands for."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import product
from typing import Any, NamedTuple

from teamgroup_generators.registry import generate, parameters, with_capacity, with_load
from teamgroup_ref.decimals import as_decimal
from teamgroup_ref.errors import InputError, one_of
from teamgroup_ref.io.messages import located
from teamgroup_ref.model import Instance

Values = Mapping[str, str]
"""Parameters by name, each as the user wrote it."""
_OF_GENERATE = ("people", "tasks", "skills", "max-load", "max-capacity", "apart")
MOST_RUNS = 10_000_000  # of a sweep, whose rows are all kept in memory


class Batch(NamedTuple):
    """The runs that share one instance, so that its optimum is found only once."""

    source: str
    """The name of a family, or of a given instance."""
    point: Values
    """The parameters that are varied, as the results show them."""
    values: Values
    """All the parameters that make the instance."""
    seed: int
    """Of a generated instance."""
    runs: Sequence[tuple[str, int]]
    """A solver and its seed, for each run."""


def _whole(name: str, text: str, least: int = 1) -> int:
    if not (text.isdecimal() and len(text) < 14 and int(text) >= least):
        raise InputError(f"{name} must be a whole number from {least} up, not {text!r}")
    return int(text)


def _with_rule(instance: Instance, **changes: Any) -> Instance:
    return replace(instance, compatibility=replace(instance.compatibility, **changes), meta=None)


def _with_kind(instance: Instance, kind: str) -> Instance:
    one_of(dict.fromkeys(["none", "connected"]), kind, "compatibility")
    return _with_rule(instance, kind=kind, max_diameter=None)


def _with_tasks_of_size(instance: Instance, skills: int) -> Instance:
    return replace(instance, tasks=tuple(t for t in instance.tasks if len(t.skills) == skills))


_CHANGES: dict[str, Callable[[Instance, str], Instance]] = {
    "load": lambda i, text: with_load(i, _whole("load", text)),
    "capacity": lambda i, text: with_capacity(i, _whole("capacity", text)),
    "threshold": lambda i, text: _with_rule(i, threshold=as_decimal(text, "threshold")),
    "compatibility": _with_kind,
    "max-diameter": lambda i, text: _with_rule(
        i, kind="diameter", max_diameter=_whole("max-diameter", text)
    ),
    "max-size": lambda i, text: _with_rule(i, max_size=_whole("max-size", text)),
    "tasks-of-size": lambda i, text: _with_tasks_of_size(i, _whole("tasks-of-size", text, 0)),
}
"""The parameters that change any instance, whether it is given or generated."""


def instance_of(batch: Batch, given: Mapping[str, Instance]) -> Instance:
    """Make a batch's instance from a family or, if there are any, from one of the ``given``.

    Raises:
        InputError: A parameter is unknown, or has an impossible value.
    """
    own = () if given else (*_OF_GENERATE, *parameters(batch.source))
    for name in batch.values:
        one_of(dict.fromkeys([*own, *_CHANGES]), name, "parameter")
    if {"compatibility", "max-diameter"} <= batch.values.keys():
        raise InputError("max-diameter sets the compatibility, so give only one of the two")
    keywords: dict[str, Any] = {
        name.replace("-", "_"): (
            _whole(name, text, name != "apart")
            if name in _OF_GENERATE
            else float(as_decimal(text, name))
        )
        for name, text in batch.values.items()
        if name in own
    }
    instance = given[batch.source] if given else generate(batch.source, seed=batch.seed, **keywords)
    for name, text in batch.values.items():
        instance = instance if name in own else _CHANGES[name](instance, text)
    return instance


def batches_of(
    families: Sequence[str],
    given: Mapping[str, Instance],
    vary: Mapping[str, Sequence[str]],
    fixed: Values,
    solvers: Sequence[str],
    seeds: range,
) -> Iterator[Batch]:
    """The batches of a full grid. One instance of each point is made here, to check its values.

    A family gives a new instance for each seed. On a given instance, only the solvers' seeds vary.
    """
    for source, chosen in product(given or families, product(*vary.values())):
        point = dict(zip(vary, chosen, strict=True))
        batch = Batch(source, point, {**fixed, **point}, seeds[0], ())
        with located(", ".join([source, *(f"{name}={text}" for name, text in point.items())])):
            instance_of(batch, given)
        for together in [seeds] if given else ([seed] for seed in seeds):
            runs = [(solver, seed) for seed in together for solver in solvers]
            yield batch._replace(seed=together[0], runs=runs)
