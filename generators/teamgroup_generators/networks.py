"""Families that put random skills and tasks on a random or a real social network."""

from __future__ import annotations

from collections.abc import Callable
from decimal import Decimal
from itertools import islice
from random import Random
from typing import Any

import networkx as nx

from teamgroup_generators.size import Size
from teamgroup_ref.model import Instance, Person, Task

# These define the families' instances, so they must not change.
_MEAN_DEGREE = 3.5
_COMMUNITY = 5


def erdos_renyi(size: Size, rng: Random) -> Instance:
    """Ties at random, 3.5 a person."""
    chance = min(0.7, _MEAN_DEGREE / size.people)
    return _populated(nx.fast_gnp_random_graph(size.people, chance, seed=rng), size, rng)


def barabasi_albert(size: Size, rng: Random) -> Instance:
    """Preferential attachment: a few hubs."""
    return _populated(hubs(size.people, 2, rng), size, rng)


def watts_strogatz(size: Size, rng: Random) -> Instance:
    """A ring of neighbours with a few shortcuts."""
    degree = min(size.people, 4 if size.people > 10 else 2)
    return _populated(nx.watts_strogatz_graph(size.people, degree, 0.2, seed=rng), size, rng)


def communities(size: Size, rng: Random) -> Instance:
    """Close groups of five, loosely joined."""
    sizes = [min(_COMMUNITY, size.people - start) for start in range(0, size.people, _COMMUNITY)]
    graph = nx.disjoint_union_all(nx.gnp_random_graph(n, 0.75, seed=rng) for n in sizes)
    graph.add_edges_from(nx.gnm_random_graph(size.people, size.people // 3, seed=rng).edges)
    return _populated(graph, size, rng)


def sparse(size: Size, rng: Random) -> Instance:
    """Long paths and cycles, where teams need go-betweens and diameters bite."""
    graph = nx.empty_graph(size.people)
    graph.add_edges_from((u, rng.randrange(max(0, u - 2), u)) for u in range(1, size.people))
    graph.add_edges_from(nx.gnm_random_graph(size.people, size.people // 4, seed=rng).edges)
    return _populated(graph, size, rng, most_skills=1)


def real(load: Callable[[], nx.Graph[Any]], description: str) -> Callable[[Size, Random], Instance]:
    """Return a family on a network that ships with networkx. A smaller size takes a
    connected part.
    """

    def family(size: Size, rng: Random) -> Instance:
        graph = nx.convert_node_labels_to_integers(load())
        part = islice(nx.bfs_tree(graph, rng.randrange(len(graph))), size.people)
        graph.remove_nodes_from(set(graph) - set(part))
        return _populated(graph, size, rng)

    family.__doc__ = f"{description} Only the ties are real."
    return family


def hubs(people: int, edges_per_person: int, rng: Random) -> nx.Graph[int]:
    """Return a Barabási-Albert graph, or a complete graph if there are too few people for one."""
    if people <= edges_per_person:
        return nx.Graph(nx.complete_graph(people))
    return nx.barabasi_albert_graph(people, edges_per_person, seed=rng)


def _populated(graph: nx.Graph[int], size: Size, rng: Random, most_skills: int = 3) -> Instance:
    """Make an instance of a graph: give each node a few skills, and add random tasks.

    Tasks that need more skills tend to have more profit. Edge weights are scaled to at most 1.
    """
    skills = [f"s{number}" for number in range(size.skills)]

    def some(least: int, most: int) -> list[str]:
        return rng.sample(skills, min(len(skills), rng.randint(least, most)))

    people = [Person(f"p{u}", some(rng.random() < 0.5, most_skills)) for u in graph]
    wants = [some(1, 4) for _ in range(size.tasks)]
    tasks = [
        Task(f"t{t}", want, rng.randint(5, 30 + 20 * len(want))) for t, want in enumerate(wants)
    ]
    heaviest = max((weight for _, _, weight in graph.edges(data="weight", default=0)), default=0)
    edges = [
        (f"p{a}", f"p{b}", Decimal(round(100 * weight / heaviest)) / 100 if heaviest else 1)
        for a, b, weight in graph.edges(data="weight", default=0)
    ]
    return Instance(people, tasks, edges)
