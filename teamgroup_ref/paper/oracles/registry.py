"""The built-in oracles by name, and the compatibility rules that each of them supports."""

from collections.abc import Callable
from typing import NamedTuple

from teamgroup_ref.errors import InputError, one_of
from teamgroup_ref.model import Instance, Kind
from teamgroup_ref.paper.oracles.exact import ExactOracle
from teamgroup_ref.paper.oracles.greedy_cover import greedy_cover, greedy_cover_mu
from teamgroup_ref.paper.oracles.protocol import ApproximateOracle, Oracle
from teamgroup_ref.paper.oracles.shortest_path import shortest_path, shortest_path_mu
from teamgroup_ref.problem import Problem
from teamgroup_ref.rules.quotas import Quotas


class _Entry(NamedTuple):
    make: Callable[[Problem], Oracle]
    kinds: tuple[Kind, ...] | None = None
    """The kinds of rule for which its μ is proven, provided that there is no quota or predicate.
    ``None`` means every rule, including those.
    """


ORACLES = {
    "exact": _Entry(ExactOracle),
    "greedy-cover": _Entry(
        lambda problem: ApproximateOracle(problem, greedy_cover, greedy_cover_mu), ("none",)
    ),
    "shortest-path": _Entry(
        lambda problem: ApproximateOracle(problem, shortest_path, shortest_path_mu),
        ("none", "connected"),
    ),
}


def _obstacle(entry: _Entry, instance: Instance) -> str | None:
    """Name the part of the instance's rule that the oracle does not support, if there is one."""
    if entry.kinds is None:
        return None
    rule = instance.compatibility
    if rule.predicate is not None:
        return "a predicate"
    if rule.kind not in entry.kinds:
        return repr(rule.kind)
    return next((repr(quota.key) for quota in Quotas(instance).every), None)


def oracles_for(instance: Instance) -> list[str]:
    """Return the names of the oracles whose μ is proven under the instance's rule."""
    return [name for name, entry in ORACLES.items() if not _obstacle(entry, instance)]


def plain_oracle(name: str, problem: Problem) -> Oracle:
    """Build the named oracle in plain Python, without any compiled code.

    Raises:
        InputError: If the name is unknown, or the oracle does not support the problem's rule.
    """
    entry = one_of(ORACLES, name, "oracle")
    if obstacle := _obstacle(entry, problem.instance):
        raise InputError(
            f"the {name} oracle does not work under the compatibility {obstacle}, where it has no "
            f"proven μ; use {' or '.join(oracles_for(problem.instance))}"
        )
    return entry.make(problem)
