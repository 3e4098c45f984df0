"""GraphML."""

from __future__ import annotations

import io
from xml.etree import ElementTree

from teamgroup_ref.errors import InputError
from teamgroup_ref.io import limits
from teamgroup_ref.io.graphs.graph import Attributes, Graph, graph_of
from teamgroup_ref.model import Instance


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
