"""The exact finish for many teams: branch and price (Barnhart and others 1998)."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from heapq import heappop, heappush
from itertools import count
from math import inf

from teamgroup_ref.budget import Budget, OutOfBudgetError
from teamgroup_ref.engine.exact.tree import Decision, Tree
from teamgroup_ref.engine.incumbent import Incumbent
from teamgroup_ref.engine.relaxation.node_lp import Node, NodeLp
from teamgroup_ref.problem import Column, Stock

_CANDIDATES = 3  # splits tried at a node; more give a smaller tree of slower nodes
# After a share of the budget, a gap must be narrow, or be closing at a share of the pace that would
# end it in time. Stricter leaves more time for better groupings, and loses some proofs.
_TRIAL, _NARROW_GAP, _LEAST_PACE = 0.15, 0.003, 1.0
_FRACTION, _LEAST_FALL = 1e-4, 1e-3


def branch_and_price(
    lp: NodeLp, best: Incumbent, budget: Budget, may_give_up: bool = False, most_leaves: float = inf
) -> None:
    """Lowers the bound for as long as it runs, or until it is plain that the gap will not close.

    A fractional node that no split applies to, or past the ``most_leaves``, keeps its bound.
    """
    order, stuck, root = count(), 0, Tree(best.certificate)
    first_gap, leaves = best.gap, 1
    queue = [(-root.certificate.bound, 0, Node(lp.problem.loads), root)]
    try:
        while queue and -queue[0][0] > best.profit:
            best.prove(max(stuck, -queue[0][0]), root)
            late = may_give_up and budget.used > _TRIAL and best.gap > _NARROW_GAP
            if late and 1 - best.gap / first_gap < _LEAST_PACE * budget.used:
                return
            _, _, node, tree = heappop(queue)
            bound = _solve(lp, node, tree, best, budget)
            if bound <= best.profit:
                continue
            primal = lp.primal()
            best.offer(_rounded(lp, primal))
            scored = sorted(_decisions(lp, primal), key=lambda pair: -pair[0])[:_CANDIDATES]
            if not scored or leaves >= most_leaves:
                stuck = max(stuck, bound)
                continue
            splits = {decision: _children(lp, decision) for _, decision in scored}
            chosen = max(splits, key=lambda one: _worth(lp, splits[one], bound, best, budget))
            leaves += 1
            tree.fork = chosen, Tree(tree.certificate), Tree(tree.certificate)
            for child, subtree in zip(splits[chosen], tree.fork[1:], strict=True):
                heappush(queue, (-bound, -next(order) - 1, child, subtree))
        best.prove(stuck, root)
    except OutOfBudgetError:
        pass
    finally:
        lp.restrict(Node(lp.problem.loads))


def _solve(lp: NodeLp, node: Node, tree: Tree, best: Incumbent, budget: Budget) -> int:
    lp.restrict(node)
    better = True
    while better and tree.certificate.bound > best.profit:
        lp.estimate(budget)
        better, proven = lp.price(budget)
        tree.certificate = min(tree.certificate, proven, key=lambda one: one.value)
    return tree.certificate.bound


def _rounded(lp: NodeLp, primal: dict[Column, float]) -> dict[Column, int]:
    stock = Stock(lp.problem)
    for team in sorted(primal, key=lambda team: -primal[team]):
        stock.take(team, min(stock.room(team), max(1, round(primal[team]))))
    return stock.picks


def _worth(lp: NodeLp, split: list[Node], bound: int, best: Incumbent, budget: Budget) -> float:
    """Strong branching over the pool: how far both children fall, as far as it matters."""
    worth = 1.0
    for child in split:
        lp.restrict(child)
        worth *= min(max(bound + 1 - lp.estimate(budget), _LEAST_FALL), bound + 1 - best.profit)
    return worth


def _decisions(lp: NodeLp, primal: dict[Column, float]) -> Iterator[tuple[float, Decision]]:
    """On how often a task is done, or on which tasks may have a person whose load is 1."""
    done: dict[int, float] = defaultdict(float)
    shared: dict[int, dict[int, float]] = defaultdict(lambda: defaultdict(float))
    for team, amount in primal.items():
        done[team.task] += amount
        for u in team.members:
            shared[u][team.task] += amount

    for task, total in done.items():
        (least, most), whole = lp.span(task), int(total)
        fraction = min(total - whole, whole + 1 - total)
        if fraction > _FRACTION and least <= whole < most:
            yield fraction * lp.grid.profits[task], Decision(task, at_most=whole)

    for u, tasks in shared.items():
        if len(tasks) > 1 and lp.problem.loads[u] == 1:
            favourite = max(tasks, key=tasks.__getitem__)
            fraction = min(tasks[favourite], sum(tasks.values()) - tasks[favourite])
            yield fraction * (lp.prices[u] + 1), Decision(favourite, person=u)


def _children(lp: NodeLp, decision: Decision) -> list[Node]:
    node, (task, at_most, person) = lp.node, decision
    if person is not None:
        others = [other for other in lp.problem.open_tasks if other != task]
        return [_barring(node, person, [task]), _barring(node, person, others)]
    assert at_most is not None
    least, most = lp.span(task)
    spans = (least, at_most), (at_most + 1, most)
    return [replace(node, counts={**node.counts, task: span}) for span in spans]


def _barring(node: Node, u: int, tasks: list[int]) -> Node:
    more = {task: node.barred.get(task, frozenset()) | {u} for task in tasks}
    return replace(node, barred={**node.barred, **more})
