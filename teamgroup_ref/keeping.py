"""Solving around teams that are already fixed: what they leave, and the whole result."""

from collections.abc import Iterable
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

from teamgroup_ref.decimals import to_decimal
from teamgroup_ref.errors import InputError
from teamgroup_ref.io.messages import Faults
from teamgroup_ref.model import Instance, Kept, Solution, Team
from teamgroup_ref.problem import Column, PartialGrouping, Problem


class Keeping:
    """Teams that are fixed beforehand, and the rest of the instance that is left to solve.

    Making one raises ``InputError``, which names each team that the instance does not allow.
    """

    def __init__(self, instance: Instance, keep: Solution | Iterable[Team]) -> None:
        teams = (keep if isinstance(keep, Solution) else Solution(keep)).teams
        self._problem, faults = Problem(instance), Faults()
        self._so_far = so_far = PartialGrouping(self._problem)
        self._people = {person.id: u for u, person in enumerate(instance.people)}
        self._tasks = {task.id: t for t, task in enumerate(instance.tasks)}
        for row, team in enumerate(teams):
            try:
                self._take(team)
            except InputError as error:
                faults.add(f"teams[{row}] (task {team.task!r}) cannot be kept", error)
        faults.raise_any()

        self._teams = tuple(team for team in teams if team.count)
        self._earned = self._problem.profit(so_far.picks) * self._problem.unit
        people = zip(instance.people, so_far.loads, strict=True)
        tasks = zip(instance.tasks, so_far.capacities, strict=True)
        self.rest = replace(
            instance,
            people=tuple(p if p.load == load else replace(p, load=load) for p, load in people),
            tasks=tuple(replace(task, capacity=capacity) for task, capacity in tasks),
        )
        """The instance, with the loads and capacities that the teams leave."""

    def _take(self, team: Team) -> None:
        problem, so_far, people = self._problem, self._so_far, self._problem.instance.people
        if team.task not in self._tasks:
            raise InputError("there is no such task")
        for id in team.members:
            if id not in self._people:
                raise InputError(f"nobody has the id {id!r}")
            if so_far.loads[u := self._people[id]] < team.count:
                raise InputError(f"it takes {id!r} past their load of {people[u].load}")
        members = tuple(sorted({self._people[id] for id in team.members}))
        if len(members) < len(team.members):
            raise InputError("it lists a member twice")
        task = problem.instance.tasks[number := self._tasks[team.task]]
        if missing := task.skills.difference(*(people[u].skills for u in members)):
            raise InputError(f"it lacks the skill {min(missing)!r}")
        if quota := problem.quotas.broken_by(members):
            who = ", ".join(repr(people[u].id) for u in members if u in quota.people)
            raise InputError(f"the rule {quota.key} allows at most {quota.most} of {who}")
        if team.count and not problem.compatible(members):
            raise InputError(
                "its members are not compatible: " + ", ".join(map(repr, team.members))
            )
        if so_far.room(Column(number, members)) < team.count:
            raise InputError(f"it takes the task past its capacity of {task.capacity}")
        so_far.take(Column(number, members), team.count)

    def in_all(self, amount: Decimal) -> Decimal:
        """Add what the kept teams earn to a profit or a bound of the rest."""
        return to_decimal(Fraction(amount) + self._earned)

    def whole(self, rest: Solution) -> Solution:
        """Join the kept teams and a solution of the rest into a solution of the whole instance.

        The bound and the status of ``rest`` hold only among the groupings that keep those teams,
        so they go under ``kept``.
        """
        if not self._teams:
            return rest
        bound = None if rest.upper_bound is None else self.in_all(rest.upper_bound)
        return Solution(
            (*self._teams, *rest.teams),
            rest.algorithm,
            profit=self.in_all(rest.profit or Decimal(0)),
            kept=Kept(self._teams, rest.status, bound, rest.prices),
        )
