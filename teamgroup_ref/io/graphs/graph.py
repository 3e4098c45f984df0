"""A graph, whatever its format. One that we write has the tasks and the rule in an attribute."""

from __future__ import annotations

from dataclasses import replace
from typing import Any, NamedTuple

from teamgroup_ref.decimals import as_decimal, plain
from teamgroup_ref.errors import InputError
from teamgroup_ref.io import limits
from teamgroup_ref.io.account import doubt, tell
from teamgroup_ref.io.faults import Faults
from teamgroup_ref.io.json_files.instance import instance_to_data
from teamgroup_ref.io.json_files.text import dumps, loads, shallow
from teamgroup_ref.io.roster import Roster
from teamgroup_ref.io.tables.amounts import is_amount
from teamgroup_ref.io.tables.cells import list_to_cell
from teamgroup_ref.io.tables.skills import SkillBook
from teamgroup_ref.model import Edge, Instance, Person

_OURS = "teamgroup"
_WEIGHTS = ("weight", "sign", "value")
Attributes = dict[str, Any]


class Graph(NamedTuple):
    nodes: list[tuple[str, Attributes]]
    edges: list[tuple[str, str, Attributes]]
    attributes: Attributes

    @property
    def stored(self) -> Any:
        """The rest of the instance, if we wrote the file."""
        return loads(str(self.attributes[_OURS])) if _OURS in self.attributes else None


def _get(data: Attributes, name: str) -> Any:
    return data.get(
        name, next((v for k, v in data.items() if str(k).lower() == name.lower()), None)
    )


def skill_cells(graph: Graph) -> list[str]:
    return [held for _, data in graph.nodes if isinstance(held := _get(data, "skills"), str)]


def people_of(graph: Graph, place: str, skills: SkillBook, faults: Faults) -> list[Person]:
    limits.require_count("people", len(graph.nodes))
    if graph.nodes and all(_get(data, "skills") is None for _, data in graph.nodes):
        raise InputError(
            "no node has a 'skills' attribute; give the skills as --people FILE, and "
            "this as --edges FILE"
        )
    people: dict[str, Person] = {}
    ours = _OURS in graph.attributes
    for id, data in graph.nodes:
        try:
            if id in people:
                raise InputError("duplicate id")
            held = _get(data, "skills")
            cells = held if isinstance(held, list) else [] if held is None else [held]
            if any(isinstance(cell, dict | list) for cell in cells):
                raise InputError("skills must be text")
            # networkx pads a list of one with this.
            names = [str(cell).strip() for cell in cells if cell != "_networkx_list_start"]
            listed = (
                map(skills.spelt, names)
                if isinstance(held, list)
                else skills.read("".join(names), "people")
            )
            numbers: Attributes = {
                key: as_decimal(value, key)
                for key in ("load", "cost")
                if (value := _get(data, key)) not in (None, "")
            }
            meta = shallow(loads(str(data["meta"]))) if ours and "meta" in data else None
            people[id] = Person(id, listed, meta=meta, **numbers)
        except InputError as error:
            faults.add(f"{place}: node {id!r}", error)
    return list(people.values())


def edges_of(
    graph: Graph, place: str, roster: Roster, attribute: str | None, faults: Faults
) -> list[Edge]:
    limits.require_count("edges", len(graph.edges))
    usual = (n for n in _WEIGHTS if any(is_amount(str(_get(d, n))) for _, _, d in graph.edges))
    name = attribute or next(usual, "weight")
    if any(_get(data, name) is not None for _, _, data in graph.edges):
        tell(f"{place}: weights from the attribute {name!r}")
    elif graph.edges:
        others = sorted({str(key) for _, _, data in graph.edges for key in data} - {"id", "label"})
        if attribute:
            raise InputError(
                f"no edge has the attribute {attribute!r}; there are: {', '.join(others) or 'none'}"
            )
        if others:
            doubt(
                f"{place}: every edge weighs 1; to use {others[0]!r}, give --weight-attribute NAME"
            )
    edges = []
    for a, b, data in graph.edges:
        try:
            if ends := roster.ends(a, b):
                weight = _get(data, name)
                edges.append(
                    Edge(*ends) if weight is None else Edge(*ends, as_decimal(weight, name))
                )
        except InputError as error:
            faults.add(f"{place}: edge {a!r}-{b!r}", error)
    return edges


def graph_of(instance: Instance) -> Graph:
    def node(person: Person) -> Attributes:
        meta = {} if person.meta is None else {"meta": dumps(person.meta, depth=0)}
        skills = list_to_cell(sorted(person.skills))
        return {"skills": skills, "load": str(person.load), "cost": plain(person.cost), **meta}

    rest: Attributes = instance_to_data(replace(instance, edges=())) | {"people": []}
    return Graph(
        [(person.id, node(person)) for person in instance.people],
        [(a, b, {"weight": plain(weight)}) for a, b, weight in instance.edges],
        {_OURS: dumps(rest, depth=0)},
    )
