"""A graph as any file format holds it, and its conversion to and from tables and instances."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import Any, NamedTuple, TypeVar

from teamgroup_ref.decimals import plain
from teamgroup_ref.errors import InputError
from teamgroup_ref.io.json_files.instance import instance_to_data
from teamgroup_ref.io.json_files.records import EDGE_KEYS, cell_of, sheet_of
from teamgroup_ref.io.json_files.text import dumps, shallow
from teamgroup_ref.io.messages import quoted
from teamgroup_ref.io.tables.cells import list_to_cell, to_cell
from teamgroup_ref.io.tables.sheets import Sheet
from teamgroup_ref.model import Instance

_OURS = "teamgroup"  # the attribute in which we keep the tasks and the rule
_NUMBERS = ("load", "cost")  # in a graph file, the text 1.500 can only be one and a half
_T = TypeVar("_T")
Attributes = dict[str, Any]


class Graph(NamedTuple):
    """The nodes and edges of a file, each with its attributes, and the attributes of the whole."""

    nodes: list[tuple[str, Attributes]]
    edges: list[tuple[str, str, Attributes]]
    attributes: Attributes
    naming: str = "id"
    """The attribute that names a node in this format, where no roster says otherwise."""

    @property
    def stored(self) -> str:
        """The JSON of the instance without its people and edges, if we wrote the file."""
        return str(self.attributes.get(_OURS, ""))

    def names_by(self, attribute: str) -> dict[str, str]:
        """Map the id of each node to the name that this attribute gives it."""
        lacking = "{}" if attribute in ("id", self.naming) else f"node {{}} with no {attribute!r}"
        return {
            id: _name(data[attribute]) if attribute in data else lacking.replace("{}", id, 1)
            for id, data in self.nodes
        }

    def people_sheet(self) -> Sheet:
        """Make a table of the nodes, with a column for each attribute."""
        names, records = self.names_by(self.naming), []
        unread = {"id", self.naming} | (set() if self.stored else {"meta"})
        for id, data in self.nodes:
            own = {k: cell_of(data[k], k.lower() in _NUMBERS) for k in data if k not in unread}
            records.append({"id": to_cell(names[id]), **own})
        return sheet_of(records, "people", "node")

    def edge_sheet(self, names: Mapping[str, str]) -> Sheet:
        """Make a table of the edges, whose ends are called by ``names``."""
        cells, records = {id: to_cell(name) for id, name in names.items()}, []
        for a, b, data in self.edges:
            own = {k: cell_of(data[k], True) for k in data if k not in ("id", "source", "target")}
            records.append({"source": cells.get(a, a), "target": cells.get(b, b), **own})
        return sheet_of(records, "edges", "edge")


def _name(value: Any) -> str:
    """Drawing programs nest a label's text, and igraph writes the number 4 as 4.0."""
    value = value.get("text", value) if isinstance(value, dict) else value
    return str(int(value) if isinstance(value, float) and value.is_integer() else value)


def only(found: Mapping[str, _T], chosen: Collection[str], what: str) -> _T:
    """Return the one network or relation in a file or, of several, the one that is ``chosen``."""
    names = list(found) if len(found) == 1 else [name for name in found if name in chosen]
    if len(names) != 1:
        raise InputError(f"holds the {what} {quoted(list(found))}; choose one with --network NAME")
    return found[names[0]]


def node_link_graph(data: Any) -> Graph | None:
    """Read parsed node-link JSON, or return ``None`` if the data has no nodes and edges."""
    keys = [key for key in ("edges", "links") if isinstance(data, dict) and key in data]
    if not keys or not all(isinstance(data.get(key), list) for key in ("nodes", *keys)):
        return None
    nodes = [node if isinstance(node, dict) else {"id": node} for node in shallow(data)["nodes"]]
    ids, edges = [str(node.get("id", at)) for at, node in enumerate(nodes)], []
    if len(set(ids)) < len(ids):
        raise InputError("two nodes have the same id")
    for edge in (edge for key in keys for edge in data[key]):
        own = dict(zip(EDGE_KEYS, edge, strict=False)) if isinstance(edge, list) else edge
        if not isinstance(own, dict):
            raise InputError(f"an edge must be an object or a list, not {edge!r:.60}")
        edges.append((own.pop("from", own.get("source")), own.pop("to", own.get("target")), own))
    # d3, and networkx before 2.0, name the ends of an edge by their positions among the nodes.
    ends = [end for edge in edges for end in edge[:2]]
    by_position = all(type(end) is int and 0 <= end < len(ids) for end in ends)
    name = ids.__getitem__ if by_position and not set(ids) >= set(map(str, ends)) else str
    named = [(name(a), name(b), own) for a, b, own in edges]
    return Graph(list(zip(ids, nodes, strict=True)), named, {})


def graph_of(instance: Instance) -> Graph:
    """Turn an instance into a graph with text attributes, one of which has the tasks and rule."""
    nodes = []
    for person in instance.people:
        own = {"skills": list_to_cell(sorted(person.skills)), "load": str(person.load)}
        meta = {} if person.meta is None else {"meta": dumps(person.meta, depth=0)}
        nodes.append((person.id, {**own, "cost": plain(person.cost), **meta}))
    edges = [(a, b, {"weight": plain(weight)}) for a, b, weight in instance.edges]
    rest: Attributes = instance_to_data(replace(instance, edges=())) | {"people": []}
    return Graph(nodes, edges, {_OURS: dumps(rest, depth=0)})
