"""Support for checking ``Solution.kept``, whose statements assume that some teams are fixed.

Removing the fixed teams turns those into ordinary statements about a smaller instance.
"""

from collections import Counter
from collections.abc import Iterable
from dataclasses import replace

from teamgroup_ref.decimals import to_decimal
from teamgroup_ref.model import Instance, Kept, Solution, Team
from teamgroup_verify.judge.checking.feasibility import bound_as_meant, profit_of
from teamgroup_verify.judge.rules import Group, Rules


def _counts(teams: Iterable[Team]) -> Counter[tuple[str, Group]]:
    counts = Counter[tuple[str, Group]]()
    for team in teams:
        counts[team.task, frozenset(team.members)] += team.count
    return counts


def not_kept(solution: Solution, kept: Kept) -> list[tuple[str, Group]]:
    """Return the fixed teams that the solution lacks, or uses too few times."""
    return list(_counts(kept.teams) - _counts(solution.teams))


def remainder(
    instance: Instance, rules: Rules, solution: Solution, kept: Kept
) -> tuple[Instance, Solution]:
    """Return the instance and the solution that are left once the fixed teams are taken out.

    The solution must be feasible, and must contain those teams. The new one carries the status, the
    prices and the bound of ``kept``, less the fixed teams' profit.
    """
    joined, done = Counter[str](), Counter[str]()
    for team in kept.teams:
        done[team.task] += team.count
        joined.update(dict.fromkeys(team.members, team.count))
    left = replace(
        instance,
        people=tuple(replace(p, load=p.load - joined[p.id]) for p in instance.people),
        tasks=tuple(
            t if t.capacity is None else replace(t, capacity=t.capacity - done[t.id])
            for t in instance.tasks
        ),
    )
    others = _counts(solution.teams) - _counts(kept.teams)
    teams = (Team(task, sorted(members), count) for (task, members), count in others.items())
    bound = kept.upper_bound
    if bound is not None:
        bound = to_decimal(bound_as_meant(rules, bound, solution) - profit_of(rules, kept.teams))
    return left, Solution(teams, status=kept.status, upper_bound=bound, prices=kept.prices)
