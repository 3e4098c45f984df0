"""Reading and writing GraphML."""

import io
import re
from collections.abc import Collection
from typing import Any
from xml.etree import ElementTree

from teamgroup_ref.errors import InputError
from teamgroup_ref.io import limits
from teamgroup_ref.io.graphs.graph import Attributes, Graph, graph_of, only
from teamgroup_ref.model import Instance

_NOT_IN_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_KEYS = {
    "graph": {"teamgroup": "string"},
    "node": {"skills": "string", "load": "long", "cost": "double", "meta": "string"},
    "edge": {"weight": "double"},
}


def parse_graphml(data: bytes, chosen: Collection[str] = ()) -> Graph:
    """Parse GraphML. Of several graphs, one must be ``chosen`` by its id or its number.

    networkx is not used, since it would merge repeated ids, invent people and round weights.
    """
    limits.require_plain_xml(data)
    graphs, graph, depth = dict[str, Graph](), Graph([], [], {}), 0
    names: dict[str, str] = {}
    defaults: dict[str, Attributes] = {"node": {}, "edge": {}, "graph": {}}
    try:
        for event, element in ElementTree.iterparse(io.BytesIO(data.lstrip()), ("start", "end")):
            tag = element.tag.rpartition("}")[2]
            depth += (tag == "graph") * (1 if event == "start" else -1)
            if event == "start":
                continue
            if tag == "hyperedge":
                raise InputError("has hyperedges, which are not supported")
            if tag == "key":
                name = names[element.attrib["id"]] = element.get("attr.name", element.attrib["id"])
                for scope, values in defaults.items():
                    if element.get("for", "all") in (scope, "all"):
                        values.update((name, d.text or "") for d in element.findall("{*}default"))
            elif tag in defaults:
                own = defaults[tag] | dict(_attribute(d, names) for d in element.findall("{*}data"))
                if tag == "node":
                    graph.nodes.append((element.attrib["id"], own))
                elif tag == "edge":
                    graph.edges.append((element.attrib["source"], element.attrib["target"], own))
                elif not depth:  # a graph inside a node is part of the one around it
                    title = element.get("id", "")
                    title = title if title and title not in graphs else str(len(graphs) + 1)
                    graphs[title], graph = graph._replace(attributes=own), Graph([], [], {})
                element.clear()
    except ElementTree.ParseError as error:
        raise InputError(f"is not whole GraphML: {error}") from None
    except KeyError as error:
        raise InputError(f"a <{tag}> has no {error}") from None
    if not graphs:
        raise InputError("is not GraphML: it holds no <graph>")
    return only(graphs, chosen, "graphs")


def _attribute(data: ElementTree.Element, names: dict[str, str]) -> tuple[str, str]:
    """Drawing programs nest a node's label among its shapes."""
    for inner in data.iter():
        if "Label" in inner.tag and (text := inner.get("Text") or (inner.text or "").strip()):
            return "label", text
    key = data.get("key", "")
    return names.get(key, key), data.text or ""


def graphml_text(instance: Instance) -> str:
    """Write an instance as GraphML. Raises ``InputError`` if XML cannot hold one of its ids."""
    if any(_NOT_IN_XML.search(person.id) for person in instance.people):
        raise InputError("an id has characters that this format cannot hold")
    graph = graph_of(instance)
    root = ElementTree.Element("graphml", xmlns="http://graphml.graphdrawing.org/xmlns")
    for scope, kinds in _KEYS.items():
        for name, kind in kinds.items():
            _add(root, "key", {"id": name, "for": scope, "attr.name": name, "attr.type": kind}, {})
    body = _add(root, "graph", {"edgedefault": "undirected"}, graph.attributes)
    for id, data in graph.nodes:
        _add(body, "node", {"id": id}, data)
    for a, b, data in graph.edges:
        _add(body, "edge", {"source": a, "target": b}, data)
    ElementTree.indent(root)
    return '<?xml version="1.0" encoding="UTF-8"?>\n' + ElementTree.tostring(root, "unicode") + "\n"


def _add(parent: ElementTree.Element, tag: str, own: Attributes, data: Attributes) -> Any:
    element = ElementTree.SubElement(parent, tag, own)
    for key, value in data.items():
        ElementTree.SubElement(element, "data", key=key).text = value
    return element
