"""Instance and solution files, by path."""

import gzip
from pathlib import Path

from teamgroup_ref.io.atomic import StrPath, write_atomically
from teamgroup_ref.io.instance_json import instance_from_json, instance_to_json
from teamgroup_ref.io.solution_json import solution_from_json, solution_to_json
from teamgroup_ref.model import Instance, Solution


def _text(path: StrPath) -> str:
    data = Path(path).read_bytes()
    return (gzip.decompress(data) if data.startswith(b"\x1f\x8b") else data).decode()


def read_instance(path: StrPath) -> Instance:
    """Read an instance file."""
    return instance_from_json(_text(path))


def read_solution(path: StrPath) -> Solution:
    """Read a solution file."""
    return solution_from_json(_text(path))


def write_instance(instance: Instance, path: StrPath) -> None:
    """Write an instance file."""
    write_atomically(path, instance_to_json(instance))


def write_solution(solution: Solution, path: StrPath) -> None:
    """Write a solution file."""
    write_atomically(path, solution_to_json(solution))
