"""Turning our frozen data classes into JSON data, and back by their type annotations."""

from collections.abc import Mapping
from dataclasses import is_dataclass
from decimal import Decimal
from functools import cache
from pathlib import Path
from types import UnionType
from typing import Any, get_args, get_origin, get_type_hints

from teamgroup_ref.io.json_files.instance import instance_from_data, instance_to_data
from teamgroup_ref.io.json_files.solution import solution_from_data, solution_to_data
from teamgroup_ref.model import Instance, Solution

NOT_STORED = Instance([], [], name="(an instance that was not stored)")
"""Stands in for an instance that could not be written, as when it has a predicate."""
_field_types = cache(get_type_hints)


def to_data(value: Any) -> Any:
    """The value as dicts, lists, strings and numbers. Decimals stay decimals."""
    if isinstance(value, Instance):
        return None if value.compatibility.predicate else instance_to_data(value)
    if isinstance(value, Solution):
        return solution_to_data(value)
    if isinstance(value, tuple):
        return [to_data(item) for item in value]
    if isinstance(value, dict) or is_dataclass(value):
        items = value if isinstance(value, dict) else vars(value)
        return {key: to_data(item) for key, item in items.items()}
    return str(value) if isinstance(value, Path) else value


def from_data(kind: Any, value: Any) -> Any:
    """The reverse of ``to_data``, for a value of the type ``kind``.

    A field that an earlier release did not write keeps its default.
    """
    if kind in (int, float, Decimal, Path):
        return kind(value)
    if kind is Instance:
        return NOT_STORED if value is None else instance_from_data(value)
    if kind is Solution:
        return solution_from_data(value)
    if isinstance(kind, UnionType):
        return None if value is None else from_data(get_args(kind)[0], value)
    if isinstance(kind, type) and is_dataclass(kind):
        types = _field_types(kind)
        return kind(**{name: from_data(types[name], value[name]) for name in types.keys() & value})
    if hasattr(kind, "_fields"):  # a named tuple of plain values
        return kind(*value)
    if get_origin(kind) is tuple:
        return tuple(from_data(get_args(kind)[0], item) for item in value)
    if get_origin(kind) is Mapping:
        return {key: from_data(get_args(kind)[1], item) for key, item in value.items()}
    return value
