"""Instances from networkx graphs."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from teamgroup_ref.errors import InputError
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
    """Make each node a person, with the id ``str(node)``; teams are connected by default.

    Nodes may carry a list of skills, a ``load`` and a ``cost``, and edges a weight.
    """
    people = []
    for node, data in graph.nodes(data=True):
        try:
            people.append(
                Person(str(node), data.get(skills, ()), data.get("load", 1), data.get("cost", 1))
            )
        except InputError as error:
            raise InputError(f"node {node!r}: {error}") from None
    edges = [(str(a), str(b), data.get(weight, 1)) for a, b, data in graph.edges(data=True)]
    return Instance(people, tasks, edges, compatibility, name=str(graph.name))
