"""Approx-TG's LP where it is too large for the simplex method, whose duals swing too much."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from fractions import Fraction
from math import ceil
from typing import TYPE_CHECKING

from teamgroup_ref.budget import Budget
from teamgroup_ref.engine.relaxation.oracle import CompiledOracle
from teamgroup_ref.paper.lp.column_generation import column_generation
from teamgroup_ref.paper.lp.master import row_limits
from teamgroup_ref.paper.lp.relaxation import Relaxation
from teamgroup_ref.paper.oracles.protocol import Oracle
from teamgroup_ref.paper.oracles.trimming import trimmed
from teamgroup_ref.problem import Column, Problem

if TYPE_CHECKING:
    from teamgroup_ref.engine.kernels.pricer import Pricer

_MOST_SIMPLEX_ROWS = 1000  # more are solved exactly, and far more slowly
_MOST_LAGRANGIAN_WORK = 100  # more brings the stated μ closer to 1 on the largest markets
_APPROX_TG_MU = Fraction(995, 1000)  # the last half per cent takes longer than all the rest
_MU_STEPS = 10_000


def few_teams(problem: Problem, pool: Sequence[Column]) -> bool:
    """Whether a converged pool is so small that the simplex method is quick at any size."""
    return len(pool) <= len(problem.loads) + len(problem.open_tasks)


def column_generation_at_any_size(problem: Problem, oracle: Oracle, budget: Budget) -> Relaxation:
    """The paper's method; a large LP gets there only if the Lagrangian leaves it few teams."""
    first_order = None
    if (
        isinstance(oracle, CompiledOracle)
        and len(row_limits(problem)) > _MOST_SIMPLEX_ROWS
        and oracle.suits_every_task()
        and (pricer := oracle.pricer(budget))
    ):
        part = budget.part(1, _MOST_LAGRANGIAN_WORK)
        first_order = _lagrangian_relaxation(problem, pricer, part, budget)
        if part.spent or not few_teams(problem, first_order.pool):
            return first_order
    return column_generation(problem, oracle, budget, first_order)


def _lagrangian_relaxation(
    problem: Problem, pricer: Pricer, part: Budget, whole: Budget
) -> Relaxation:
    """The LP for Approx-TG. Its pricing is partly heuristic, so its μ is the share that it proves.

    If the caller's own limit cuts it short, it states the μ that it aimed for, as other LPs do.
    """
    from teamgroup_ref.engine.relaxation.column_generation import LagrangianLp

    lp = LagrangianLp(problem, pricer, 0)
    lp.size_up(part)
    lp.converge(part, float(1 - _APPROX_TG_MU))
    lp.settle(0.02, 300, whole)
    primal: dict[Column, Fraction] = defaultdict(Fraction)
    for team, amount in zip(lp.pool, lp.fitted().tolist(), strict=True):
        # Under the other rules the kernels' teams are minimal as they come.
        primal[trimmed(problem, team) if problem.rule.max_diameter else team] += Fraction(amount)
    used = {team: amount for team, amount in primal.items() if amount}
    value = sum((x * problem.profits[team.task] for team, x in used.items()), Fraction(0))
    share = value / lp.certificate.value if lp.certificate.value else 1
    proven = Fraction(max(0, ceil(share * _MU_STEPS) - 2), _MU_STEPS)  # a step spare for rounding
    return Relaxation(
        pool=list(primal),
        amounts=used,
        prices=[round(price) / lp.grid.ticks for price in lp.prices[: lp.people].tolist()],
        value=value,
        certificate=lp.certificate,
        mu=max(proven, _APPROX_TG_MU) if whole.spent else proven,
        exact=False,
        rounds=lp.rounds,
        oracle_calls=lp.oracle_calls,
    )
