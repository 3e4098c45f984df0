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
from .queries.lp import FractionalTeam, LpSolution, solve_lp
from .queries.team import CheapestTeam, cheapest_team
from .queries.teams import is_qualified, minimal_teams, round_teams
from .queries.undone import Undone, undone_tasks
from .solving import solve

__all__ = [
    "CheapestTeam",
    "Compatibility",
    "Edge",
    "FractionalTeam",
    "InputError",
    "InputWarning",
    "Instance",
    "Kept",
    "LpSolution",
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
    "is_qualified",
    "minimal_teams",
    "read_instance",
    "read_solution",
    "round_teams",
    "solution_from_json",
    "solution_to_json",
    "solve",
    "solve_lp",
    "undone_tasks",
    "write_instance",
    "write_solution",
]
