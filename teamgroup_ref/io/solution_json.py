"""The solution format, ``teamgroup-solution/1``."""

from typing import Any

from teamgroup_ref.errors import InputError
from teamgroup_ref.io.faults import Faults, located
from teamgroup_ref.io.json_text import dumps, loads, record, require_format, rows
from teamgroup_ref.model import Prices, Solution, Team

FORMAT = "teamgroup-solution/1"


def solution_from_json(text: str) -> Solution:
    """Parse and validate the text of a solution file."""
    return solution_from_data(loads(text))


def solution_from_data(data: Any) -> Solution:
    require_format(data, FORMAT)
    stated = ("algorithm", "status", "profit", "upper_bound")
    record(data, ("teams",), ("format", "prices", "meta", *stated))
    faults, teams = Faults(), []
    for row, team in enumerate(rows(data, "teams")):
        try:
            teams.append(Team(**record(team, ("task", "members"), ("count",))))
        except InputError as error:
            faults.add(f"teams[{row}]", error)
    faults.settle()
    prices = None
    if data.get("prices") is not None:
        with located("prices"):
            tables = record(data["prices"], (), ("people", "tasks"))
            if not all(isinstance(table, dict) for table in tables.values()):
                raise InputError("people and tasks must each be an object of id: price")
            prices = Prices(**tables)
    given = {key: data[key] for key in stated if data.get(key) is not None}
    return Solution(teams, prices=prices, **given)


def solution_to_json(solution: Solution) -> str:
    """The text of a solution file."""
    data: dict[str, Any] = {
        "format": FORMAT,
        "algorithm": solution.algorithm,
        "status": solution.status,
        "profit": solution.profit,
        "upper_bound": solution.upper_bound,
        "teams": [{"task": t.task, "members": t.members, "count": t.count} for t in solution.teams],
    }
    if solution.prices is not None:
        data["prices"] = {"people": solution.prices.people, "tasks": solution.prices.tasks}
    return dumps(data) + "\n"
