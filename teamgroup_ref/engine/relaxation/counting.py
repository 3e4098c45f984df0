"""The bound by counting: all the loads together, divided by the size of the smallest team.

As a certificate, it gives everyone one price. It matters where pricing is too hard to be exact.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from functools import cache

from teamgroup_ref.budget import Budget
from teamgroup_ref.engine.incumbent import Incumbent
from teamgroup_ref.paper.lp.certificate import Grid, certify
from teamgroup_ref.problem import Column, Problem

_MOST_STEPS = 1_000_000  # for one size; more proves larger teams, which `check` may not confirm
_WORK_A_STEP = 1.5e-7


class _TooLongError(Exception):
    pass


def _offers(problem: Problem, task: int) -> dict[int, int]:
    """Which of the task's skills each holder has, as bits with the rarest lowest."""
    offers: dict[int, int] = defaultdict(int)
    for bit, skill in enumerate(sorted(problem.skills[task], key=problem.supply.__getitem__)):
        for u in problem.holders[skill]:
            offers[u] |= 1 << bit
    return dict(offers)


def _fewest_on_a_network(problem: Problem, skills: int, offers: Mapping[int, int]) -> int:
    """Along a spanning tree, each member after the first adds only what a neighbour lacks."""
    added, widest_first = 1, sorted(offers, key=lambda u: -offers[u].bit_count())
    for u in widest_first:
        if offers[u].bit_count() <= added:
            break
        lacked = ((offers[u] & ~offers.get(v, 0)).bit_count() for v in problem.neighbours[u])
        added = max(added, max(lacked, default=0))
    return 1 + -(-(skills - offers[widest_first[0]].bit_count()) // added)


def _coverable(offers: Iterable[int], skills: int, size: int, budget: Budget) -> bool:
    """By so many people, whatever the rule. Depth first, on the holders of the rarest skill."""
    distinct, steps = sorted(set(offers)), 0
    widest = max(map(int.bit_count, distinct))

    @cache
    def holders(skill: int) -> list[int]:
        return [offer for offer in distinct if offer & skill]

    stack = [((1 << skills) - 1, size)]
    while stack:
        missing, seats = stack.pop()
        if not missing:
            return True
        rests = [missing & ~offer for offer in holders(missing & -missing)]
        stack += ((rest, seats - 1) for rest in rests if rest.bit_count() <= (seats - 1) * widest)
        steps += len(rests)
        budget.charge(_WORK_A_STEP * len(rests))
        if steps > _MOST_STEPS or budget.spent:
            raise _TooLongError
    return False


def smallest_team(problem: Problem, task: int, known: int, budget: Budget) -> int:
    """A size that no team is below; it stops at that of a ``known`` team."""
    offers, skills = _offers(problem, task), len(problem.skills[task])
    budget.charge(_WORK_A_STEP * sum(len(problem.holders[s]) for s in problem.skills[task]))
    size = -(-skills // max(map(int.bit_count, offers.values())))
    if problem.rule.kind != "none":
        size = max(size, _fewest_on_a_network(problem, skills, offers))
    try:
        while size < known and not _coverable(offers.values(), skills, size, budget):
            size += 1
    except _TooLongError:
        pass
    return size


def _best_price(problem: Problem, grid: Grid, sizes: Mapping[int, int]) -> tuple[int, int]:
    """The bound and its price, in ticks: the teams that pay most a member take the loads first."""
    left, bound = sum(problem.loads), 0
    prices = {task: -(-grid.profits[task] // size) for task, size in sizes.items()}
    for task in sorted(prices, key=prices.__getitem__, reverse=True):
        taken = min(left, problem.most_times(task) * sizes[task])
        left, bound = left - taken, bound + taken * prices[task]
        if not left:
            return bound, prices[task]
    return bound, 0


def count_people(
    problem: Problem, teams: Iterable[Column], best: Incumbent, budget: Budget
) -> None:
    """The known ``teams`` show where no count can improve the bound."""
    grid, known = Grid.of(problem), dict.fromkeys(problem.open_tasks, len(problem.loads))
    for task, members in teams:
        known[task] = min(known[task], len(members))
    if not known or _best_price(problem, grid, known)[0] >= best.bound * grid.ticks:
        return
    sizes = dict.fromkeys(known, 1)
    for done, task in enumerate(known):
        if not budget.spent:
            part = budget.part(1 / (len(known) - done))
            sizes[task] = smallest_team(problem, task, known[task], part)
    price = _best_price(problem, grid, sizes)[1]
    lower_bounds = {task: price * size for task, size in sizes.items()}
    best.certify(certify(problem, grid, [price] * len(problem.loads), lower_bounds))
