"""The named families of instances, and ``generate``, which makes an instance of one."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from math import isqrt
from numbers import Real
from random import Random
from typing import Any

import networkx as nx

from teamgroup_generators import known_optima, networks, tight
from teamgroup_generators.labour_market import labour_market
from teamgroup_generators.quotas import rivals
from teamgroup_generators.size import Size
from teamgroup_generators.standard.recipes import Recipe
from teamgroup_ref.errors import InputError, one_of
from teamgroup_ref.model import MAX_COUNT, Instance

MakeInstance = Callable[[Size, Random], Instance]
"""A family. ``families`` shows the first line of its docstring to users."""


def _from_recipe(shape: str, rule: str, description: str) -> MakeInstance:
    def family(size: Size, rng: Random) -> Instance:
        return Recipe(shape, rule, size.people).make(str(rng.random()))[0]

    family.__doc__ = description
    return family


DECOMPOSITIONS = {
    "sensors": _from_recipe("sensors", "none", "Sensors that take turns to watch some targets."),
    "domatic": _from_recipe("domatic", "none", "Disjoint dominating sets of a random graph."),
    "connected-domatic": _from_recipe("domatic", "connected", "The same, each of them connected."),
    "spanning-trees": _from_recipe("trees", "connected", "Edge-disjoint spanning trees, planted."),
    "auction": _from_recipe("auction", "none", "Bids for large bundles, of which few can win."),
}
"""The families that choose their own numbers of tasks and skills from the number of people."""
FAMILIES: dict[str, MakeInstance] = {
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
# The families that take a mean degree, each with the least that its structure leaves possible.
_LEAST_DEGREES = {
    "erdos-renyi": 0,
    "barabasi-albert": 2,
    "watts-strogatz": 2,
    "communities": 3,
    "sparse": 2,
    "labour-market": 2,
}
_REAL_NETWORKS = ("karate-club", "les-miserables", "florentine-families", "southern-women")


def families() -> dict[str, str]:
    """List the families that ``generate`` can make.

    Returns:
        Each family's name, with a one-line description.
    """
    return {name: (family.__doc__ or "").partition("\n")[0] for name, family in FAMILIES.items()}


def parameters(family: str) -> tuple[str, ...]:
    """List the further parameters that ``generate`` takes for a family.

    Args:
        family: One of the names in ``families()``.

    Returns:
        Their names as on the command line. As keywords, they have underscores for hyphens.

    Raises:
        InputError: If the family is unknown.
    """
    one_of(FAMILIES, family, "family")
    has_random_skills = family in _LEAST_DEGREES or family in _REAL_NETWORKS
    applies = {
        "degree": family in _LEAST_DEGREES,
        "skills-per-person": has_random_skills or family == "set-covers",
        "skills-per-task": has_random_skills,
        "load": True,
        "capacity": True,
    }
    return tuple(name for name in applies if applies[name])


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
    **params: float,
) -> Instance:
    """Make an instance of a named family. The same arguments always give the same instance.

    Args:
        family: One of the names in ``families()``.
        people: The number of people. A family with a fixed structure may use a different number.
        tasks: The number of tasks, in the families that let it vary. By default it grows with
            ``people``.
        skills: The number of skills, likewise.
        max_load: Each load is drawn from 1 to this.
        max_capacity: Each capacity is drawn from 1 to this. ``None`` keeps the family's own.
        max_size: The most members in a team, or ``None`` for no limit.
        apart: The number of pairs of people, drawn at random, who may not share a team.
        seed: The random seed.
        **params: Any of the family's ``parameters``. ``degree`` is the mean number of edges at a
            person. ``skills_per_person`` and ``skills_per_task`` fix how many skills each has, and
            ``load`` and ``capacity`` give every person, or every task, the same.

    Returns:
        An instance named ``FAMILY-PEOPLE-SEED``.

    Raises:
        InputError: If the family or a parameter is unknown, a number is out of range, or there are
            too few people for the family or for the pairs.
    """
    make = one_of(FAMILIES, family, "family")
    counts = (people, tasks, skills, max_load, max_capacity)
    if any(count is not None and count < 1 for count in counts):
        raise InputError("people, tasks, skills, max_load and max_capacity must be at least 1")
    if apart < 0:
        raise InputError("apart must not be negative")
    rng = Random(f"{family}/{seed}")
    size = Size(people, tasks or isqrt(people) + people // 12 + 2, skills or 2 * isqrt(people) + 1)
    values = _checked(family, size, params)
    load, capacity = values.pop("load", None), values.pop("capacity", None)
    if (load and max_load > 1) or (capacity and max_capacity):
        raise InputError("give load or max_load, and capacity or max_capacity, but not both")
    instance = replace(make(size._replace(**values), rng), name=f"{family}-{people}-{seed}")
    instance = with_load(instance, load) if load else instance
    instance = with_capacity(instance, capacity) if capacity else instance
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


def with_load(instance: Instance, load: int) -> Instance:
    """Give every person this load. Any optimum that the ``meta`` states no longer holds."""
    return replace(
        instance, people=tuple(replace(p, load=load) for p in instance.people), meta=None
    )


def with_capacity(instance: Instance, capacity: int) -> Instance:
    """Give every task this capacity. Any optimum that the ``meta`` states no longer holds."""
    tasks = tuple(replace(task, capacity=capacity) for task in instance.tasks)
    return replace(instance, tasks=tasks, meta=None)


def _checked(family: str, size: Size, params: Mapping[str, Any]) -> dict[str, Any]:
    """The parameters as keywords, once each is known to the family and within its range."""
    ranges = {
        "degree": (_LEAST_DEGREES.get(family, 0), size.people - 1, f"for {size.people} people"),
        "skills-per-person": (1, size.skills, f"for {size.skills} skills"),
        "skills-per-task": (1, size.skills, f"for {size.skills} skills"),
    }
    values = {}
    for given, value in params.items():
        name = given.replace("_", "-")
        one_of(dict.fromkeys(parameters(family)), name, f"parameter of {family},")
        least, most, why = ranges.get(name, (1, MAX_COUNT, ""))
        is_whole = name != "degree"
        if not (isinstance(value, Real) and least <= float(value) <= most) or (
            is_whole and value % 1
        ):
            raise InputError(
                f"{name} must be a {'whole ' * is_whole}number from {least} to {most:,}"
                f"{f' in {family}, {why}' * bool(why)}, not {repr(value).removesuffix('.0')}"
            )
        values[name.replace("-", "_")] = (int if is_whole else float)(float(value))
    return values
