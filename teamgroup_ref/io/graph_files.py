"""GML and GraphML. What we write also carries the tasks and the rule, in a graph attribute."""

from __future__ import annotations

import io
import json
import re
import warnings
from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple
from xml.etree import ElementTree

from teamgroup_ref.decimals import as_decimal, plain
from teamgroup_ref.errors import InputError, InputWarning
from teamgroup_ref.io import limits
from teamgroup_ref.io.cells import SkillBook, list_to_cell
from teamgroup_ref.io.faults import Faults
from teamgroup_ref.io.instance_json import instance_to_data
from teamgroup_ref.io.json_text import dumps, loads, shallow
from teamgroup_ref.model import Edge, Instance, Person

_OURS = "teamgroup"
Attributes = dict[str, Any]


class Graph(NamedTuple):
    nodes: list[tuple[str, Attributes]]
    edges: list[tuple[str, str, Attributes]]
    attributes: Attributes

    @property
    def stored(self) -> Any:
        """The rest of the instance, if we wrote the file."""
        return loads(str(self.attributes[_OURS])) if _OURS in self.attributes else None


def parse_gml(text: str) -> Graph:
    import networkx as nx

    # networkx wants ASCII, and refuses a repeated edge unless it is told to expect one.
    text = text.encode("ascii", "xmlcharrefreplace").decode()
    text = re.sub(
        r"(?m)^(\s*graph\s*\[)",
        r"\1 multigraph 1 ",
        re.sub(r"\bmultigraph\s+\d", "", text, count=1),
        count=1,
    )
    try:
        graph = nx.parse_gml(text, label="id")
    except RecursionError:
        raise InputError(f"is nested deeper than the limit of {limits.MOST_DEPTH} levels") from None
    except Exception as error:  # the parser lets through whatever odd input raises
        raise InputError(f"is not whole GML: {str(error)[:200]}") from None
    ids = {node: str(data.get("label", node)) for node, data in graph.nodes(data=True)}
    return Graph(
        [(ids[node], data) for node, data in graph.nodes(data=True)],
        [(ids[a], ids[b], data) for a, b, data in graph.edges(data=True)],
        graph.graph,
    )


def parse_graphml(text: str) -> Graph:
    """Read directly: networkx would merge duplicate ids, invent people and round weights."""
    if "<!ENTITY" in text:
        raise InputError("declares XML entities, which are not allowed")
    graph, depth = Graph([], [], {}), 0
    names: dict[str, str] = {}
    defaults: dict[str, Attributes] = {"node": {}, "edge": {}, "graph": {}}
    try:
        for event, element in ElementTree.iterparse(io.StringIO(text.lstrip()), ("start", "end")):
            depth += 1 if event == "start" else -1
            if depth > limits.MOST_DEPTH:
                raise InputError(f"is nested deeper than the limit of {limits.MOST_DEPTH} levels")
            tag = element.tag.rpartition("}")[2] if event == "end" else None
            if tag == "hyperedge":
                raise InputError("has hyperedges, which are not supported")
            if tag == "key":
                name = names[element.attrib["id"]] = element.get("attr.name", element.attrib["id"])
                for scope, values in defaults.items():
                    if element.get("for", "all") in (scope, "all"):
                        values.update((name, d.text or "") for d in element.findall("{*}default"))
            elif tag in defaults:
                data = {
                    names.get(d.get("key"), d.get("key")): d.text or ""
                    for d in element.findall("{*}data")
                }
                data = defaults[tag] | data
                if tag == "node":
                    graph.nodes.append((element.attrib["id"], data))
                elif tag == "edge":
                    graph.edges.append((element.attrib["source"], element.attrib["target"], data))
                else:
                    graph.attributes.update(data)
                element.clear()
    except (ElementTree.ParseError, UnicodeError) as error:
        raise InputError(f"is not whole GraphML: {error}") from None
    except KeyError as error:
        raise InputError(f"a <{tag}> has no {error}") from None
    return graph


def _get(data: Attributes, name: str) -> Any:
    return data.get(
        name, next((v for k, v in data.items() if str(k).lower() == name.lower()), None)
    )


def people_of(graph: Graph, place: str, skills: SkillBook, faults: Faults) -> list[Person]:
    limits.require_count("people", len(graph.nodes))
    if graph.nodes and all(_get(data, "skills") is None for _, data in graph.nodes):
        raise InputError("no node has a 'skills' attribute; give the skills with --people")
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
                map(skills.spelt, names) if isinstance(held, list) else skills.read("".join(names))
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
    graph: Graph, place: str, ids: set[str], attribute: str | None, faults: Faults
) -> list[Edge]:
    limits.require_count("edges", len(graph.edges))
    name = attribute or "weight"
    if graph.edges and all(_get(data, name) is None for _, _, data in graph.edges):
        others = sorted({str(key) for _, _, data in graph.edges for key in data} - {"id", "label"})
        if attribute:
            raise InputError(
                f"no edge has the attribute {attribute!r}; there are: {', '.join(others) or 'none'}"
            )
        if others:
            message = f"{place}: every edge weighs 1; to use {others[0]!r}, give --weight-attribute"
            warnings.warn(message, InputWarning, stacklevel=2)
    edges = []
    for a, b, data in graph.edges:
        try:
            if strangers := [end for end in (a, b) if end not in ids]:
                raise InputError(f"nobody has the id {strangers[0]!r}")
            weight = _get(data, name)
            edges.append(Edge(a, b) if weight is None else Edge(a, b, as_decimal(weight, name)))
        except InputError as error:
            faults.add(f"{place}: edge {a!r}-{b!r}", error)
    return edges


def _graph_of(instance: Instance) -> Graph:
    def node(person: Person) -> Attributes:
        meta = {} if person.meta is None else {"meta": dumps(person.meta, depth=0)}
        skills = list_to_cell(sorted(person.skills))
        return {"skills": skills, "load": str(person.load), "cost": plain(person.cost), **meta}

    rest = instance_to_data(replace(instance, people=(), edges=()))
    return Graph(
        [(person.id, node(person)) for person in instance.people],
        [(a, b, {"weight": plain(weight)}) for a, b, weight in instance.edges],
        {_OURS: dumps(rest, depth=0)},
    )


def gml_text(instance: Instance) -> str:
    graph = _graph_of(instance)
    number = {id: at for at, (id, _) in enumerate(graph.nodes)}

    def fields(data: Attributes) -> Iterator[str]:
        for key, value in data.items():
            if (
                key in ("load", "cost", "weight")
                and repr(json.loads(value)) == value
                and "e" not in value
            ):
                yield f"{key} {value}"
            else:
                yield key + ' "' + re.sub(r'[^ -~]|[&"]', lambda m: f"&#{ord(m[0])};", value) + '"'

    pairs = {frozenset(edge[:2]) for edge in graph.edges}
    lines = [
        *["multigraph 1"] * (len(pairs) < len(graph.edges)),
        *fields(graph.attributes),
        *(
            f"node [ id {number[id]} {' '.join(fields({'label': id, **d}))} ]"
            for id, d in graph.nodes
        ),
        *(
            f"edge [ source {number[a]} target {number[b]} {' '.join(fields(d))} ]"
            for a, b, d in graph.edges
        ),
    ]
    return "graph [\n" + "".join(f"  {line}\n" for line in lines) + "]\n"


def graphml_text(instance: Instance) -> str:
    graph = _graph_of(instance)
    root = ElementTree.Element("graphml", xmlns="http://graphml.graphdrawing.org/xmlns")
    keys = "graph teamgroup string, node skills string, node load long, "
    keys += "node cost double, node meta string, edge weight double"
    for scope, name, kind in map(str.split, keys.split(", ")):
        ElementTree.SubElement(
            root, "key", {"id": name, "for": scope, "attr.name": name, "attr.type": kind}
        )

    def add(
        parent: ElementTree.Element, tag: str, data: Attributes, **own: str
    ) -> ElementTree.Element:
        element = ElementTree.SubElement(parent, tag, own)
        for key, value in data.items():
            ElementTree.SubElement(element, "data", key=key).text = value
        return element

    body = add(root, "graph", graph.attributes, edgedefault="undirected")
    for id, data in graph.nodes:
        add(body, "node", data, id=id)
    for a, b, data in graph.edges:
        add(body, "edge", data, source=a, target=b)
    ElementTree.indent(root)
    return '<?xml version="1.0" encoding="UTF-8"?>\n' + ElementTree.tostring(root, "unicode") + "\n"
