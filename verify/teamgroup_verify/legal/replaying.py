"""Replay a recorded run: check that it is legal, and rebuild its LP for the rounding to use."""

from collections.abc import Sequence
from copy import copy
from fractions import Fraction

from teamgroup_ref.paper.lp.certificate import Grid, certify
from teamgroup_ref.paper.lp.rational_simplex import RationalSimplex
from teamgroup_ref.paper.lp.relaxation import Relaxation
from teamgroup_ref.paper.oracles.registry import plain_oracle
from teamgroup_ref.problem import Column, Problem
from teamgroup_verify.judge.checking.legality import LegalRun, TaskTeam, objections
from teamgroup_verify.judge.enumeration import TeamsByTask
from teamgroup_verify.judge.rules import Rules


def _columns(problem: Problem, pool: list[TaskTeam]) -> list[Column]:
    person = {person.id: u for u, person in enumerate(problem.instance.people)}
    task = {task.id: t for t, task in enumerate(problem.instance.tasks)}
    return [Column(task[id], tuple(sorted(map(person.__getitem__, team)))) for id, team in pool]


def simplex_over(problem: Problem, pool: list[TaskTeam]) -> RationalSimplex:
    """Solve the LP over the pool exactly.

    Every task with a capacity gets a row, even one that our algorithms never price, such as a task
    whose capacity is 0.
    """
    whole = copy(problem)
    whole.open_tasks = list(range(len(problem.profits)))
    simplex = RationalSimplex(whole)
    simplex.add(_columns(problem, pool))
    return simplex


def objection_to(rules: Rules, problem: Problem, teams: TeamsByTask, run: LegalRun) -> str | None:
    """Return the judge's first reason why the run is not legal, or ``None`` if it is legal.

    Our simplex method supplies each round's LP solution, which the judge checks for itself.
    """
    simplex, named = simplex_over(problem, []), dict[Column, TaskTeam]()

    def solved(pool: Sequence[TaskTeam]) -> dict[TaskTeam, Fraction]:
        added = list(pool[len(named) :])
        named.update(zip(columns := _columns(problem, added), added, strict=True))
        simplex.add(columns)
        return {named[column]: amount for column, amount in simplex.amounts().items()}

    return next(objections(rules, teams, run, solved), None)


def relaxation_of(problem: Problem, run: LegalRun) -> Relaxation:
    """Return the LP's result at the end of a legal run, ready for Algorithms 1 to 4.

    Algorithm 4 breaks ties by the order of the pool, so the pool is put in the run's order.
    """
    added, prices = run.pool, run.rounds[-1].people
    pool = [added[at] for at in run.order]
    amounts = simplex_over(problem, pool).amounts()
    return Relaxation(
        pool=_columns(problem, pool),
        amounts=amounts,
        prices=[prices.get(p.id, Fraction(0)) / problem.unit for p in problem.instance.people],
        value=sum((x * problem.profits[team.task] for team, x in amounts.items()), Fraction(0)),
        certificate=certify(problem, Grid.of(problem), [0] * len(problem.loads), {}),
        mu=plain_oracle(run.oracle, problem).mu if isinstance(run.oracle, str) else run.oracle,
        exact=True,
        rounds=len(run.rounds),
        oracle_calls=0,
    )
