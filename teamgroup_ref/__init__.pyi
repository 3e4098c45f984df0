from .errors import InputError, InputWarning
from .io.files import read_instance, read_solution, write_instance, write_solution
from .io.from_graph import from_networkx
from .io.json_files.instance import instance_from_json, instance_to_json
from .io.json_files.solution import solution_from_json, solution_to_json
from .model import (
    Compatibility,
    Edge,
    Instance,
    Kept,
    Person,
    Prices,
    Proof,
    Solution,
    Split,
    Task,
    Team,
)
from .paper.algorithms.reductions import copy_construction, from_set_covers
from .queries.team import CheapestTeam, cheapest_team
from .queries.undone import Undone, undone_tasks
from .solving import solve

__all__ = [
    "CheapestTeam",
    "Compatibility",
    "Edge",
    "InputError",
    "InputWarning",
    "Instance",
    "Kept",
    "Person",
    "Prices",
    "Proof",
    "Solution",
    "Split",
    "Task",
    "Team",
    "Undone",
    "cheapest_team",
    "copy_construction",
    "from_networkx",
    "from_set_covers",
    "instance_from_json",
    "instance_to_json",
    "read_instance",
    "read_solution",
    "solution_from_json",
    "solution_to_json",
    "solve",
    "undone_tasks",
    "write_instance",
    "write_solution",
]
