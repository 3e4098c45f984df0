"""Bisection for the pay at which the subject's answer changes."""

from collections.abc import Callable, Sequence
from itertools import accumulate
from math import floor, isqrt
from typing import NamedTuple

from teamgroup_ref.model import Instance, Solution, Team
from teamgroup_verify.search.draft import Draft, within_pay

_RIVALS = 3  # whose pay gives landmarks; each doubling of those costs one more call
_POWERS = (0, 0.5, 1)  # greedy orders divide pay by a power of the size


class Dial(NamedTuple):
    """Tasks whose pay moves in proportion, with a team for the first, and the teams against it.

    With ``most_earned`` it rises as far as the subject earns no more than that. Otherwise it falls
    as far as the subject still does ``done`` of the tasks.
    """

    tasks: Sequence[str]
    members: Sequence[str]
    against: Sequence[Team]
    most_earned: float | None = None
    done: int = 1


def turn(dial: Dial, draft: Draft, steps: int, ask: Callable[[Instance], Solution | None]) -> None:
    """First among the pays at which answers tend to change, then by ``steps`` between two."""
    start = {id: int(draft.tasks[id].profit) for id in dial.tasks}
    unit, rising = start[dial.tasks[0]], dial.most_earned is not None

    def set_to(pay: int) -> None:
        for id, profit in start.items():
            draft.pay(id, profit * pay / unit)

    def is_low(pay: int) -> bool | None:
        set_to(pay)
        if (answer := ask(draft.instance())) is None:
            return None
        known = [team for team in answer.teams if team.task in draft.tasks]
        if dial.most_earned is None:
            return len(start.keys() & {team.task for team in known if team.count}) < dial.done
        return sum(draft.tasks[t.task].profit * t.count for t in known) <= dial.most_earned

    pays, low, high = _landmarks(dial, draft), None, None
    while pays:
        middle = len(pays) // 2
        if (below := is_low(pays[middle])) is None:
            del pays[middle]
        elif below:
            low, pays = pays[middle], pays[middle + 1 :]
        else:
            high, pays = pays[middle], pays[:middle]
    for _ in range(steps):
        if low is None or high is None or high - low < 2:
            break
        if (below := is_low(pay := max(low + 1, isqrt(low * high)))) is None:
            break
        low, high = (pay, high) if below else (low, pay)
    set_to((low if rising else high) or unit)


def _landmarks(dial: Dial, draft: Draft) -> list[int]:
    """Where the task ties with a rival, by pay, by pay a head or a skill, or with several."""
    task, members = draft.tasks[dial.tasks[0]], set(dial.members)
    others = [t for t in dial.against if t.task in draft.tasks and t.task not in dial.tasks]
    met = [team for team in others if members.intersection(team.members)] or others
    rivals = sorted(
        (
            (int(draft.tasks[t.task].profit), len(t.members), len(draft.tasks[t.task].skills))
            for t in met
        ),
        reverse=True,
    )
    marks: list[float] = [int(task.profit)]
    for pay, size, skills in list(dict.fromkeys(rivals))[:_RIVALS]:
        shares = {len(members) / max(1, size), len(task.skills) / skills}
        marks += (pay * share**power for share in shares for power in _POWERS)
    if sums := list(accumulate(pay for pay, _, _ in rivals)):
        marks += [*sums[1:_RIVALS], sums[-1]]
        marks += (
            sums[0] / parts for parts in range(2, _RIVALS + 1) if dial.most_earned is not None
        )
    near = {floor(mark) + step for mark in marks for step in (0, 1)}
    near |= {int(mark) - 1 for mark in marks if mark == int(mark)}
    return sorted(set(map(within_pay, [*near, min(marks) / 16, max(marks) * 16])))
