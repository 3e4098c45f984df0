"""The solution format, ``teamgroup-solution/1``."""

from typing import Any

from teamgroup_ref.io.json_text import dumps, loads
from teamgroup_ref.model import Prices, Solution, Team

FORMAT = "teamgroup-solution/1"


def solution_from_json(text: str) -> Solution:
    """Parse and validate the text of a solution file."""
    data = loads(text)
    return Solution(
        [Team(**team) for team in data["teams"]],
        data.get("algorithm"),
        data.get("status", "feasible"),
        data.get("profit"),
        data.get("upper_bound"),
        None if data.get("prices") is None else Prices(**data["prices"]),
    )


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
