"""Our own algorithms as contestants."""

from collections.abc import Callable
from typing import get_args

from teamgroup_ref.budget import Budget, usable_cores
from teamgroup_ref.model import Instance, Solution
from teamgroup_verify.harness.calling import Terms

USUAL = (
    "price-and-dive",
    "approx-tg",
    "cp-sat",
    "minimal-greedy",
    "greedy-plus",
    "greedy",
    "random",
)
NAMES = (*USUAL, "candidate-1", "candidate-2")
# They round, or write their certificate, after their limit. More risks a late answer.
_SHARE_BEFORE_ROUNDING, _SHARE_BEFORE_WRITING = 0.8, 0.98

Tell = Callable[[Solution], None]


def prepared(name: str, instance: Instance, terms: Terms) -> Callable[[Tell], Solution]:
    """Imports and compiles all that the algorithm will need."""
    seed, limit = terms
    if name == "cp-sat":
        from teamgroup_verify.judge.baselines.exact import solve_exact

        limit *= _SHARE_BEFORE_WRITING
        return lambda tell: solve_exact(
            instance, time_limit=limit, jobs=usable_cores(), seed=seed, on_solution=tell
        )

    from teamgroup_ref.engine.relaxation.oracle import needs_kernels
    from teamgroup_ref.problem import Problem
    from teamgroup_ref.solving import BASELINES, DEFAULT, ROUNDINGS, solve

    kind, problem = instance.compatibility.kind, Problem(instance)
    if name not in BASELINES or kind == "diameter" or problem.quotas:
        import teamgroup_ref.paper.oracles.cp_sat  # noqa: F401

        if needs_kernels(problem):
            from teamgroup_ref.engine.compilation import cache, compiling, first_calls

            parts = get_args(cache.Part) if name == DEFAULT else cache.PRICING
            compiling.ensure_compiled(kind, Budget(), *parts)
            for part in parts:
                first_calls.call(kind, part)
    limit *= _SHARE_BEFORE_ROUNDING if name in ROUNDINGS else _SHARE_BEFORE_WRITING
    return lambda tell: solve(instance, name, seed=seed, time_limit=limit, on_solution=tell)
