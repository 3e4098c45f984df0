"""Do a solution's prices prove an upper bound? In whole numbers throughout."""

from dataclasses import dataclass
from fractions import Fraction
from math import lcm

from teamgroup_ref.model import Prices
from teamgroup_verify.judge.cheap_teams import CheapTeams
from teamgroup_verify.judge.checker import Violation, listed, shown
from teamgroup_verify.judge.effort import Effort, OutOfReachError
from teamgroup_verify.judge.rules import Rules


@dataclass(frozen=True)
class Audit:
    """What the prices show."""

    violations: list[Violation]
    unchecked: int
    """Tasks whose cheapest team was out of reach."""
    bound: Fraction | None
    """A true bound on the LP, and so on OPT. Unchecked tasks count at their ceiling."""


def audit(rules: Rules, prices: Prices, effort: Effort) -> Audit:
    """Prices y, z ≥ 0 prove OPT ≤ Σ f y + Σ g z if each team for t costs at least λ_t - z_t."""
    faults = _malformed(rules, prices)
    if faults:
        return Audit([Violation("certificate", fault) for fault in faults], 0, None)

    y = {id: Fraction(prices.people.get(id, 0)) for id in rules.people}
    z = {id: Fraction(prices.tasks.get(id, 0)) for id in rules.tasks}
    owed = {id: Fraction(task.profit) - z[id] for id, task in rules.tasks.items()}
    scale = lcm(*(amount.denominator for amount in (*y.values(), *owed.values())))
    whole = {id: int(price * scale) for id, price in y.items()}
    search = CheapTeams(rules, whole, int(max(owed.values(), default=0) * scale), effort)

    unchecked = []
    for task in sorted(rules.tasks.values(), key=lambda task: len(task.skills)):
        if owed[task.id] <= 0 or rules.most_times(task) == 0:
            continue
        try:
            team = search.below(task, int(owed[task.id] * scale))
        except OutOfReachError:
            unchecked.append(task)
            continue
        if team is not None:
            faults.append(
                f"the team {listed(team)} is qualified for {task.id!r} and costs "
                f"{shown(sum((y[id] for id in team), Fraction(0)))}, "
                f"less than the {shown(owed[task.id])} that the prices must cover"
            )
    if faults:
        return Audit([Violation("certificate", fault) for fault in faults], len(unchecked), None)

    bound = rules.ceiling(unchecked)
    bound += sum(person.load * y[id] for id, person in rules.people.items())
    bound += sum((task.capacity or 0) * z[id] for id, task in rules.tasks.items())
    return Audit([], len(unchecked), bound)


def _malformed(rules: Rules, prices: Prices) -> list[str]:
    faults = []
    for what, priced, known in (
        ("person", prices.people, rules.people),
        ("task", prices.tasks, rules.tasks),
    ):
        for id, price in priced.items():
            if id not in known:
                faults.append(f"a price is given for the unknown {what} {id!r}")
            elif price < 0:
                faults.append(f"the {what} {id!r} has a negative price")
            elif what == "task" and price > 0 and rules.tasks[id].capacity is None:
                faults.append(f"the task {id!r} is unlimited, so its price must be 0")
    return faults
