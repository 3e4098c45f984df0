"""Reading and writing the instance format, ``teamgroup-instance/1``."""

from decimal import Decimal
from functools import partial
from reprlib import repr as brief
from typing import Any

from teamgroup_ref.decimals import as_decimal
from teamgroup_ref.errors import InputError
from teamgroup_ref.io.json_files.text import dumps, loads, record, require_format, rows, shallow
from teamgroup_ref.io.messages import Faults, located
from teamgroup_ref.model import Compatibility, Edge, Instance, Person, Task

FORMAT = "teamgroup-instance/1"
_RULE_KEYS = ("kind", "threshold", "max_diameter", "max_size", "apart")
_DEFAULTS = {"load": 1, "cost": 1, "threshold": 0, "apart": ()}
_AS_LISTS: dict[str, Any] = {"skills": sorted, "apart": lambda pairs: list(map(list, pairs))}


def instance_from_json(text: str) -> Instance:
    """Parse and validate the text of an instance file.

    Args:
        text: JSON in the format ``teamgroup-instance/1``.

    Returns:
        The instance.

    Raises:
        InputError: If the text is no valid instance. It lists up to 20 faults, with their places.
    """
    return instance_from_data(loads(text))


def instance_from_data(data: Any) -> Instance:
    """Validate parsed JSON as an instance. Raises ``InputError`` with the faults in it."""
    return Instance(**instance_fields(data))


def instance_fields(data: Any) -> dict[str, Any]:
    """Turn parsed JSON into the arguments of ``Instance``.

    If it has no people, as when they are in another file, its pairs are not matched with them.
    """
    require_format(data, FORMAT)
    faults, fields = Faults(), dict[str, Any]()
    try:
        record(data, ("people", "tasks"), ("format", "name", "edges", "compatibility", "meta"))
    except InputError as error:
        if not isinstance(data, dict):
            raise InputError(f"an instance {error}") from None
        faults.add("", error)
    lists = {key: rows(data, key) for key in ("people", "tasks", "edges")}
    ids: dict[str, dict[str, str]] = {"people": {}, "tasks": {}}

    def place(key: str, row: int) -> str:
        id = lists[key][row].get("id") if isinstance(lists[key][row], dict) else None
        return f"{key}[{row}]" + (f" ({brief(id)})" if isinstance(id, str) else "")

    def item(key: str, row: int) -> Person | Task:
        value = lists[key][row]
        # The id is noted first, so that a fault in a person does not spread to their edges.
        if isinstance(value, dict) and isinstance(id := value.get("id"), str):
            if id in ids[key]:
                raise InputError("duplicate id")
            ids[key][id] = id
        if key == "people":
            return Person(**_numeric(record(value, ("id",), ("skills", "load", "cost", "meta"))))
        return Task(**_numeric(record(value, ("id", "skills", "profit"), ("capacity", "meta"))))

    for key, values in lists.items():
        make = partial(_edge_at, values, ids["people"]) if key == "edges" else partial(item, key)
        fields[key] = faults.gather(make, range(len(values)), partial(place, key))
    try:
        stated = _numeric(record(data.get("compatibility", {}), (), _RULE_KEYS))
        kind = "connected" if "edges" in data else "none"
        fields["compatibility"] = rule = Compatibility(**{"kind": kind, **stated})
        for row in range(len(rule.apart)) if ids["people"] else ():
            with located(f"apart[{row}]"):
                _edge_at(stated["apart"], ids["people"], row)
    except InputError as error:
        faults.add("compatibility", error)
    faults.raise_any()
    return fields | {"name": data.get("name", ""), "meta": shallow(data.get("meta"))}


def _numeric(fields: dict[str, Any]) -> dict[str, Any]:
    for key in ("profit", "cost", "threshold"):
        if isinstance(fields.get(key), str):
            raise InputError(f"{key} must be a number, not the string {brief(fields[key])}")
    if "meta" in fields:
        shallow(fields["meta"])
    return fields


def _edge_at(edges: list[Any], ids: dict[str, str], row: int) -> Edge:
    if not isinstance(value := edges[row], list) or len(value) not in (2, 3):
        raise InputError(f"must be a list of two ids and an optional weight, not {brief(value)}")
    for end in value[:2]:
        if not isinstance(end, str) or end not in ids:
            raise InputError(f"nobody has the id {brief(end)}")
    if len(value) == 2:
        return Edge(ids[value[0]], ids[value[1]])
    if not isinstance(value[2], int | Decimal):
        raise InputError(f"weight must be a number, not {brief(value[2])}")
    return Edge(ids[value[0]], ids[value[1]], as_decimal(value[2], "weight"))


def instance_to_json(instance: Instance) -> str:
    """Write an instance as the text of an instance file.

    Args:
        instance: The instance to write.

    Returns:
        JSON in the format ``teamgroup-instance/1``, with every decimal exact.

    Raises:
        InputError: If its rule has a predicate, or its ``meta`` cannot be written as JSON.
    """
    return dumps(instance_to_data(instance)) + "\n"


def instance_to_data(instance: Instance) -> dict[str, Any]:
    """Turn an instance into JSON data, leaving out each value that is the default."""
    rule = instance.compatibility
    if rule.predicate is not None:
        raise InputError("a compatibility rule written in Python cannot be stored in a file")
    edges = [list(edge[:2] if edge.weight == 1 else edge) for edge in instance.edges]
    data = {
        "format": FORMAT,
        "name": instance.name or None,
        "people": [_stated(one, "id", "skills", "load", "cost", "meta") for one in instance.people],
        "tasks": [_stated(t, "id", "skills", "profit", "capacity", "meta") for t in instance.tasks],
        "edges": edges if edges or rule.kind != "none" else None,
        "compatibility": _stated(rule, *_RULE_KEYS),
        "meta": instance.meta,
    }
    return {key: value for key, value in data.items() if value is not None}


def _stated(item: Person | Task | Compatibility, *keys: str) -> dict[str, Any]:
    """Those of its fields that differ from their defaults, as JSON data."""
    data = {}
    for key in keys:
        value = getattr(item, key)
        if value is not None and (key not in _DEFAULTS or value != _DEFAULTS[key]):
            data[key] = _AS_LISTS[key](value) if key in _AS_LISTS else value
    return data
