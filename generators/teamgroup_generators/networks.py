"""Families that put random skills and tasks on a random or a real social network."""

from __future__ import annotations

from collections.abc import Callable
from decimal import Decimal
from itertools import islice
from random import Random
from typing import Any

import networkx as nx

from teamgroup_generators.size import Size
from teamgroup_ref.errors import InputError
from teamgroup_ref.model import Instance, Person, Task

# These define the families' instances, so they must not change.
_MEAN_DEGREE = 3.5
_COMMUNITY = 5


def erdos_renyi(size: Size, rng: Random) -> Instance:
    """Edges at random, by default 3.5 a person."""
    chance = min(0.7, _MEAN_DEGREE / size.people)
    if size.degree is not None:
        chance = size.degree / max(1, size.people - 1)
    return _populated(nx.fast_gnp_random_graph(size.people, chance, seed=rng), size, rng)


def barabasi_albert(size: Size, rng: Random) -> Instance:
    """Preferential attachment: a few hubs."""
    return _populated(hubs(size, 2, rng), size, rng)


def watts_strogatz(size: Size, rng: Random) -> Instance:
    """A ring of neighbours with a few shortcuts."""
    degree = min(size.people, 4 if size.people > 10 else 2)
    if size.degree is not None:
        if size.degree % 2:
            raise InputError(f"degree must be even in watts-strogatz, not {size.degree:g}")
        degree = int(size.degree)
    return _populated(nx.watts_strogatz_graph(size.people, degree, 0.2, seed=rng), size, rng)


def communities(size: Size, rng: Random) -> Instance:
    """Close groups of five, loosely joined."""
    sizes = [min(_COMMUNITY, size.people - start) for start in range(0, size.people, _COMMUNITY)]
    graph = nx.disjoint_union_all(nx.gnp_random_graph(n, 0.75, seed=rng) for n in sizes)
    _add_random_edges(graph, size, size.people // 3, rng)
    return _populated(graph, size, rng)


def sparse(size: Size, rng: Random) -> Instance:
    """Long paths and cycles, where teams need go-betweens and diameters bite."""
    graph = nx.empty_graph(size.people)
    graph.add_edges_from((u, rng.randrange(max(0, u - 2), u)) for u in range(1, size.people))
    _add_random_edges(graph, size, size.people // 4, rng)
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

    family.__doc__ = f"{description} Only the edges are real."
    return family


def hubs(size: Size, edges_per_person: int, rng: Random) -> nx.Graph[int]:
    """Return a Barabási-Albert graph, or a complete graph if there are too few people for one.

    Each new person brings ``edges_per_person`` edges, unless the size asks for a mean degree.
    """
    if size.degree is None and size.people > edges_per_person:
        return nx.barabasi_albert_graph(size.people, edges_per_person, seed=rng)
    # A complete graph of this size has that degree already, so that small graphs reach it too.
    start: nx.Graph[int] = nx.Graph(nx.complete_graph(round(size.degree or size.people - 1) + 1))
    if size.degree is None or len(start) == size.people:
        return start
    fewer, share_of_more = divmod(size.degree / 2, 1)
    if not share_of_more:  # where the function below would ignore the initial graph
        return nx.barabasi_albert_graph(size.people, int(fewer), seed=rng, initial_graph=start)
    return nx.dual_barabasi_albert_graph(
        size.people, int(fewer) + 1, int(fewer), share_of_more, seed=rng, initial_graph=start
    )


def _add_random_edges(graph: nx.Graph[int], size: Size, usual: int, rng: Random) -> None:
    """Add edges until the mean degree is as the size asks, or else draw the ``usual`` number."""
    if size.degree is None:
        graph.add_edges_from(nx.gnm_random_graph(size.people, usual, seed=rng).edges)
        return
    lacking = round(size.degree * size.people / 2) - graph.number_of_edges()
    while lacking > 0:
        u, v = rng.sample(range(size.people), 2)
        lacking -= not graph.has_edge(u, v)
        graph.add_edge(u, v)


def _populated(graph: nx.Graph[int], size: Size, rng: Random, most_skills: int = 3) -> Instance:
    """Make an instance of a graph: give each node a few skills, and add random tasks.

    Tasks that need more skills tend to have more profit. Edge weights are scaled to at most 1.
    """
    skills = [f"s{number}" for number in range(size.skills)]

    def some(least: int, most: int, exactly: int | None) -> list[str]:
        return rng.sample(skills, exactly or min(len(skills), rng.randint(least, most)))

    held = (some(rng.random() < 0.5, most_skills, size.skills_per_person) for _ in graph)
    people = [Person(f"p{u}", own) for u, own in zip(graph, held, strict=True)]
    wants = [some(1, 4, size.skills_per_task) for _ in range(size.tasks)]
    tasks = [
        Task(f"t{t}", want, rng.randint(5, 30 + 20 * len(want))) for t, want in enumerate(wants)
    ]
    heaviest = max((weight for _, _, weight in graph.edges(data="weight", default=0)), default=0)
    edges = [
        (f"p{a}", f"p{b}", Decimal(round(100 * weight / heaviest)) / 100 if heaviest else 1)
        for a, b, weight in graph.edges(data="weight", default=0)
    ]
    return Instance(people, tasks, edges)
