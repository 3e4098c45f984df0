"""The families by name."""

from collections.abc import Callable
from dataclasses import replace
from math import isqrt
from random import Random

import networkx as nx

from teamgroup_generators import known_optima, networks, tight
from teamgroup_generators.labour_market import labour_market
from teamgroup_generators.quotas import rivals
from teamgroup_generators.size import Size
from teamgroup_generators.standard.recipes import Recipe
from teamgroup_ref.errors import InputError, one_of
from teamgroup_ref.model import Instance

Family = Callable[[Size, Random], Instance]


def _from_recipe(shape: str, rule: str, about: str) -> Family:
    def family(size: Size, rng: Random) -> Instance:
        return Recipe(shape, rule, size.people).make(str(rng.random()))[0]

    family.__doc__ = about
    return family


DECOMPOSITIONS = {
    "sensors": _from_recipe("sensors", "none", "Sensors that take turns to watch some targets."),
    "domatic": _from_recipe("domatic", "none", "Disjoint dominating sets of a random graph."),
    "connected-domatic": _from_recipe("domatic", "connected", "The same, each of them connected."),
    "spanning-trees": _from_recipe("trees", "connected", "Edge-disjoint spanning trees, planted."),
    "auction": _from_recipe("auction", "none", "Bids for large bundles, of which few can win."),
}
"""Their tasks and skills follow from the number of people."""
FAMILIES: dict[str, Family] = {
    "erdos-renyi": networks.erdos_renyi,
    "barabasi-albert": networks.barabasi_albert,
    "watts-strogatz": networks.watts_strogatz,
    "communities": networks.communities,
    "sparse": networks.sparse,
    "labour-market": labour_market,
    "planted": known_optima.planted,
    "set-covers": known_optima.set_covers,
    "hypercube": known_optima.hypercube,
    "karate-club": networks.real(nx.karate_club_graph, "Zachary's karate club, 34 people."),
    "les-miserables": networks.real(nx.les_miserables_graph, "Knuth's co-appearances, 77."),
    "florentine-families": networks.real(nx.florentine_families_graph, "Padgett's marriages, 15."),
    "southern-women": networks.real(nx.davis_southern_women_graph, "Davis's women and events, 32."),
    "tight-delta": tight.tight_delta,
    "tight-candidate-2": tight.tight_candidate_2,
    "tight-greedy-cover": tight.tight_greedy_cover,
    "projective-plane": tight.projective_plane,
    **DECOMPOSITIONS,
}


def families() -> dict[str, str]:
    """Each family's name, and a line about it."""
    return {name: (family.__doc__ or "").partition("\n")[0] for name, family in FAMILIES.items()}


def generate(
    family: str,
    *,
    people: int = 40,
    tasks: int | None = None,
    skills: int | None = None,
    max_load: int = 1,
    max_capacity: int | None = None,
    max_size: int | None = None,
    apart: int = 0,
    seed: int = 0,
) -> Instance:
    """One seed gives one instance. Tasks and skills grow with ``people`` unless they are given.

    Loads are drawn from 1 to ``max_load``, and capacities from 1 to ``max_capacity``. Teams have
    at most ``max_size`` members, and ``apart`` pairs are drawn who never share one.
    """
    make = one_of(FAMILIES, family, "family")
    counts = (people, tasks, skills, max_load, max_capacity)
    if any(count is not None and count < 1 for count in counts):
        raise InputError("people, tasks, skills, max_load and max_capacity must be at least 1")
    if apart < 0:
        raise InputError("apart must not be negative")
    rng = Random(f"{family}/{seed}")
    size = Size(people, tasks or isqrt(people) + people // 12 + 2, skills or 2 * isqrt(people) + 1)
    instance = replace(make(size, rng), name=f"{family}-{people}-{seed}")
    if max_load > 1:
        loaded = tuple(replace(p, load=rng.randint(1, max_load)) for p in instance.people)
        instance = replace(instance, people=loaded, meta=None)
    if max_capacity is not None:
        capped = tuple(replace(t, capacity=rng.randint(1, max_capacity)) for t in instance.tasks)
        instance = replace(instance, tasks=capped, meta=None)
    if max_size is not None or apart:
        rule = replace(
            instance.compatibility, max_size=max_size, apart=rivals(instance, apart, rng)
        )
        instance = replace(instance, compatibility=rule, meta=None)
    return instance
