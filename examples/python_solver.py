"""A solver as a Python function: the best-paid tasks first, each by its smallest free team.

teamgroup verify --solver examples/python_solver.py:solve
"""

from dataclasses import replace

from teamgroup_ref import Instance, Solution, Team, cheapest_team


def solve(instance: Instance) -> Solution:
    left = {person.id: person.load for person in instance.people}
    teams = []
    for task in sorted(instance.tasks, key=lambda task: task.profit, reverse=True):
        room = sum(left.values()) if task.capacity is None else task.capacity
        while room:
            free = tuple(replace(p, load=left[p.id]) for p in instance.people)
            found = cheapest_team(replace(instance, people=free), task.id)
            if found is None:
                break
            count = min(room, *(left[id] for id in found.members))
            teams.append(Team(task.id, found.members, count))
            room -= count
            for id in found.members:
                left[id] -= count
    return Solution(teams)
