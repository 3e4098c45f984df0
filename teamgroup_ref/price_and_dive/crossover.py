"""The best parts of two groupings."""

from collections import Counter, defaultdict

from teamgroup_ref.problem import Column, Picks, Problem


def best_of_both(problem: Problem, one: Picks, other: Picks) -> Picks:
    """Where they differ, the teams fall into clusters that share no person and no capacity.

    Each cluster is taken from whichever grouping earns more there.
    """
    first, second = Counter(one), Counter(other)
    extra = {
        team: first[team] - second[team] for team in first | second if first[team] != second[team]
    }

    def rows(team: Column) -> tuple[int, ...]:
        return team.members + (~team.task,) * (problem.capacities[team.task] is not None)

    users = defaultdict(list)
    for team in extra:
        for row in rows(team):
            users[row].append(team)
    seen: set[Column] = set()
    for start in extra:
        if start not in seen:
            seen.add(start)
            cluster = [start]
            for team in cluster:
                for rival in (rival for row in rows(team) for rival in users.pop(row, ())):
                    if rival not in seen:
                        seen.add(rival)
                        cluster.append(rival)
            if problem.profit({team: extra[team] for team in cluster}) < 0:
                for team in cluster:
                    first[team] = second[team]
    return dict(+first)
