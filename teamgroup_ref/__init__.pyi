from .errors import InputError
from .from_graph import from_networkx
from .io.files import read_instance, read_solution, write_instance, write_solution
from .io.instance_json import instance_from_json, instance_to_json
from .io.solution_json import solution_from_json, solution_to_json
from .model import Compatibility, Edge, Instance, Person, Prices, Solution, Task, Team

__all__ = [
    "Compatibility",
    "Edge",
    "InputError",
    "Instance",
    "Person",
    "Prices",
    "Solution",
    "Task",
    "Team",
    "from_networkx",
    "instance_from_json",
    "instance_to_json",
    "read_instance",
    "read_solution",
    "solution_from_json",
    "solution_to_json",
    "write_instance",
    "write_solution",
]
