"""The instance format, ``teamgroup-instance/1``."""

from typing import Any

from teamgroup_ref.errors import InputError
from teamgroup_ref.io.json_text import dumps, loads
from teamgroup_ref.model import Compatibility, Instance, Person, Task

FORMAT = "teamgroup-instance/1"


def instance_from_json(text: str) -> Instance:
    """Parse and validate the text of an instance file."""
    data = loads(text)
    rule = data.get("compatibility")
    default = {"kind": "connected" if "edges" in data else "none"}
    return Instance(
        [Person(**person) for person in data["people"]],
        [Task(**task) for task in data["tasks"]],
        data.get("edges"),
        None if rule is None else Compatibility(**(default | rule)),
        data.get("name", ""),
        data.get("meta"),
    )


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
            kind=rule.kind, threshold=rule.threshold or None, max_diameter=rule.max_diameter
        ),
        meta=instance.meta,
    )


def _present(**values: Any) -> dict[str, Any]:
    return {key: value for key, value in values.items() if value is not None}
