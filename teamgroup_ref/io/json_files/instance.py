"""The instance format, ``teamgroup-instance/1``."""

from collections.abc import Callable, Iterator
from decimal import Decimal
from reprlib import repr as brief
from typing import Any, TypeVar

from teamgroup_ref.decimals import as_decimal
from teamgroup_ref.errors import InputError
from teamgroup_ref.io.faults import Faults
from teamgroup_ref.io.json_files.text import dumps, loads, record, require_format, rows, shallow
from teamgroup_ref.io.roster import Roster
from teamgroup_ref.model import Compatibility, Edge, Instance, Person, Task

FORMAT = "teamgroup-instance/1"
_RULE_KEYS = ("kind", "threshold", "max_diameter", "max_size", "apart")
_T = TypeVar("_T")


def instance_from_json(text: str) -> Instance:
    """Parse and validate the text of an instance file."""
    return instance_from_data(loads(text))


def instance_from_data(data: Any) -> Instance:
    require_format(data, FORMAT)
    faults = Faults()
    try:
        record(data, ("people", "tasks"), ("format", "name", "edges", "compatibility", "meta"))
    except InputError as error:
        if not isinstance(data, dict):
            raise InputError(f"an instance {error}") from None
        faults.add("", error)

    def place(key: str, row: int) -> str:
        id = data[key][row].get("id") if isinstance(data[key][row], dict) else None
        return f"{key}[{row}]" + (f" ({brief(id)})" if isinstance(id, str) else "")

    def each(key: str, make: Callable[[Any], _T]) -> Iterator[tuple[int, _T]]:
        for row, value in enumerate(rows(data, key)):
            try:
                yield row, make(value)
            except InputError as error:
                faults.add(place(key, row), error)

    def unique(key: str, make: Callable[[Any], Person | Task]) -> list[Any]:
        found: dict[str, Person | Task] = {}
        for row, item in each(key, make):
            if found.setdefault(item.id, item) is not item:
                faults.add(place(key, row), "duplicate id")
        return list(found.values())

    for key in ("people", "tasks", "edges"):
        rows(data, key)  # the limits, before any work
    people, tasks = unique("people", _person), unique("tasks", _task)
    listed = (person.get("id") for person in rows(data, "people") if isinstance(person, dict))
    ids = {id: id for id in listed if isinstance(id, str)}
    edges = [edge for _, edge in each("edges", lambda value: _edge(value, ids))]
    try:
        stated = dict(record(data.get("compatibility", {}), (), _RULE_KEYS))
        stated["apart"] = pairs_from_data(stated.get("apart"), Roster(ids, apart=True), faults)
        default: dict[str, Any] = {"kind": "connected" if "edges" in data else "none"}
        rule = Compatibility(**default | _numeric(stated))
    except InputError as error:
        faults.add("compatibility", error)
    faults.settle()
    return Instance(people, tasks, edges, rule, data.get("name", ""), shallow(data.get("meta")))


def pairs_from_data(
    data: Any, roster: Roster, faults: Faults, file: str = ""
) -> list[tuple[str, str]]:
    """Those of the key ``apart``."""
    place, pairs = f"{file}{': ' * bool(file)}compatibility: apart", []
    if not isinstance(data, list | None):
        faults.add(place, f"must be a list of pairs of ids, not {brief(data)}")
        return []
    for row, pair in enumerate(data or ()):
        try:
            if not isinstance(pair, list) or [*map(type, pair)] != [str, str]:
                raise InputError(f"must be a list of two ids, not {brief(pair)}")
            if ends := roster.ends(*pair):
                pairs.append(ends)
        except InputError as error:
            faults.add(f"{place}[{row}]", error)
    return pairs


def _numeric(fields: dict[str, Any]) -> dict[str, Any]:
    for key in ("profit", "cost", "threshold"):
        if isinstance(fields.get(key), str):
            raise InputError(f"{key} must be a number, not the string {brief(fields[key])}")
    if "meta" in fields:
        shallow(fields["meta"])
    return fields


def _person(value: Any) -> Person:
    return Person(**_numeric(record(value, ("id",), ("skills", "load", "cost", "meta"))))


def _task(value: Any) -> Task:
    return Task(**_numeric(record(value, ("id", "skills", "profit"), ("capacity", "meta"))))


def _edge(value: Any, ids: dict[str, str]) -> Edge:
    if not isinstance(value, list) or len(value) not in (2, 3):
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
    """The text of an instance file."""
    return dumps(instance_to_data(instance)) + "\n"


def instance_to_data(instance: Instance) -> dict[str, Any]:
    """An instance as JSON data, with defaults left out."""
    rule = instance.compatibility
    if rule.predicate is not None:
        raise InputError("a compatibility rule written in Python cannot be stored in a file")
    return _present(
        format=FORMAT,
        name=instance.name or None,
        people=[
            _present(
                id=person.id,
                skills=sorted(person.skills),
                load=None if person.load == 1 else person.load,
                cost=None if person.cost == 1 else person.cost,
                meta=person.meta,
            )
            for person in instance.people
        ],
        tasks=[
            _present(
                id=task.id,
                skills=sorted(task.skills),
                profit=task.profit,
                capacity=task.capacity,
                meta=task.meta,
            )
            for task in instance.tasks
        ],
        edges=[list(edge[:2] if edge.weight == 1 else edge) for edge in instance.edges]
        if instance.edges or rule.kind != "none"
        else None,
        compatibility=_present(
            kind=rule.kind,
            threshold=rule.threshold or None,
            max_diameter=rule.max_diameter,
            max_size=rule.max_size,
            apart=[list(pair) for pair in rule.apart] or None,
        ),
        meta=instance.meta,
    )


def _present(**values: Any) -> dict[str, Any]:
    return {key: value for key, value in values.items() if value is not None}
