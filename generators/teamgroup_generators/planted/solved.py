"""An instance paired with an optimal grouping, and brute force to solve a small instance."""

from collections import Counter
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import cache
from itertools import combinations

from teamgroup_ref.model import Instance, Prices, Task, Team
from teamgroup_ref.problem import in_units
from teamgroup_ref.rules.quotas import Quotas

Group = frozenset[str]
_NOTHING = Group()


@dataclass(frozen=True)
class Solved:
    """An instance whose optimum is known."""

    instance: Instance
    teams: tuple[Team, ...]
    """An optimal grouping."""
    delta: int
    """Δ, the size of the largest minimal team."""
    prices: Prices | None = None
    """Dual prices that prove the optimum, if the LP has no gap and they are known."""

    @property
    def optimum(self) -> Fraction:
        """The profit of ``teams``."""
        profits: dict[str, Decimal] = {task.id: task.profit for task in self.instance.tasks}
        return sum((Fraction(profits[team.task]) * team.count for team in self.teams), Fraction(0))


def minimal_teams(instance: Instance) -> list[tuple[Task, Group]]:
    """Return every minimal team with its task, by trying every subset of the people."""
    rule, skills = instance.compatibility, {p.id: p.skills for p in instance.people if p.load}
    near: dict[str, set[str]] = {person.id: {person.id} for person in instance.people}
    for a, b, weight in instance.edges:
        if weight >= rule.threshold:
            near[a].add(b)
            near[b].add(a)

    def reaches_all(start: str, team: Group) -> bool:
        reached = frozenset([start])
        for _ in range(min(len(team), rule.max_diameter or len(team))):
            wider = _NOTHING.union(*map(near.__getitem__, reached)) & team
            if wider == reached:
                break
            reached = wider
        return reached == team

    found: list[tuple[Task, list[Group]]] = [(task, []) for task in instance.tasks]
    for size in range(1, len(skills) + 1):
        for team in map(frozenset, combinations(skills, size)):
            held = _NOTHING.union(*map(skills.__getitem__, team))
            fresh = [
                smaller
                for task, smaller in found
                if task.skills <= held and not any(map(team.issuperset, smaller))
            ]
            if fresh and (rule.kind == "none" or all(reaches_all(id, team) for id in team)):
                for smaller in fresh:
                    smaller.append(team)
    quotas, row = Quotas(instance), {person.id: u for u, person in enumerate(instance.people)}
    listed = ((task, team) for task, teams in found for team in teams)
    return [
        (task, team) for task, team in listed if not quotas.broken_by([*map(row.__getitem__, team)])
    ]


def by_brute_force(instance: Instance) -> Solved:
    """Solve an instance by exhaustive search. This suits about ten people with small loads."""
    options, ids = minimal_teams(instance), [person.id for person in instance.people]
    numbers = {task.id: number for number, task in enumerate(instance.tasks)}
    profits = in_units([Fraction(task.profit) for task in instance.tasks])[1]
    # The search's state is the load left to each person, and then the capacity left to each task.
    rows = [
        {*map(ids.index, team), *[len(ids) + numbers[task.id]] * (task.capacity is not None)}
        for task, team in options
    ]

    @cache
    def best(left: tuple[int, ...]) -> tuple[int, tuple[int, ...]]:
        first = next((row for row in range(len(ids)) if left[row]), None)
        if first is None:
            return 0, ()
        choices = [best((*left[:first], 0, *left[first + 1 :]))]
        for option, used in enumerate(rows):
            if first in used and all(map(left.__getitem__, used)):
                profit, taken = best(tuple([n - (row in used) for row, n in enumerate(left)]))
                choices.append((profit + profits[numbers[options[option][0].id]], (*taken, option)))
        return max(choices)

    start = (*(p.load for p in instance.people), *(t.capacity or 0 for t in instance.tasks))
    counts = Counter(options[option] for option in best(start)[1])
    teams = tuple(Team(task.id, sorted(team), count) for (task, team), count in counts.items())
    return Solved(instance, teams, max((len(team) for _, team in options), default=0))
