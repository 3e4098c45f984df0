"""Reading GML and GEXF, and writing GML, through networkx."""

import io
import json
import re
from collections.abc import Callable
from typing import Any

from teamgroup_ref.errors import InputError
from teamgroup_ref.io import limits
from teamgroup_ref.io.graphs.graph import Attributes, Graph, graph_of
from teamgroup_ref.io.messages import count_edges
from teamgroup_ref.model import Instance

_MISREAD = re.compile(
    r'"[^"]*"|#.*|(?P<graph>\bgraph\s*\[)|(?P<flag>\bmultigraph\s+\d)'
    r"|(?<![\w.])(?P<digits>\d+)(?=[eE][-+]?\d)"
)


def parse_gml(text: str) -> Graph:
    """Parse GML, in which a node's ``label`` is its name. Raises ``InputError`` if damaged."""
    text = _MISREAD.sub(_mended, text.encode("ascii", "xmlcharrefreplace").decode())
    return _through_networkx(lambda nx: nx.parse_gml(text, label="id"), "GML", "label")


def parse_gexf(data: bytes) -> Graph:
    """Parse GEXF, the format of Gephi. Raises ``InputError`` if it is damaged."""
    limits.require_plain_xml(data)
    return _through_networkx(lambda nx: nx.read_gexf(io.BytesIO(data.lstrip())), "GEXF", "id")


def _mended(found: re.Match[str]) -> str:
    """networkx refuses a repeated edge unless it is told to expect one, and reads 5e-05 as 5."""
    if found["graph"]:
        return f"{found[0]} multigraph 1 "
    return "" if found["flag"] else found[0] + ".0" * bool(found["digits"])


def _through_networkx(read: Callable[[Any], Any], format: str, naming: str) -> Graph:
    import networkx  # only here, since it is slow to import

    try:
        graph = read(networkx)
    except RecursionError:
        raise limits.too_deep() from None
    except Exception as error:  # networkx lets through whatever odd input raises
        raise InputError(f"is not whole {format}: {str(error)[:200]}") from None
    nodes = [(str(node), data) for node, data in graph.nodes(data=True)]
    edges = [(str(a), str(b), data) for a, b, data in graph.edges(data=True)]
    return Graph(nodes, edges, graph.graph, naming)


def gml_text(instance: Instance) -> str:
    """Write an instance as GML. A number that a double cannot hold exactly is written as text."""
    import networkx

    nodes, edges, attributes, _ = graph_of(instance)
    repeats = count_edges(instance) < len(edges)
    graph: Any = (networkx.MultiGraph if repeats else networkx.Graph)(None, **attributes)
    graph.add_nodes_from((id, _with_numbers(own)) for id, own in nodes)
    graph.add_edges_from((a, b, _with_numbers(own)) for a, b, own in edges)
    return "\n".join(networkx.generate_gml(graph)) + "\n"


def _with_numbers(data: Attributes) -> Attributes:
    numbers = {key: json.loads(data[key]) for key in data.keys() & {"load", "cost", "weight"}}
    return data | {key: number for key, number in numbers.items() if repr(number) == data[key]}
