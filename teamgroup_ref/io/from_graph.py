"""Making an instance from a networkx graph that is in memory."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from teamgroup_ref.io.messages import located
from teamgroup_ref.model import Compatibility, Instance, Person, Task

if TYPE_CHECKING:
    import networkx as nx


def from_networkx(
    graph: nx.Graph[Any],
    tasks: Iterable[Task],
    compatibility: Compatibility | None = None,
    *,
    skills: str = "skills",
    weight: str = "weight",
) -> Instance:
    """Make an instance whose people are the nodes of a networkx graph.

    Args:
        graph: The network. Each node becomes a person with the id ``str(node)``, and may have a
            ``load`` and a ``cost`` among its attributes.
        tasks: The tasks of the instance.
        compatibility: Who may work together. By default a team must be connected.
        skills: The attribute of a node that lists its skills. A node without it has none.
        weight: The attribute of an edge that holds its weight. An edge without it weighs 1.

    Returns:
        The instance, named after the graph.

    Raises:
        InputError: If an attribute has a value that is not allowed, or two ids are the same.
    """
    people = []
    for node, data in graph.nodes(data=True):
        load, cost = data.get("load", 1), data.get("cost", 1)
        with located(f"node {node!r}"):
            people.append(Person(str(node), data.get(skills, ()), load, cost))
    edges = [(str(a), str(b), data.get(weight, 1)) for a, b, data in graph.edges(data=True)]
    return Instance(people, tasks, edges, compatibility, name=str(graph.name))
