"""A solver as an outside command: an instance on standard input, a solution on standard output.

It imports nothing from teamgroup, so it could be in any language. It only ever sends one person,
or two who are tied, which is compatible under every built-in rule.

    teamgroup verify --solver-cmd "python examples/command_solver.py"
"""

import json
import sys
from decimal import Decimal
from typing import Any


def solve(instance: dict[str, Any]) -> list[dict[str, Any]]:
    skills = {person["id"]: set(person["skills"]) for person in instance["people"]}
    left = {person["id"]: person.get("load", 1) for person in instance["people"]}
    threshold = instance["compatibility"].get("threshold", 0)
    candidates = [{id} for id in skills]
    candidates += [
        {a, b} for a, b, *weight in instance.get("edges", []) if (weight or [1])[0] >= threshold
    ]

    teams = []
    for task in sorted(instance["tasks"], key=lambda task: task["profit"], reverse=True):
        room = task.get("capacity", sum(left.values()))
        for members in candidates:
            count = min(room, *(left[id] for id in members))
            if count and set(task["skills"]) <= set().union(*(skills[id] for id in members)):
                teams.append({"task": task["id"], "members": sorted(members), "count": count})
                room -= count
                for id in members:
                    left[id] -= count
    return teams


if __name__ == "__main__":
    json.dump({"teams": solve(json.load(sys.stdin, parse_float=Decimal))}, sys.stdout)
