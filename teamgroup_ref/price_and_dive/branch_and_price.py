"""The exact finish for many teams: branch and price, best bound first."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from heapq import heappop, heappush
from itertools import count

from teamgroup_ref.budget import Budget, OutOfBudgetError
from teamgroup_ref.price_and_dive.incumbent import Incumbent
from teamgroup_ref.price_and_dive.node_lp import Node, NodeLp
from teamgroup_ref.problem import Column, Stock

_CANDIDATES = 6
_FRACTION = 1e-4

Split = tuple[Node, Node]


def branch_and_price(lp: NodeLp, best: Incumbent, budget: Budget) -> None:
    """Lowers the bound for as long as it runs.

    A fractional node that neither kind of split applies to stays open, and keeps its bound.
    """
    order, stuck = count(), 0
    queue = [(-best.bound, 0, Node(lp.problem.loads))]
    try:
        while queue and -queue[0][0] > best.profit:
            best.prove(max(stuck, -queue[0][0]))
            negated, _, node = heappop(queue)
            bound = _solve(lp, node, -negated, best, budget)
            if bound <= best.profit:
                continue
            amounts = lp.amounts()
            best.offer(_rounded(lp, amounts))
            splits = sorted(_splits(lp, amounts), key=lambda scored: -scored[0])[:_CANDIDATES]
            if not splits:
                stuck = max(stuck, bound)
                continue
            chosen = max(
                (split for _, split in splits), key=lambda s: _worth(lp, s, bound, best, budget)
            )
            for child in chosen:
                heappush(queue, (-bound, -next(order), child))
        best.prove(stuck)
    except OutOfBudgetError:
        pass
    finally:
        lp.restrict(Node(lp.problem.loads))


def _solve(lp: NodeLp, node: Node, bound: int, best: Incumbent, budget: Budget) -> int:
    lp.restrict(node)
    better = True
    while better and bound > best.profit:
        lp.estimate(budget)
        better, proven = lp.price(budget)
        bound = min(bound, proven)
    return bound


def _rounded(lp: NodeLp, amounts: dict[Column, float]) -> dict[Column, int]:
    stock = Stock(lp.problem)
    for team in sorted(amounts, key=lambda team: -amounts[team]):
        stock.take(team, min(stock.room(team), max(1, round(amounts[team]))))
    return stock.picks


def _worth(lp: NodeLp, split: Split, bound: int, best: Incumbent, budget: Budget) -> float:
    """Strong branching over the pool: how far both children fall, as far as it matters."""
    worth = 1.0
    for child in split:
        lp.restrict(child)
        worth *= min(max(bound + 1 - lp.estimate(budget), 1e-3), bound + 1 - best.profit)
    return worth


def _splits(lp: NodeLp, amounts: dict[Column, float]) -> Iterator[tuple[float, Split]]:
    """On how often a task is done, or on which tasks may have a person whose load is 1."""
    node, problem = lp.node, lp.problem
    done: dict[int, float] = defaultdict(float)
    shared: dict[int, dict[int, float]] = defaultdict(lambda: defaultdict(float))
    for team, amount in amounts.items():
        done[team.task] += amount
        for u in team.members:
            shared[u][team.task] += amount

    for task, total in done.items():
        (least, most), whole = lp.span(task), int(total)
        if (
            fraction := min(total - whole, whole + 1 - total)
        ) > _FRACTION and least <= whole < most:
            fewer, more = (
                {**node.counts, task: span} for span in ((least, whole), (whole + 1, most))
            )
            yield (
                fraction * lp.grid.profits[task],
                (replace(node, counts=fewer), replace(node, counts=more)),
            )

    for u, tasks in shared.items():
        if len(tasks) > 1 and problem.loads[u] == 1:
            favourite = max(tasks, key=tasks.__getitem__)
            others = [task for task in problem.open_tasks if task != favourite]
            fraction = min(tasks[favourite], sum(tasks.values()) - tasks[favourite])
            yield (
                fraction * (lp.prices[u] + 1),
                (_barring(node, u, [favourite]), _barring(node, u, others)),
            )


def _barring(node: Node, u: int, tasks: list[int]) -> Node:
    more = {task: node.barred.get(task, frozenset()) | {u} for task in tasks}
    return replace(node, barred={**node.barred, **more})
