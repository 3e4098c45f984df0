"""Work out what each person contributes to a grouping."""

from collections.abc import Mapping
from dataclasses import dataclass

from teamgroup_ref.model import Instance, Solution, Team


@dataclass(frozen=True)
class Roles:
    """What each member of one team contributes."""

    team: Team
    covers: Mapping[str, list[str]]
    """For each member who holds any of the task's skills, which of them they hold."""
    go_betweens: list[str]
    """The other members, who at most connect the team."""


def roles_in(instance: Instance, solution: Solution) -> list[Roles]:
    """Return the roles in each team of a feasible solution, in the order of its teams."""
    held = {person.id: person.skills for person in instance.people}
    needed = {task.id: task.skills for task in instance.tasks}
    roles = []
    for team in solution.teams:
        covers = {id: sorted(own) for id in team.members if (own := held[id] & needed[team.task])}
        roles.append(Roles(team, covers, [id for id in team.members if id not in covers]))
    return roles


def without_a_team(instance: Instance, solution: Solution) -> list[str]:
    """Return the ids of the people who are in no team, in the instance's order."""
    members = {id for team in solution.teams if team.count for id in team.members}
    return [person.id for person in instance.people if person.id not in members]
