"""Building blocks for an algorithm of your own: testing, listing and rounding teams."""

from collections.abc import Callable, Iterable, Iterator
from typing import Protocol

from teamgroup_ref.budget import Budget
from teamgroup_ref.errors import InputError, one_of
from teamgroup_ref.model import Instance, Solution, Task
from teamgroup_ref.paper.algorithms.results import to_solution
from teamgroup_ref.paper.algorithms.rounding import in_given_order
from teamgroup_ref.paper.end_to_end import ROUNDINGS
from teamgroup_ref.paper.oracles import enumeration
from teamgroup_ref.paper.oracles.branching import teams_by_size
from teamgroup_ref.problem import Column, Grouping, Problem
from teamgroup_ref.queries.numbering import Numbering

_ROUNDINGS: dict[str, Callable[[Problem, list[Column]], Grouping]] = {
    **ROUNDINGS,
    "in-order": in_given_order,
}


class TeamLike(Protocol):
    """A ``Team``, a ``FractionalTeam``, or anything else with these two attributes."""

    @property
    def task(self) -> str:
        """The id of the task."""

    @property
    def members(self) -> Iterable[str]:
        """The ids of the people."""


def is_qualified(instance: Instance, task: str | Task, members: Iterable[str]) -> bool:
    """Test whether some people hold every skill of a task, and may work together.

    Args:
        instance: The instance.
        task: One of its tasks, or that task's id.
        members: The ids of the people. A team with someone of load 0 is never qualified.

    Returns:
        Whether the team is qualified. It need not be minimal.

    Raises:
        InputError: If an id is unknown.
    """
    numbering = Numbering.of(instance)
    return _is_qualified(
        numbering.problem, Column(numbering.task(task), numbering.members(members))
    )


def _is_qualified(problem: Problem, team: Column) -> bool:
    return all(problem.loads[u] for u in team.members) and problem.qualified(*team)


def minimal_teams(instance: Instance, task: str | Task) -> Iterator[tuple[str, ...]]:
    """Yield each qualified team of a task from which no smaller one can be taken, smallest first.

    There can be exponentially many. They are found as you ask, so you may stop at any point.

    Args:
        instance: The instance. Its people of load 0 are left out.
        task: One of its tasks, or that task's id.

    Returns:
        An iterator of teams, each a tuple of ids in the order of the instance.

    Raises:
        InputError: If the task is unknown, or the rule has a predicate and more than 18 people.
    """
    numbering = Numbering.of(instance)
    problem, number = numbering.problem, numbering.task(task)
    if problem.rule.predicate is None:
        return map(numbering.ids, teams_by_size(problem, number))
    enumeration.require_enumerable(problem)
    return map(numbering.ids, enumeration.minimal_teams(problem, number, Budget()))


def round_teams(
    instance: Instance, teams: Iterable[TeamLike], algorithm: str = "approx-tg"
) -> Solution:
    """Choose a feasible grouping from a list of teams, by one of the paper's roundings.

    Each team that is chosen is taken as often as the loads and its task's capacity allow.

    Args:
        instance: The instance.
        teams: Qualified teams, such as the ``teams`` or the ``pool`` of ``solve_lp``. Their counts
            and amounts are not read.
        algorithm: ``candidate-1`` takes them in falling order of profit (Algorithms 1 and 4).
            ``candidate-2`` is Algorithm 2, and ``approx-tg`` the better of those two. ``in-order``
            takes them in the order that they are given, which suits a randomised rounding.

    Returns:
        The grouping, with its profit.

    Raises:
        InputError: If the algorithm or an id is unknown, or a team is not qualified.
    """
    rounding, numbering = one_of(_ROUNDINGS, algorithm, "rounding"), Numbering.of(instance)
    problem = numbering.problem
    columns = [Column(numbering.task(team.task), numbering.members(team.members)) for team in teams]
    for column in columns:
        if not _is_qualified(problem, column):
            members, task = numbering.ids(column.members), instance.tasks[column.task].id
            raise InputError(f"the team {members} is not qualified for the task {task!r}")
    return to_solution(problem, rounding(problem, columns), algorithm)
