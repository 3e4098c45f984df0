"""Do a solution's prices prove an upper bound? In whole numbers throughout."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from math import lcm

from teamgroup_ref.model import Prices, Task
from teamgroup_verify.judge.checking.cheap_teams import CheapTeams
from teamgroup_verify.judge.checking.feasibility import Violation, listed, shown
from teamgroup_verify.judge.effort import Effort, OutOfReachError
from teamgroup_verify.judge.enumeration import Catalogue
from teamgroup_verify.judge.rules import Group, Rules


@dataclass(frozen=True)
class Audit:
    """What the prices show."""

    violations: list[Violation]
    unchecked: int
    """Tasks whose cheapest team was out of reach."""
    bound: Fraction | None
    """A true bound. Unchecked tasks count at their ceiling."""


@dataclass(frozen=True)
class Subproblem:
    """Some of the groupings; by default, all."""

    times: Mapping[str, tuple[int, int]] = field(default_factory=dict)
    """The least and most times that a task is done."""
    kept_out: frozenset[tuple[str, str]] = frozenset()
    """This person is in no team for this task."""
    reserved: frozenset[tuple[str, str]] = frozenset()
    """This person is in no team for any task but this."""

    def span(self, rules: Rules, task: Task) -> tuple[int, int]:
        return self.times.get(task.id) or (0, rules.most_times(task))

    def barred(self, task: Task) -> Group:
        out = (person for person, id in self.kept_out if id == task.id)
        return frozenset([*out, *(person for person, id in self.reserved if id != task.id)])


def refusal(faults: list[str], unchecked: int = 0) -> Audit:
    return Audit([Violation("certificate", fault) for fault in faults], unchecked, None)


def audit(rules: Rules, prices: Prices, effort: Effort, teams: Catalogue | None = None) -> Audit:
    """Prices y, z ≥ 0 prove OPT ≤ Σ f y + Σ g z if each team for t costs at least λ_t - z_t.

    That is a bound on the LP too. A list of all minimal ``teams`` spares searching for cheap ones.
    """
    faults = []
    for id, price in prices.tasks.items():
        if price < 0:
            faults.append(f"the task {id!r} has a negative price")
        elif price > 0 and id in rules.tasks and rules.tasks[id].capacity is None:
            faults.append(f"the task {id!r} is unlimited, so its price must be 0")
    return refusal(faults) if faults else audit_case(rules, prices, Subproblem(), effort, teams)


def audit_case(
    rules: Rules, prices: Prices, case: Subproblem, effort: Effort, teams: Catalogue | None = None
) -> Audit:
    """A task's price counts as often as it can be done or, if negative, as it must be."""
    if faults := _malformed(rules, prices):
        return refusal(faults)
    y = {id: Fraction(price) for id, price in prices.people.items()}
    z = {id: Fraction(prices.tasks.get(id, 0)) for id in rules.tasks}
    owed = {id: Fraction(task.profit) - z[id] for id, task in rules.tasks.items()}
    scale = lcm(*(amount.denominator for amount in (*y.values(), *owed.values())))
    whole = dict.fromkeys(rules.people, 0) | {id: int(price * scale) for id, price in y.items()}
    search = CheapTeams(rules, whole, int(max(owed.values(), default=0) * scale), effort)

    def team_below(task: Task, limit: int) -> Group | None:
        if teams is None:
            return search.below(task, limit, case.barred(task))
        allowed = filter(case.barred(task).isdisjoint, teams[task.id])
        return next((team for team in allowed if sum(whole[id] for id in team) < limit), None)

    bound = sum((rules.people[id].load * price for id, price in y.items()), Fraction(0))
    unchecked = 0
    for task in sorted(rules.tasks.values(), key=lambda task: len(task.skills)):
        least, most = case.span(rules, task)
        try:
            limit = int(owed[task.id] * scale)
            team = team_below(task, limit) if most and limit > 0 else None
        except OutOfReachError:
            unchecked, team, z[task.id] = unchecked + 1, None, Fraction(task.profit)
        if team is not None:
            faults.append(
                f"the team {listed(team)} is qualified for {task.id!r} and costs "
                f"{shown(Fraction(sum(whole[id] for id in team), scale))}, "
                f"less than the {shown(owed[task.id])} that the prices must cover"
            )
        bound += z[task.id] * (most if z[task.id] > 0 else least)
    return refusal(faults, unchecked) if faults else Audit([], unchecked, bound)


def _malformed(rules: Rules, prices: Prices) -> list[str]:
    unknown = [("person", id) for id in prices.people if id not in rules.people]
    unknown += [("task", id) for id in prices.tasks if id not in rules.tasks]
    return [f"a price is given for the unknown {what} {id!r}" for what, id in unknown] + [
        f"the person {id!r} has a negative price" for id, y in prices.people.items() if y < 0
    ]
