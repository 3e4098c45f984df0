"""The formats that networkx reads for us: node-link JSON and GEXF."""

from __future__ import annotations

import io
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

from teamgroup_ref.errors import InputError
from teamgroup_ref.io import limits
from teamgroup_ref.io.graphs.graph import Graph
from teamgroup_ref.io.json_files.text import shallow

if TYPE_CHECKING:
    import networkx as nx

_KEYS = ("source", "target", "weight")
_OTHER_ENDS = {"source": "from", "target": "to"}


@contextmanager
def parsing(format: str) -> Iterator[None]:
    """networkx lets through whatever odd input raises."""
    try:
        yield
    except RecursionError:
        raise limits.too_deep() from None
    except Exception as error:
        raise InputError(f"is not whole {format}: {str(error)[:200]}") from None


def graph_from(graph: nx.Graph[Any], naming: str = "id") -> Graph:
    return Graph(
        [(str(node), data) for node, data in graph.nodes(data=True)],
        [(str(a), str(b), data) for a, b, data in graph.edges(data=True)],
        graph.graph,
        naming,
    )


def parse_gexf(data: bytes) -> Graph:
    import networkx as nx

    limits.require_plain_xml(data)
    with parsing("GEXF"):
        return graph_from(nx.read_gexf(io.BytesIO(data.lstrip())))


def is_node_link(value: Any) -> bool:
    has_nodes = isinstance(value, dict) and isinstance(value.get("nodes"), list)
    return has_nodes and any(isinstance(value.get(key), list) for key in ("edges", "links"))


def parse_node_link(data: dict[str, Any]) -> Graph:
    """d3, and networkx before 2.0, name the ends of an edge by their positions among the nodes."""
    import networkx as nx

    shallow(data)
    with parsing("node-link JSON"):
        nodes = [
            {"id": at} | node if isinstance(node, dict) else {"id": node}
            for at, node in enumerate(data["nodes"])
        ]
        ids, edges = [node["id"] for node in nodes], list[dict[str, Any]]()
        for edge in data.get("edges", []) + data.get("links", []):
            own = dict(edge) if isinstance(edge, dict) else dict(zip(_KEYS, edge, strict=False))
            ends = {end: own.pop(other) for end, other in _OTHER_ENDS.items() if other in own}
            edges.append(own | ends | {"key": len(edges)})  # so that a repeated edge is kept
        used = {edge[end] for edge in edges for end in _OTHER_ENDS}
        if len(set(ids)) < len(ids):
            raise ValueError("two nodes have one id")
        if not used <= set(ids) and used <= set(range(len(ids))):
            edges = [edge | {end: ids[edge[end]] for end in _OTHER_ENDS} for edge in edges]
        whole = {"multigraph": True, "nodes": nodes, "edges": edges}
        return graph_from(nx.node_link_graph(whole, edges="edges"))
