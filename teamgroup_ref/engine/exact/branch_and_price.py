"""Branch and price (Barnhart and others 1998), for proving an optimum where teams are many."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from heapq import heappop, heappush
from itertools import count

from teamgroup_ref.budget import Budget, OutOfBudgetError
from teamgroup_ref.engine.incumbent import Incumbent
from teamgroup_ref.engine.relaxation.node_lp import Node, NodeLp
from teamgroup_ref.engine.tree import Decision, Tree
from teamgroup_ref.problem import Column, PartialGrouping

_CANDIDATES = 3  # splits that are tried at a node; more give a smaller tree of slower nodes
# A search that may give up does so if, after the trial share of its budget, the gap is neither
# narrow nor closing at the rate that would end it in time. Stricter values leave more time for
# better groupings, and lose some proofs.
_TRIAL, _NARROW_GAP, _LEAST_RATE = 0.15, 0.003, 1.0
_FRACTION, _LEAST_FALL = 1e-4, 1e-3


def branch_and_price(
    lp: NodeLp, best: Incumbent, may_give_up: bool, most_leaves: int, budget: Budget
) -> None:
    """Lower the bound of ``best`` by best-first branching, and offer it the groupings found.

    With ``may_give_up``, it returns early once the gap is unlikely to close in time. The tree gets
    at most ``most_leaves`` leaves, or any number for 0. A fractional node that is not split keeps
    its bound.
    """
    order, stuck, root = count(), 0, Tree(best.certificate)
    first_gap, leaves = best.gap, 1
    queue = [(-root.certificate.bound, 0, Node(lp.problem.loads), root)]
    try:
        while queue and -queue[0][0] > best.profit:
            best.prove(max(stuck, -queue[0][0]), root)
            late = may_give_up and budget.used > _TRIAL and best.gap > _NARROW_GAP
            if late and 1 - best.gap / first_gap < _LEAST_RATE * budget.used:
                return
            _, _, node, tree = heappop(queue)
            bound = _solve(lp, node, tree, best, budget)
            if bound <= best.profit:
                continue
            primal = lp.primal()
            best.offer(_rounded(lp, primal))
            scored = sorted(_decisions(lp, primal), key=lambda pair: -pair[0])[:_CANDIDATES]
            if not scored or leaves == most_leaves:
                stuck = max(stuck, bound)
                continue
            splits = {decision: _children(lp, decision) for _, decision in scored}
            chosen = max(splits, key=lambda one: _score(lp, splits[one], bound, best, budget))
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
    """Run column generation at a node until it converges or is pruned, and return its bound."""
    lp.restrict(node)
    better = True
    while better and tree.certificate.bound > best.profit:
        lp.estimate(budget)
        better, proven = lp.price(budget)
        tree.certificate = min(tree.certificate, proven, key=lambda one: one.value)
    return tree.certificate.bound


def _rounded(lp: NodeLp, primal: dict[Column, float]) -> dict[Column, int]:
    so_far = PartialGrouping(lp.problem)
    for team in sorted(primal, key=lambda team: -primal[team]):
        so_far.take(team, min(so_far.room(team), max(1, round(primal[team]))))
    return so_far.picks


def _score(lp: NodeLp, split: list[Node], bound: int, best: Incumbent, budget: Budget) -> float:
    """Rate a split by strong branching: the product of its children's falls in the pool's LP."""
    score = 1.0
    for child in split:
        lp.restrict(child)
        score *= min(max(bound + 1 - lp.estimate(budget), _LEAST_FALL), bound + 1 - best.profit)
    return score


def _decisions(lp: NodeLp, primal: dict[Column, float]) -> Iterator[tuple[float, Decision]]:
    """Yield the possible splits, each with a rough score.

    A split is on how often a task is done, or on which tasks may use a person whose load is 1.
    """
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
            most_used = max(tasks, key=tasks.__getitem__)
            fraction = min(tasks[most_used], sum(tasks.values()) - tasks[most_used])
            yield fraction * (lp.prices[u] + 1), Decision(most_used, person=u)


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
