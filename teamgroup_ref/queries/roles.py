"""What each person does in a grouping."""

from collections.abc import Mapping
from dataclasses import dataclass

from teamgroup_ref.model import Instance, Solution, Team


@dataclass(frozen=True)
class Roles:
    team: Team
    covers: Mapping[str, list[str]]
    """The task's skills that each member holds, for those who hold any."""
    go_betweens: list[str]
    """The others, who only tie the team together."""


def roles_in(instance: Instance, solution: Solution) -> list[Roles]:
    """For a feasible solution, in the order of its teams."""
    held = {person.id: person.skills for person in instance.people}
    needed = {task.id: task.skills for task in instance.tasks}
    roles = []
    for team in solution.teams:
        covers = {id: sorted(own) for id in team.members if (own := held[id] & needed[team.task])}
        roles.append(Roles(team, covers, [id for id in team.members if id not in covers]))
    return roles


def without_a_team(instance: Instance, solution: Solution) -> list[str]:
    members = {id for team in solution.teams if team.count for id in team.members}
    return [person.id for person in instance.people if person.id not in members]
