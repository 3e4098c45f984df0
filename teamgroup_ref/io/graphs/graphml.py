"""GraphML."""

from __future__ import annotations

import io
from collections.abc import Collection
from xml.etree import ElementTree

from teamgroup_ref.errors import InputError
from teamgroup_ref.io import limits
from teamgroup_ref.io.graphs.graph import Attributes, Graph, graph_of, only
from teamgroup_ref.model import Instance


def parse_graphml(data: bytes, chosen: Collection[str] = ()) -> Graph:
    """Read directly: networkx would merge duplicate ids, invent people and round weights."""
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
    graph = graph_of(instance)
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
