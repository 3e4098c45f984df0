"""Finds, by bisection, the profit of a task at which the subject's answer changes.

A solver usually does worst just beside that profit, where it only just makes the wrong choice.
"""

from collections.abc import Callable, Sequence
from itertools import accumulate
from math import floor, isqrt
from typing import NamedTuple

from teamgroup_ref.model import Instance, Solution, Team
from teamgroup_verify.search.draft import Draft, whole_profit

_RIVALS = 3  # teams whose profits give breakpoints; each doubling of those costs one more call
_POWERS = (0, 0.5, 1)  # greedy algorithms rank by profit over such a power of the team's size
_Ask = Callable[[Instance], Solution | None]


class Bisection(NamedTuple):
    """Which profits to bisect, and what to look for.

    Attributes:
        tasks: The tasks whose profits change, all in proportion.
        members: A team for the first of them.
        against: The teams that compete with it.
        most_earned: If given, the profits rise as far as the subject earns no more than this.
        done: Otherwise they fall as far as the subject still does so many of the tasks.
    """

    tasks: Sequence[str]
    members: Sequence[str]
    against: Sequence[Team]
    most_earned: float | None = None
    done: int = 1


def bisect_profit(bisection: Bisection, draft: Draft, steps: int, ask: _Ask) -> None:
    """Set the draft's profits to just where the subject's answer is about to change.

    It first bisects the likely breakpoints, and then takes ``steps`` more between the nearest two.
    ``ask`` returns the subject's answer to an instance, or ``None`` if that cannot be tried.
    """
    start = {id: int(draft.tasks[id].profit) for id in bisection.tasks}
    unit, rising = start[bisection.tasks[0]], bisection.most_earned is not None

    def set_to(profit: int) -> None:
        for id, first in start.items():
            draft.set_profit(id, first * profit / unit)

    def is_low(profit: int) -> bool | None:
        set_to(profit)
        if (answer := ask(draft.instance())) is None:
            return None
        known = [team for team in answer.teams if team.task in draft.tasks]
        if bisection.most_earned is None:
            return len(start.keys() & {team.task for team in known if team.count}) < bisection.done
        return sum(draft.tasks[t.task].profit * t.count for t in known) <= bisection.most_earned

    profits, low, high = _breakpoints(bisection, draft), None, None
    while profits:
        middle = len(profits) // 2
        if (below := is_low(profits[middle])) is None:
            del profits[middle]
        elif below:
            low, profits = profits[middle], profits[middle + 1 :]
        else:
            high, profits = profits[middle], profits[:middle]
    for _ in range(steps):
        if low is None or high is None or high - low < 2:
            break
        if (below := is_low(profit := max(low + 1, isqrt(low * high)))) is None:
            break
        low, high = (profit, high) if below else (low, profit)
    set_to((low if rising else high) or unit)


def _breakpoints(bisection: Bisection, draft: Draft) -> list[int]:
    """The profits at which answers are likely to change, in ascending order.

    They lie on either side of where the task ties with a rival team, in profit or in profit for
    each person or skill, or with several rivals together. Two extremes are added.
    """
    task, members = draft.tasks[bisection.tasks[0]], set(bisection.members)
    others = [
        t for t in bisection.against if t.task in draft.tasks and t.task not in bisection.tasks
    ]
    met = [team for team in others if members.intersection(team.members)] or others
    sized = [(draft.tasks[team.task], len(team.members)) for team in met]
    rivals = sorted(((int(t.profit), size, len(t.skills)) for t, size in sized), reverse=True)
    points: list[float] = [int(task.profit)]
    for profit, size, skills in list(dict.fromkeys(rivals))[:_RIVALS]:
        shares = {len(members) / max(1, size), len(task.skills) / skills}
        points += (profit * share**power for share in shares for power in _POWERS)
    if sums := list(accumulate(profit for profit, _, _ in rivals)):
        points += [*sums[1:_RIVALS], sums[-1]]
        if bisection.most_earned is not None:
            points += (sums[0] / parts for parts in range(2, _RIVALS + 1))
    near = {floor(point) + step for point in points for step in (0, 1)}
    near |= {int(point) - 1 for point in points if point == int(point)}
    return sorted(set(map(whole_profit, [*near, min(points) / 16, max(points) * 16])))
