"""Runs ``price-and-dive`` in a thread, so that a time limit or Ctrl-C always gets an answer."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress
from contextvars import copy_context
from dataclasses import replace
from decimal import Decimal
from time import monotonic

from teamgroup_ref.budget import Budget
from teamgroup_ref.decimals import to_decimal
from teamgroup_ref.engine.choice import Plan, choose
from teamgroup_ref.engine.incumbent import Incumbent
from teamgroup_ref.engine.presolve import Presolved
from teamgroup_ref.engine.search import Search
from teamgroup_ref.engine.tree import Tree
from teamgroup_ref.model import Solution
from teamgroup_ref.paper.algorithms.results import to_solution
from teamgroup_ref.paper.lp.certificate import Certificate
from teamgroup_ref.problem import Problem

OnProgress = Callable[[Decimal, Decimal], None]
"""Is called with the profit and the upper bound whenever either improves."""
OnSolution = Callable[[Solution], None]

_POLL_SECONDS = 0.01
_SHARE_FOR_REPORTS = 0.05  # the most time for ``on_solution``; more reports each grouping sooner
_GRACE_SECONDS = 0.3  # to wait for the search to stop; longer overruns the limit further
_MOST_PRICES_IN_A_PROOF = 400_000  # about 10 MB of JSON, and two seconds to write it


def price_and_dive(
    problem: Problem,
    seed: int,
    budget: Budget,
    progress: OnProgress | None = None,
    plan: Plan = choose,
    on_solution: OnSolution | None = None,
) -> Solution:
    """Search until the optimum is proven, the budget is spent, or the user presses Ctrl-C.

    Returns the best grouping, with an upper bound and its certificate. Tests can force a ``plan``;
    by default the one that suits the problem is chosen.
    """
    presolved = Presolved(problem)
    small, listeners = presolved.problem, [progress] if progress else []

    def tell(profit: int, bound: int) -> None:
        for listener in listeners:
            listener(to_decimal(profit * small.unit), to_decimal(bound * small.unit))

    best = Incumbent(small, budget, tell)
    if not budget.spent:
        thread = ThreadPoolExecutor(1, "price-and-dive")
        running = thread.submit(copy_context().run, plan, Search(small, best, seed, budget))
        thread.shutdown(wait=False)
        told, quiet_until = best.picks, 0.0
        try:
            with suppress(KeyboardInterrupt):
                while not running.done() and budget.seconds_left:
                    wait([running], _POLL_SECONDS)
                    if (
                        on_solution
                        and best.picks is not told
                        and (now := monotonic()) > quiet_until
                    ):
                        told = best.picks
                        on_solution(to_solution(problem, presolved.picks(told), "price-and-dive"))
                        quiet_until = now + (monotonic() - now) / _SHARE_FOR_REPORTS
        finally:
            budget.stop()
        if wait([running], _GRACE_SECONDS).done:  # otherwise it winds down on its own
            running.result()
    listeners.clear()

    # The search may still be running, and the bound must be read before what backs it.
    bound, certificate, picks = best.bound, best.certificate, best.picks
    bound = min(bound, certificate.bound)
    root = presolved.certificate(certificate)
    solution = to_solution(
        problem, presolved.picks(picks), "price-and-dive", root, bound * presolved.units
    )
    if solution.prices is None or root.bound <= bound * presolved.units:
        return solution
    # With no branching, the bound was rounded down to the unit of the tasks that presolve kept.
    tree = best.tree if best.tree and bound < certificate.bound else Tree(certificate)
    nodes = list(tree.down_to(bound))
    leaves = [node for node in nodes if isinstance(node, Certificate)]
    size = len(leaves) * len(problem.loads) + sum(len(leaf.tasks) for leaf in leaves)
    if size > _MOST_PRICES_IN_A_PROOF or any(leaf.bound > bound for leaf in leaves):
        return solution
    return replace(solution, prices=replace(solution.prices, proof=presolved.proof(nodes)))
