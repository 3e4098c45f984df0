"""Combines the best parts of two groupings: partition crossover (Whitley, Hains and Howe 2009)."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator

from teamgroup_ref.problem import Column, Grouping, Problem


def clusters(problem: Problem, teams: Collection[Column]) -> Iterator[list[Column]]:
    """Split the teams into groups that share no person and no limited task with each other."""

    def rows(team: Column) -> tuple[int, ...]:
        return team.members + (~team.task,) * (problem.capacities[team.task] is not None)

    users = defaultdict(list)
    for team in teams:
        for row in rows(team):
            users[row].append(team)
    seen: set[Column] = set()
    for start in teams:
        if start not in seen:
            seen.add(start)
            cluster = [start]
            for team in cluster:
                for rival in (rival for row in rows(team) for rival in users.pop(row, ())):
                    if rival not in seen:
                        seen.add(rival)
                        cluster.append(rival)
            yield cluster


def best_of_both(problem: Problem, one: Grouping, other: Grouping) -> Grouping:
    """Return a grouping that earns at least as much as either of the two.

    The teams on which they differ fall into independent clusters, and each cluster is taken from
    the grouping that earns more there.
    """
    first, second = Counter(one), Counter(other)
    extra = {
        team: first[team] - second[team] for team in first | second if first[team] != second[team]
    }
    for cluster in clusters(problem, extra):
        if problem.profit({team: extra[team] for team in cluster}) < 0:
            for team in cluster:
                first[team] = second[team]
    return dict(+first)
