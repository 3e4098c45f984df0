"""Compute exact bounds on the LP's value from untrusted primal and dual solutions."""

from collections import Counter
from collections.abc import Mapping
from fractions import Fraction
from math import lcm

from teamgroup_verify.judge.enumeration import TeamsByTask
from teamgroup_verify.judge.rules import Group, Rules


def lower_bound(rules: Rules, amounts: Mapping[tuple[str, Group], Fraction]) -> Fraction:
    """Return a lower bound on the LP from fractional amounts of qualified teams.

    The amounts may exceed the loads and capacities. Each is scaled down by the worst excess of any
    constraint that it is in, which makes them feasible.
    """
    joined: dict[str, Fraction] = Counter()  # type: ignore[assignment]
    done: dict[str, Fraction] = Counter()  # type: ignore[assignment]
    taken = {key: amount for key, amount in amounts.items() if amount > 0}
    for (id, team), amount in taken.items():
        done[id] += amount
        for member in team:
            joined[member] += amount
    value = Fraction(0)
    for (id, team), amount in taken.items():
        task = rules.tasks[id]
        shares = [rules.people[member].load / joined[member] for member in team]
        if task.capacity is not None:
            shares.append(task.capacity / done[id])
        value += Fraction(task.profit) * amount * min(Fraction(1), *shares)
    return value


def upper_bound(rules: Rules, teams: TeamsByTask, prices: Mapping[str, Fraction]) -> Fraction:
    """Return an upper bound on the LP from any prices on people, given all the minimal teams.

    The bound is the total price of the loads, plus the amount by which each task's profit exceeds
    its cheapest team, times the most that the task can be done. A negative price counts as 0.
    """
    scale = lcm(*(price.denominator for price in prices.values()))
    whole = {id: max(0, int(prices.get(id, 0) * scale)) for id in rules.people}
    bound = Fraction(sum(person.load * whole[id] for id, person in rules.people.items()), scale)
    for id, found in teams.items():
        if found:
            cheapest = Fraction(min(sum(whole[member] for member in team) for team in found), scale)
            margin = Fraction(rules.tasks[id].profit) - cheapest
            bound += max(margin, Fraction(0)) * rules.most_times(rules.tasks[id])
    return bound
