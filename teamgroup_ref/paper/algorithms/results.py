"""Translate an algorithm's numbered result back into the instance's own ids and amounts."""

from teamgroup_ref.decimals import to_decimal
from teamgroup_ref.model import Solution, Team
from teamgroup_ref.paper.lp.certificate import Certificate
from teamgroup_ref.problem import Grouping, Problem


def to_solution(
    problem: Problem,
    grouping: Grouping,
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
    people, tasks, used = problem.instance.people, problem.instance.tasks, sorted(grouping.items())
    return Solution(
        (Team(tasks[t].id, (people[u].id for u in members), count) for (t, members), count in used),
        algorithm,
        "optimal" if profit == bound else "feasible",
        to_decimal(profit * problem.unit),
        None if bound is None else to_decimal(bound * problem.unit),
        None if certificate is None else certificate.prices(problem),
    )
