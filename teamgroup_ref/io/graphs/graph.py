"""A graph, whatever its format. One that we write has the tasks and the rule in an attribute."""

from collections.abc import Collection, Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any, NamedTuple, TypeVar

from teamgroup_ref.decimals import as_decimal, plain
from teamgroup_ref.errors import InputError
from teamgroup_ref.io.account import quoted
from teamgroup_ref.io.json_files.instance import instance_to_data
from teamgroup_ref.io.json_files.records import cell_of
from teamgroup_ref.io.json_files.text import dumps, loads
from teamgroup_ref.io.tables.cells import list_to_cell, to_cell
from teamgroup_ref.io.tables.sheets import Cell, Row, Sheet
from teamgroup_ref.model import Instance, Person

_OURS = "teamgroup"
_T = TypeVar("_T")
Attributes = dict[str, Any]


class Graph(NamedTuple):
    nodes: list[tuple[str, Attributes]]
    edges: list[tuple[str, str, Attributes]]
    attributes: Attributes
    naming: str = "id"
    """The attribute that names a node in this format, where no roster says otherwise."""

    @property
    def is_ours(self) -> bool:
        return _OURS in self.attributes

    @property
    def stored(self) -> Any:
        """The rest of the instance, if we wrote the file."""
        return loads(str(self.attributes[_OURS]))

    def names_by(self, attribute: str) -> dict[str, str]:
        """What each node is called, by its own id."""
        lacking = "{}" if attribute in ("id", self.naming) else f"node {{}} with no {attribute!r}"
        return {
            id: _name(data[attribute]) if attribute in data else lacking.replace("{}", id, 1)
            for id, data in self.nodes
        }


def _name(value: Any) -> str:
    """Drawing programs nest a label's text, and igraph writes the number 4 as 4.0."""
    value = value.get("text", value) if isinstance(value, dict) else value
    return str(int(value) if isinstance(value, float) and value.is_integer() else value)


def only(found: Mapping[str, _T], chosen: Collection[str], what: str) -> _T:
    """Of the networks or relations in one file, the one that ``--network`` names."""
    names = list(found) if len(found) == 1 else [name for name in found if name in chosen]
    if len(names) != 1:
        raise InputError(f"holds the {what} {quoted(list(found))}; choose one with --network NAME")
    return found[names[0]]


def _cell(value: Any, is_number: bool) -> Cell:
    if is_number:
        with suppress(InputError):  # in these formats 1.500 can only be one and a half
            return as_decimal(value, "it")
    if isinstance(value, list):  # networkx pads a list of one
        value = [item for item in value if item != "_networkx_list_start"]
    return cell_of(value)


def people_sheet(graph: Graph) -> Sheet:
    """The nodes as a table, with a column for each attribute."""
    keys = dict.fromkeys(key for _, data in graph.nodes for key in data)
    header = [key for key in keys if key not in ("id", graph.naming, "meta")]
    header += ["meta"] * graph.is_ours + ["skills"] * (not graph.nodes)
    names = graph.names_by(graph.naming)
    rows: list[Row] = [(0, ["id", *header])]
    for number, (id, data) in enumerate(graph.nodes, 1):
        cells = (_cell(data.get(key), key.casefold() in ("load", "cost")) for key in header)
        rows.append((number, [to_cell(names[id]), *cells]))
    return Sheet(lambda: iter(rows), noun="node")


def edge_sheet(graph: Graph, names: Mapping[str, str]) -> Sheet:
    """The edges as a table, with a column for each attribute."""
    keys = dict.fromkeys(key for _, _, data in graph.edges for key in data)
    header = [key for key in keys if key not in ("id", "source", "target")]
    cells = {id: to_cell(name) for id, name in names.items()}
    rows: list[Row] = [(0, ["source", "target", *header])]
    for number, (a, b, data) in enumerate(graph.edges, 1):
        ends: list[Cell] = [cells.get(a, a), cells.get(b, b)]
        rows.append((number, ends + [_cell(data.get(key), True) for key in header]))
    return Sheet(lambda: iter(rows), noun="edge")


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
