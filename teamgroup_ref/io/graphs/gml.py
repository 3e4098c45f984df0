"""GML."""

from __future__ import annotations

import json
import re
from collections.abc import Iterator

from teamgroup_ref.io.graphs.graph import Attributes, Graph, graph_of
from teamgroup_ref.io.graphs.node_link import graph_from, parsing
from teamgroup_ref.model import Instance

_MISREAD = re.compile(
    r'"[^"]*"|#.*|(?P<graph>\bgraph\s*\[)|(?P<flag>\bmultigraph\s+\d)'
    r"|(?<![\w.])(?P<digits>\d+)(?=[eE][-+]?\d)"
)


def _mended(found: re.Match[str]) -> str:
    """networkx refuses a repeated edge unless it is told to expect one, and reads 5e-05 as 5."""
    if found["graph"]:
        return f"{found[0]} multigraph 1 "
    return "" if found["flag"] else found[0] + ".0" * bool(found["digits"])


def parse_gml(text: str) -> Graph:
    import networkx as nx

    text = _MISREAD.sub(_mended, text.encode("ascii", "xmlcharrefreplace").decode())
    with parsing("GML"):
        return graph_from(nx.parse_gml(text, label="id"), naming="label")


def gml_text(instance: Instance) -> str:
    graph = graph_of(instance)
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
