"""Algorithm 4: deterministic rounding."""

from collections.abc import Iterable

from teamgroup_ref.problem import Column, Grouping, PartialGrouping, Problem


def deterministic_rounding(
    problem: Problem, teams: Iterable[Column], so_far: PartialGrouping | None = None
) -> Grouping:
    """Take teams in falling order of profit, each as often as loads and capacity allow.

    This earns at least 1/τ of the LP over ``teams``, where τ is the size of the largest team, and
    1/(τ + 1) with capacities (Lemma 3). It never reads the LP's solution, and takes O(p log p) time
    for p teams. Pass ``so_far`` to extend a grouping that is already begun.

    The paper's step 1 sorts in the opposite order, but its step 2 takes the most profitable team
    first, as this does.
    """
    return in_given_order(problem, sorted(teams, key=lambda t: -problem.profits[t.task]), so_far)


def in_given_order(
    problem: Problem, teams: Iterable[Column], so_far: PartialGrouping | None = None
) -> Grouping:
    """Take the teams in the order that they come, each as often as loads and capacity allow."""
    so_far = so_far or PartialGrouping(problem)
    for team in teams:
        so_far.take(team, so_far.room(team))
    return so_far.picks
