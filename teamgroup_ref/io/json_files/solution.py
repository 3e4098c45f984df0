"""Reading and writing the solution format, ``teamgroup-solution/1``."""

from dataclasses import asdict, replace
from typing import Any

from teamgroup_ref.errors import InputError
from teamgroup_ref.io.json_files.text import dumps, loads, record, require_format, rows
from teamgroup_ref.io.messages import Faults, located
from teamgroup_ref.model import Kept, Prices, Proof, Solution, Split, Team

FORMAT = "teamgroup-solution/1"
_STATED = ("algorithm", "status", "profit", "upper_bound")


def solution_from_json(text: str) -> Solution:
    """Parse and validate the text of a solution file.

    Args:
        text: JSON in the format ``teamgroup-solution/1``.

    Returns:
        The solution as it is stated. It is not checked against any instance.

    Raises:
        InputError: If the text is no valid solution. It names the place of each fault.
    """
    return solution_from_data(loads(text))


def solution_from_data(data: Any) -> Solution:
    """Validate parsed JSON as a solution. Raises ``InputError`` with the faults in it."""
    require_format(data, FORMAT)
    record(data, ("teams",), ("format", "prices", "proof", "kept", "meta", "answer", *_STATED))
    kept = None
    if data.get("kept") is not None:
        with located("kept"):
            record(data["kept"], ("teams",), ("status", "upper_bound", "prices", "proof"))
            kept = Kept(**_parts(data["kept"]))
    return Solution(**_parts(data), kept=kept)


def _parts(data: dict[str, Any]) -> dict[str, Any]:
    """The arguments that a solution and its ``kept`` object have in common."""

    def team(row: int) -> Team:
        return Team(**record(data["teams"][row], ("task", "members"), ("count",)))

    faults = Faults()
    teams = faults.gather(team, range(len(rows(data, "teams"))), "teams[{}]".format)
    faults.raise_any()
    prices = None
    if data.get("prices") is not None:
        with located("prices"):
            prices = _prices(data["prices"])
        if data.get("proof") is not None:
            with located("proof"):
                prices = replace(prices, proof=_proof(data["proof"]))
    given = {key: data[key] for key in _STATED if data.get(key) is not None}
    return {"teams": teams, "prices": prices, **given}


def _prices(data: Any) -> Prices:
    return Prices(**record(data, (), ("people", "tasks")))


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


def _evidence_data(of: Solution | Kept) -> dict[str, Any]:
    teams = [{"task": team.task, "members": team.members, "count": team.count} for team in of.teams]
    data: dict[str, Any] = {"upper_bound": of.upper_bound, "teams": teams}
    if of.prices is not None:
        data["prices"] = _node_data(of.prices)
        if (proof := of.prices.proof) is not None:
            data["proof"] = {"replaced": proof.replaced, "nodes": [*map(_node_data, proof.nodes)]}
    return data


def solution_to_json(solution: Solution) -> str:
    """Write a solution as the text of a solution file.

    Args:
        solution: The solution to write, with any prices and proof.

    Returns:
        JSON in the format ``teamgroup-solution/1``, with every decimal exact.
    """
    return dumps(solution_to_data(solution)) + "\n"


def solution_to_data(solution: Solution) -> dict[str, Any]:
    """Turn a solution into JSON data."""
    stated = {key: getattr(solution, key) for key in _STATED}
    data = {"format": FORMAT, **stated, **_evidence_data(solution)}
    if solution.kept is not None:
        data["kept"] = {"status": solution.kept.status, **_evidence_data(solution.kept)}
    return data
