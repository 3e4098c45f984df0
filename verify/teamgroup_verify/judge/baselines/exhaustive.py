"""Find the optimum of a tiny instance by trying every grouping, which is quicker than CP-SAT."""

from fractions import Fraction

from teamgroup_ref.decimals import to_decimal
from teamgroup_ref.model import Solution, Team
from teamgroup_verify.judge.effort import Effort, OutOfReachError
from teamgroup_verify.judge.enumeration import TeamsByTask
from teamgroup_verify.judge.rules import Rules

# Higher limits solve more instances here, and waste more time on those that are still too large.
_MOST_TEAMS, _MOST_STEPS = 24, 400


def try_every_grouping(rules: Rules, teams: TeamsByTask) -> Solution | None:
    """Return an optimal solution, or ``None`` if there are too many groupings to try."""
    options = [(id, team) for id, found in teams.items() for team in sorted(map(sorted, found))]
    if len(options) > _MOST_TEAMS:
        return None
    gain = {id: int(Fraction(task.profit) / rules.unit) for id, task in rules.tasks.items()}
    loads = {id: person.load for id, person in rules.people.items()}
    times_left = {id: rules.most_times(task) for id, task in rules.tasks.items()}
    effort = Effort(_MOST_STEPS)

    def best_from(first: int) -> tuple[int, list[tuple[int, int]]]:
        """Return the most that the teams from ``first`` on can add, and how often each is used."""
        best: tuple[int, list[tuple[int, int]]] = 0, []
        for at, (task, members) in enumerate(options[first:], first):
            for count in range(1, 1 + min(times_left[task], *map(loads.__getitem__, members))):
                effort.spend()
                take(task, members, count)
                profit, taken = best_from(at + 1)
                take(task, members, -count)
                if profit + count * gain[task] > best[0]:
                    best = profit + count * gain[task], [(at, count), *taken]
        return best

    def take(task: str, members: list[str], count: int) -> None:
        times_left[task] -= count
        for id in members:
            loads[id] -= count

    try:
        units, taken = best_from(0)
    except OutOfReachError:
        return None
    profit = to_decimal(units * rules.unit)
    grouping = (Team(*options[at], count) for at, count in taken)
    return Solution(grouping, "exhaustive", "optimal", profit, profit)
