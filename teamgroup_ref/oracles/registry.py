"""The oracles by name."""

from collections.abc import Callable
from typing import NamedTuple

from teamgroup_ref.errors import InputError, one_of
from teamgroup_ref.model import Compatibility, Kind
from teamgroup_ref.oracles.exact import ExactOracle
from teamgroup_ref.oracles.greedy_cover import greedy_cover, greedy_cover_mu
from teamgroup_ref.oracles.protocol import ApproximateOracle, Oracle
from teamgroup_ref.oracles.shortest_path import shortest_path, shortest_path_mu
from teamgroup_ref.problem import Problem


class _Entry(NamedTuple):
    make: Callable[[Problem], Oracle]
    kinds: tuple[Kind, ...] | None = None
    """The rules under which its μ is proven; ``None`` for all, predicates included."""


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


def oracles_for(rule: Compatibility) -> list[str]:
    """The names of the oracles that keep their μ under a rule."""
    return [
        name
        for name, (_, kinds) in ORACLES.items()
        if kinds is None or (rule.kind in kinds and rule.predicate is None)
    ]


def plain_oracle(name: str, problem: Problem) -> Oracle:
    entry = one_of(ORACLES, name, "oracle")
    if name not in (fitting := oracles_for(problem.rule)):
        rule = "a predicate" if problem.rule.predicate else repr(problem.rule.kind)
        raise InputError(
            f"the {name} oracle does not work under the compatibility {rule}; "
            f"use {' or '.join(fitting)}"
        )
    return entry.make(problem)
