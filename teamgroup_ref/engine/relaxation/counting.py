"""Bounds the profit by counting: the sum of all loads, divided by the size of the smallest team.

Its certificate gives everyone the same price. It matters where pricing is too hard to be exact.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from functools import cache

from teamgroup_ref.budget import Budget
from teamgroup_ref.engine.incumbent import Incumbent
from teamgroup_ref.paper.lp.certificate import Grid, certify
from teamgroup_ref.problem import Column, Problem

_MOST_STEPS = 1_000_000  # for each size; more proves larger sizes, which `check` may not confirm
_WORK_PER_STEP = 1.5e-7


class _TooLongError(Exception):
    pass


def _skill_masks(problem: Problem, task: int) -> dict[int, int]:
    """Return which of the task's skills each holder has, as bits with the rarest lowest."""
    masks: dict[int, int] = defaultdict(int)
    for bit, skill in enumerate(sorted(problem.skills[task], key=problem.supply.__getitem__)):
        for u in problem.holders[skill]:
            masks[u] |= 1 << bit
    return dict(masks)


def _fewest_on_a_network(problem: Problem, skills: int, masks: Mapping[int, int]) -> int:
    """Return a lower bound on a connected team's size.

    Along a spanning tree, each member after the first adds only the skills that a neighbour lacks.
    """
    added, widest_first = 1, sorted(masks, key=lambda u: -masks[u].bit_count())
    for u in widest_first:
        if masks[u].bit_count() <= added:
            break
        new = ((masks[u] & ~masks.get(v, 0)).bit_count() for v in problem.neighbours[u])
        added = max(added, max(new, default=0))
    return 1 + -(-(skills - masks[widest_first[0]].bit_count()) // added)


def _coverable(masks: Iterable[int], skills: int, size: int, budget: Budget) -> bool:
    """Say whether ``size`` people can cover the skills, whatever the rule."""
    distinct, steps = sorted(set(masks)), 0
    widest = max(map(int.bit_count, distinct))

    @cache
    def holders(skill: int) -> list[int]:
        return [mask for mask in distinct if mask & skill]

    stack = [((1 << skills) - 1, size)]
    while stack:
        missing, places = stack.pop()
        if not missing:
            return True
        rests = [missing & ~mask for mask in holders(missing & -missing)]
        stack += ((rest, places - 1) for rest in rests if rest.bit_count() <= (places - 1) * widest)
        steps += len(rests)
        budget.charge(_WORK_PER_STEP * len(rests))
        if steps > _MOST_STEPS or budget.spent:
            raise _TooLongError
    return False


def smallest_team(problem: Problem, task: int, known: int, budget: Budget) -> int:
    """Return a lower bound on the size of the task's teams, one of which has ``known`` members."""
    masks, skills = _skill_masks(problem, task), len(problem.skills[task])
    budget.charge(_WORK_PER_STEP * sum(len(problem.holders[s]) for s in problem.skills[task]))
    size = -(-skills // max(map(int.bit_count, masks.values())))
    if problem.rule.kind != "none":
        size = max(size, _fewest_on_a_network(problem, skills, masks))
    try:
        while size < known and not _coverable(masks.values(), skills, size, budget):
            size += 1
    except _TooLongError:
        pass
    return size


def _best_price(problem: Problem, grid: Grid, sizes: Mapping[int, int]) -> tuple[int, int]:
    """Return the bound and its price, in ticks. The most profit per member gets the loads first."""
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
    """Offer ``best`` the counting bound, unless the known ``teams`` show that it cannot help."""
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
