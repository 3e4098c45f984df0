"""Solves Approx-TG's LP where it is too large for the simplex method."""

from collections import defaultdict
from collections.abc import Sequence
from fractions import Fraction
from math import ceil

from teamgroup_ref.budget import Budget
from teamgroup_ref.engine.kernels import all_narrow
from teamgroup_ref.engine.relaxation.oracle import CompiledOracle
from teamgroup_ref.paper.lp.column_generation import column_generation
from teamgroup_ref.paper.lp.master import row_limits
from teamgroup_ref.paper.lp.relaxation import Relaxation
from teamgroup_ref.paper.oracles.protocol import Oracle
from teamgroup_ref.paper.oracles.trimming import trimmed
from teamgroup_ref.problem import Column, Problem

_MOST_SIMPLEX_ROWS = 1000  # a higher limit solves more LPs exactly, and far more slowly
_MOST_LAGRANGIAN_WORK = 100  # more brings the stated μ closer to 1 on the largest markets
_APPROX_TG_MU = Fraction(995, 1000)  # the last half per cent takes longer than all the rest
_MU_STEPS = 10_000


def few_teams(problem: Problem, pool: Sequence[Column]) -> bool:
    """Say whether a converged pool is so small that the simplex method is quick at any size."""
    return len(pool) <= len(problem.loads) + len(problem.open_tasks)


def column_generation_at_any_size(problem: Problem, oracle: Oracle, budget: Budget) -> Relaxation:
    """Solve the LP by the paper's column generation, or a large one by the Lagrangian method.

    A large LP is still finished by the paper's method if the Lagrangian one leaves few teams.
    """
    first_order = None
    if (
        isinstance(oracle, CompiledOracle)
        and len(row_limits(problem)) > _MOST_SIMPLEX_ROWS
        and all_narrow(problem)
        and oracle.compile(budget)
    ):
        part = budget.part(1, _MOST_LAGRANGIAN_WORK)
        first_order = _lagrangian_relaxation(problem, oracle, part, budget)
        if part.spent or not few_teams(problem, first_order.pool):
            return first_order
    return column_generation(problem, oracle, budget, first_order)


def _lagrangian_relaxation(
    problem: Problem, oracle: CompiledOracle, part: Budget, whole: Budget
) -> Relaxation:
    """Solve the LP approximately, and state as μ the share of the bound that it reached.

    If the caller's own limit cuts it short, it states the μ that it aimed for, as the other LP
    methods do.
    """
    from teamgroup_ref.engine.relaxation.column_generation import LagrangianLp

    lp = LagrangianLp(problem, oracle.pricer, 0)
    lp.estimate_team_sizes(part)
    lp.converge(part, float(1 - _APPROX_TG_MU))
    lp.optimise(0.02, 300, whole)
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
