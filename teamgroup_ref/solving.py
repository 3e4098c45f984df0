"""``solve``, which runs any algorithm by name and chooses between plain and compiled code."""

import warnings
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from math import inf

from teamgroup_ref.budget import THREADS, Budget
from teamgroup_ref.engine.relaxation.large_lp import column_generation_at_any_size
from teamgroup_ref.engine.relaxation.oracle import exact_oracle
from teamgroup_ref.engine.solver import OnProgress, OnSolution, price_and_dive
from teamgroup_ref.errors import InputError, one_of
from teamgroup_ref.keeping import Keeping
from teamgroup_ref.model import Instance, Solution, Team
from teamgroup_ref.paper.algorithms.baselines import greedy, greedy_plus, random_grouping
from teamgroup_ref.paper.algorithms.minimal_greedy import minimal_greedy
from teamgroup_ref.paper.algorithms.random_colouring import random_colouring
from teamgroup_ref.paper.algorithms.results import to_solution
from teamgroup_ref.paper.end_to_end import ROUNDINGS, run_approx_tg
from teamgroup_ref.paper.lp.certificate import Certificate
from teamgroup_ref.paper.lp.ellipsoid import ellipsoid
from teamgroup_ref.paper.lp.relaxation import Relaxation
from teamgroup_ref.paper.oracles.enumeration import require_enumerable
from teamgroup_ref.paper.oracles.protocol import Oracle
from teamgroup_ref.paper.oracles.registry import plain_oracle
from teamgroup_ref.paper.oracles.supplied import MANY_PEOPLE, OracleFunction, SuppliedOracle
from teamgroup_ref.problem import Grouping, Problem

BASELINES: dict[str, Callable[[Problem, Oracle, int, Budget], Grouping]] = {
    "random": random_grouping,
    "greedy": greedy,
    "greedy-plus": greedy_plus,
    "minimal-greedy": minimal_greedy,
}
DEFAULT = "price-and-dive"
ALGORITHMS = (*ROUNDINGS, *BASELINES, DEFAULT)
"""Those that take any instance."""
COLOURING = "random-colouring"
EVERY_ALGORITHM = (*ALGORITHMS, COLOURING)
RANDOMISED = ("random", COLOURING, DEFAULT)
"""Those whose result can depend on their ``seed``."""
LP_METHODS = {"column-generation": column_generation_at_any_size, "ellipsoid": ellipsoid}
_DEFAULT_SECONDS = 60.0
_CUT_SHORT = (
    "the limit ended the LP early, so the paper's guarantee does not apply; try a higher limit"
)
# With a user's oracle, the bound comes from our own oracle, which gets this share of the budget and
# at most this much work. More of either tightens the bound on large markets.
_SHARE_FOR_A_BOUND, _WORK_FOR_A_BOUND = 0.25, 10.0


def make_oracle(oracle: str | OracleFunction, problem: Problem) -> Oracle:
    """Return the named oracle, or wrap a user's. On a large problem, ``exact`` is compiled."""
    if callable(oracle):
        return SuppliedOracle(problem, oracle)
    return exact_oracle(problem) if oracle == "exact" else plain_oracle(oracle, problem)


def relax(problem: Problem, oracle: str | OracleFunction, lp: str, budget: Budget) -> Relaxation:
    """Solve the LP with that oracle, by the named method."""
    return one_of(LP_METHODS, lp, "LP method")(problem, make_oracle(oracle, problem), budget)


def _own_certificate(instance: Instance, budget: Budget) -> Certificate:
    """Bound the profit with our exact oracle, relaxing a user's predicate if there is one."""
    relaxed = replace(instance, compatibility=replace(instance.compatibility, predicate=None))
    return relax(Problem(relaxed), "exact", "column-generation", budget).certificate


def certified_relaxation(
    instance: Instance, oracle: str | OracleFunction, time_limit: float | None
) -> tuple[Problem, Relaxation]:
    """Solve the LP for ``solve_lp``. With a user's oracle, the certificate comes from ours."""
    if time_limit is not None and not time_limit >= 0:
        raise InputError("time_limit must not be negative")
    problem, budget = Problem(instance), Budget(time_limit)
    if not callable(oracle):
        if problem.rule.predicate is not None:
            require_enumerable(problem)
        return problem, relax(problem, oracle, "column-generation", budget)
    own = _own_certificate(instance, budget.part(_SHARE_FOR_A_BOUND, _WORK_FOR_A_BOUND))
    return problem, replace(relax(problem, oracle, "column-generation", budget), certificate=own)


def solve(
    instance: Instance,
    algorithm: str | None = None,
    *,
    oracle: str | OracleFunction = "exact",
    lp: str = "column-generation",
    seed: int = 0,
    time_limit: float | None = None,
    work_limit: float | None = None,
    jobs: int | None = None,
    progress: OnProgress | None = None,
    on_solution: OnSolution | None = None,
    keep: Solution | Iterable[Team] | None = None,
) -> Solution:
    """Group people into teams.

    Args:
        instance: The people, the tasks and the rule for teams.
        algorithm: ``price-and-dive``, our own solver; the paper's ``approx-tg``, ``candidate-1``,
            ``candidate-2`` or ``random-colouring``; or a baseline, which is ``random``, ``greedy``,
            ``greedy-plus`` or ``minimal-greedy``. The default is the first, or ``approx-tg`` if an
            ``oracle`` or ``lp`` is chosen.
        oracle: How the LP finds a cheap team: a built-in oracle's name, or your own function. That
            takes the instance, a ``Task`` and a price for each id, and returns the ids of a
            qualified team, or ``None``. No bound rests on its answers.
        lp: How the LP is solved: ``column-generation`` or ``ellipsoid``.
        seed: The seed of every random choice.
        time_limit: The most seconds to search, not counting the compiling on a first run. With
            neither limit, ``price-and-dive`` stops after 60 s, as does your own oracle on more
            than 1,000 people.
        work_limit: Like ``time_limit``, but it counts steps, so that the result repeats. A unit
            takes roughly a second.
        jobs: The most threads to use. The default is one for each core.
        progress: Called by ``price-and-dive`` with the profit and the bound, when either improves.
        on_solution: Called by ``price-and-dive`` now and then, with its best grouping so far.
        keep: Teams that must stay as they are. They are checked, and come first in the result.
            The result's ``kept`` then has the bound and the status, since these hold only among
            the groupings that keep those teams.

    Returns:
        A feasible grouping with its profit. All algorithms but the baselines also give a proven
        upper bound, and the prices that prove it.

    Raises:
        InputError: If a name is unknown, a limit is negative, the options do not go together or
            do not suit the instance, or the teams to keep break a rule.

    >>> from teamgroup_ref import Instance, Person, Task
    >>> solve(Instance([Person("p", ["sql"], load=2)], [Task("db", ["sql"], 60.25)])).profit
    Decimal('120.5')
    """
    if keep is not None:
        keeping = Keeping(instance, keep)
        rest = solve(
            keeping.rest,
            algorithm,
            oracle=oracle,
            lp=lp,
            seed=seed,
            time_limit=time_limit,
            work_limit=work_limit,
            jobs=jobs,
            progress=progress and (lambda *amounts: progress(*map(keeping.in_all, amounts))),
            on_solution=on_solution and (lambda found: on_solution(keeping.whole(found))),
        )
        return keeping.whole(rest)
    chose_lp = (oracle, lp) != ("exact", "column-generation")
    algorithm = algorithm or ("approx-tg" if chose_lp else DEFAULT)
    one_of(dict.fromkeys(EVERY_ALGORITHM), algorithm, "algorithm")
    if chose_lp and algorithm not in ROUNDINGS:
        raise InputError(f"only {', '.join(ROUNDINGS)} take another oracle or LP method")
    if not all(limit is None or limit >= 0 for limit in (time_limit, work_limit)):
        raise InputError("time_limit and work_limit must not be negative")
    endless = algorithm == DEFAULT or (callable(oracle) and len(instance.people) > MANY_PEOPLE)
    if endless and time_limit in (None, inf) and work_limit in (None, inf):
        time_limit = _DEFAULT_SECONDS
    budget = Budget(time_limit, work_limit)
    if instance.compatibility.predicate is not None and not callable(oracle):
        require_enumerable(Problem(instance))

    token = THREADS.set(jobs)
    try:
        if algorithm == DEFAULT:
            return price_and_dive(
                Problem(instance), seed, budget, progress, on_solution=on_solution
            )
        if algorithm == COLOURING:
            problem = Problem(instance)
            return to_solution(problem, random_colouring(problem, seed), algorithm)
        if algorithm in BASELINES:
            problem = Problem(instance)
            picks = BASELINES[algorithm](problem, exact_oracle(problem), seed, budget)
            return to_solution(problem, picks, algorithm)
        share = budget.part(_SHARE_FOR_A_BOUND, _WORK_FOR_A_BOUND)
        own = _own_certificate(instance, share) if callable(oracle) else None
        solution = run_approx_tg(
            instance,
            make_oracle=partial(make_oracle, oracle),
            solve_lp=one_of(LP_METHODS, lp, "LP method"),
            rounding=algorithm,
            budget=budget,
            certificate=own,
        )
        if own and budget.spent:
            warnings.warn(_CUT_SHORT, RuntimeWarning, 2)
        return solution
    finally:
        THREADS.reset(token)
