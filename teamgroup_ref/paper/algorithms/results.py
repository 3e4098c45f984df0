"""Translate an algorithm's numbered result back into the instance's own ids and amounts."""

from teamgroup_ref.decimals import to_decimal
from teamgroup_ref.model import Solution, Team
from teamgroup_ref.paper.lp.certificate import Certificate
from teamgroup_ref.problem import Column, Picks, Problem


def to_team(problem: Problem, column: Column, count: int = 1) -> Team:
    """Return the column as a ``Team``, with ids in place of numbers."""
    instance = problem.instance
    members = (instance.people[u].id for u in column.members)
    return Team(instance.tasks[column.task].id, members, count)


def to_solution(
    problem: Problem,
    grouping: Picks,
    algorithm: str,
    certificate: Certificate | None = None,
    bound: int | None = None,
) -> Solution:
    """Return the grouping as a ``Solution``, which is optimal if its profit equals its bound.

    The upper bound is the certificate's, unless ``bound`` gives a tighter one that a search has
    proven, as a multiple of ``problem.unit``.
    """
    profit = problem.profit(grouping)
    if bound is None and certificate is not None:
        bound = certificate.bound
    return Solution(
        (to_team(problem, column, count) for column, count in sorted(grouping.items())),
        algorithm,
        "optimal" if profit == bound else "feasible",
        to_decimal(profit * problem.unit),
        None if bound is None else to_decimal(bound * problem.unit),
        None if certificate is None else certificate.prices(problem),
    )
