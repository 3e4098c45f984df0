"""The solution format, ``teamgroup-solution/1``."""

from dataclasses import asdict, replace
from typing import Any

from teamgroup_ref.errors import InputError
from teamgroup_ref.io.faults import Faults, located
from teamgroup_ref.io.json_files.text import dumps, loads, record, require_format, rows
from teamgroup_ref.model import Prices, Proof, Solution, Split, Team

FORMAT = "teamgroup-solution/1"


def solution_from_json(text: str) -> Solution:
    """Parse and validate the text of a solution file."""
    return solution_from_data(loads(text))


def solution_from_data(data: Any) -> Solution:
    require_format(data, FORMAT)
    stated = ("algorithm", "status", "profit", "upper_bound")
    record(data, ("teams",), ("format", "prices", "proof", "meta", *stated))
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
            prices = _prices(data["prices"])
        if data.get("proof") is not None:
            with located("proof"):
                prices = replace(prices, proof=_proof(data["proof"]))
    given = {key: data[key] for key in stated if data.get(key) is not None}
    return Solution(teams, prices=prices, **given)


def _prices(data: Any) -> Prices:
    tables = record(data, (), ("people", "tasks"))
    if not all(isinstance(table, dict) for table in tables.values()):
        raise InputError("people and tasks must each be an object of id: price")
    return Prices(**tables)


def _proof(data: Any) -> Proof:
    record(data, ("nodes",), ("replaced",))
    if not isinstance(data["nodes"], list) or not isinstance(data.get("replaced", {}), dict):
        raise InputError("nodes must be a list, and replaced an object of task: task")
    nodes: list[Split | Prices] = []
    for row, node in enumerate(data["nodes"]):
        with located(f"nodes[{row}]"):
            if isinstance(node, dict) and "task" in node:
                nodes.append(Split(**record(node, ("task",), ("at_most", "person"))))
            else:
                nodes.append(_prices(node))
    return Proof(nodes, data.get("replaced"))


def _node_data(node: Split | Prices) -> dict[str, Any]:
    if isinstance(node, Prices):
        return {"people": node.people, "tasks": node.tasks}
    return {key: value for key, value in asdict(node).items() if value is not None}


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
        data["prices"] = _node_data(solution.prices)
        if (proof := solution.prices.proof) is not None:
            data["proof"] = {"replaced": proof.replaced, "nodes": [*map(_node_data, proof.nodes)]}
    return dumps(data) + "\n"
