"""Check whether a solution's prices prove an upper bound, in exact arithmetic."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from math import lcm

from teamgroup_ref.model import Prices, Task
from teamgroup_verify.judge.checking.cheap_teams import CheapTeams
from teamgroup_verify.judge.checking.feasibility import Violation, listed, shown
from teamgroup_verify.judge.effort import Effort, OutOfReachError
from teamgroup_verify.judge.enumeration import TeamsByTask
from teamgroup_verify.judge.rules import Group, Rules


@dataclass(frozen=True)
class Audit:
    """The result of checking a certificate."""

    violations: list[Violation]
    unchecked: int
    """The number of tasks whose cheapest team could not be found within the limits."""
    bound: Fraction | None
    """A valid upper bound, or ``None`` if the certificate has violations.

    It includes the most that each unchecked task could possibly earn.
    """


@dataclass(frozen=True)
class Subproblem:
    """The groupings at one node of a branching tree. By default, these are all the groupings."""

    times: Mapping[str, tuple[int, int]] = field(default_factory=dict)
    """For some tasks, the fewest and the most times that they are done."""
    kept_out: frozenset[tuple[str, str]] = frozenset()
    """Pairs of a person and a task, where the person is in no team for that task."""
    reserved: frozenset[tuple[str, str]] = frozenset()
    """Pairs of a person and a task, where the person is in no team for any other task."""

    def span(self, rules: Rules, task: Task) -> tuple[int, int]:
        """Return the fewest and the most times that the task is done."""
        return self.times.get(task.id) or (0, rules.most_times(task))

    def barred(self, task: Task) -> Group:
        """Return the people who may not be in a team for the task."""
        out = (person for person, id in self.kept_out if id == task.id)
        return frozenset([*out, *(person for person, id in self.reserved if id != task.id)])


def refusal(faults: list[str], unchecked: int = 0) -> Audit:
    """Return the audit of a certificate that is invalid for these reasons."""
    return Audit([Violation("certificate", fault) for fault in faults], unchecked, None)


def audit(rules: Rules, prices: Prices, effort: Effort, teams: TeamsByTask | None = None) -> Audit:
    """Return the upper bound that the prices prove, or the reasons why they prove none.

    Prices y ≥ 0 on people and z ≥ 0 on tasks prove that the optimum is at most Σ f y + Σ g z, for
    the loads f and the capacities g, if each qualified team for a task t costs at least its profit
    less z_t. That sum also bounds the LP. Pass all the minimal ``teams``, if they are known, to
    avoid searching for cheap ones.
    """
    faults = []
    for id, price in prices.tasks.items():
        if price < 0:
            faults.append(f"the task {id!r} has a negative price")
        elif price > 0 and id in rules.tasks and rules.tasks[id].capacity is None:
            faults.append(f"the task {id!r} is unlimited, so its price must be 0")
    return refusal(faults) if faults else audit_case(rules, prices, Subproblem(), effort, teams)


def audit_case(
    rules: Rules, prices: Prices, case: Subproblem, effort: Effort, teams: TeamsByTask | None = None
) -> Audit:
    """Audit the prices at one node of a branching tree.

    Here a task's price may be negative. In the bound, a positive price is multiplied by the most
    times that the task is done, and a negative one by the fewest.
    """
    if faults := _malformed(rules, prices):
        return refusal(faults)
    y = {id: Fraction(price) for id, price in prices.people.items()}
    z = {id: Fraction(prices.tasks.get(id, 0)) for id in rules.tasks}
    must_cover = {id: Fraction(task.profit) - z[id] for id, task in rules.tasks.items()}
    scale = lcm(*(amount.denominator for amount in (*y.values(), *must_cover.values())))
    whole = dict.fromkeys(rules.people, 0) | {id: int(price * scale) for id, price in y.items()}
    search = CheapTeams(rules, whole, int(max(must_cover.values(), default=0) * scale), effort)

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
            limit = int(must_cover[task.id] * scale)
            team = team_below(task, limit) if most and limit > 0 else None
        except OutOfReachError:
            unchecked, team, z[task.id] = unchecked + 1, None, Fraction(task.profit)
        if team is not None:
            faults.append(
                f"the team {listed(team)} is qualified for {task.id!r} and costs "
                f"{shown(Fraction(sum(whole[id] for id in team), scale))}, "
                f"less than the {shown(must_cover[task.id])} that the prices must cover"
            )
        bound += z[task.id] * (most if z[task.id] > 0 else least)
    return refusal(faults, unchecked) if faults else Audit([], unchecked, bound)


def _malformed(rules: Rules, prices: Prices) -> list[str]:
    unknown = [("person", id) for id in prices.people if id not in rules.people]
    unknown += [("task", id) for id in prices.tasks if id not in rules.tasks]
    return [f"a price is given for the unknown {what} {id!r}" for what, id in unknown] + [
        f"the person {id!r} has a negative price" for id, y in prices.people.items() if y < 0
    ]
