"""From the algorithms' numbers back to the instance's ids and money."""

from teamgroup_ref.decimals import to_decimal
from teamgroup_ref.model import Solution, Team
from teamgroup_ref.paper.lp.certificate import Certificate
from teamgroup_ref.problem import Column, Picks, Problem


def to_team(problem: Problem, column: Column, count: int = 1) -> Team:
    instance = problem.instance
    members = (instance.people[u].id for u in column.members)
    return Team(instance.tasks[column.task].id, members, count)


def to_solution(
    problem: Problem,
    picks: Picks,
    algorithm: str,
    certificate: Certificate | None = None,
    bound: int | None = None,
) -> Solution:
    """``bound`` is one proven by search, where that is below the certificate's."""
    profit = problem.profit(picks)
    if bound is None and certificate is not None:
        bound = certificate.bound
    return Solution(
        (to_team(problem, column, count) for column, count in sorted(picks.items())),
        algorithm,
        "optimal" if profit == bound else "feasible",
        to_decimal(profit * problem.unit),
        None if bound is None else to_decimal(bound * problem.unit),
        None if certificate is None else certificate.prices(problem),
    )
