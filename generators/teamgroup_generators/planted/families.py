"""The planted families, and the sizes at which ``verify`` tests each of them.

An instance's name, such as ``relay-270-connected-seed0``, says all that is needed to rebuild it.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import takewhile
from random import Random
from typing import NamedTuple

from teamgroup_generators.features import FEATURES, PEOPLE
from teamgroup_generators.planted import composites, mined, mixtures, shapes, values
from teamgroup_generators.planted.solved import Solved
from teamgroup_generators.variants import ALL_KINDS, DOUBLE_DIGITS, NETWORKS, Variants
from teamgroup_ref.model import MAX_COUNT, Instance, Kind

USUAL_PEOPLE, MOST_PEOPLE = 2500, 10_000
"""The most people in an instance, in a default run of ``verify`` and in a long one."""

# Each is far enough past 8, 32, 64, 256 or 1,024 for an index that wraps round to hit another.
_COUNTS = (10, 36, 70, 270, 1100)
_PEOPLE_COUNTS = (*_COUNTS, 2100, MOST_PEOPLE)
# One more than a power of two wraps round to 1, and is too precise for a float of that width.
_NUMBERS = (2**16 + 1, 2**24 + 1, 2**31 + 1, 2**32 + 1)
# Loads appear in the answer as counts, so they have few digits unless ``decimals`` allows more.
_LOADS = (*_NUMBERS[:2], 3 * 10**9, 5 * 10**9)


@dataclass(frozen=True)
class PlantedFamily:
    """A way to build planted instances, and the sizes and rules with which to test it."""

    dimension: str
    """What the size measures, such as "people" or "skills per task". Reports show this."""
    shape: Callable[[int, Kind, Random], Solved]
    """Builds the solved instance, from a size, a kind of compatibility and a random generator."""
    sizes: Sequence[int] = _COUNTS
    kinds: tuple[Kind, ...] = ALL_KINDS
    """The kinds of compatibility that it supports. One run of ``verify`` uses one of them."""
    needs: tuple[str, ...] = ()
    """The fields of ``Variants`` that must be true for it to be used."""
    smallest: int = 2
    """The smallest size that can be built, which is where shrinking stops."""
    prefers_first_kind: bool = False
    """Whether to use the first kind that is allowed. The later ones would only add edges that do
    not affect the optimum, and that slow a simple solver down.
    """

    @property
    def name(self) -> str:
        """The family's part of an instance's name, which is taken from its function."""
        return self.shape.__name__.replace("_", "-")


def _mined(
    name: str, *larger: int, with_easy_profit: bool = False, needs: tuple[str, ...] = ()
) -> PlantedFamily:
    """Return a family whose sizes are those of the stored instances, and then the
    ``larger`` ones.
    """
    stored = [one.instance for one in mined.stored(name)]
    sizes, kind = [len(one.people) for one in stored], stored[0].compatibility.kind
    kinds, shape = ALL_KINDS if kind == "none" else (kind,), mined.shape(name, with_easy_profit)
    return PlantedFamily(
        "people in a hard instance", shape, (*sizes, *larger), kinds, needs, sizes[0], True
    )


def _mixture(
    name: str, names: Sequence[str], sizes: Sequence[int], kinds: tuple[Kind, ...]
) -> PlantedFamily:
    needs = tuple(filter(None, (FEATURES[one].switch for one in names)))
    shape = mixtures.shape(name, *names)
    return PlantedFamily("people under each feature", shape, sizes, kinds, needs, PEOPLE)


# Names in ``FEATURES``: those about edges, and those about loads and capacities.
_EDGES = ("go-betweens", "threshold", "negative-weights", "repeated-ties")
_LIMITS = ("loads", "zero-loads", "capacities", "zero-capacities")

PLANTED_FAMILIES = (
    PlantedFamily("people", shapes.planted_row, _PEOPLE_COUNTS),
    PlantedFamily("team size", shapes.crew, kinds=("none",)),
    PlantedFamily("go-betweens", shapes.relay, kinds=("connected",)),
    PlantedFamily("tasks", shapes.soloists),
    PlantedFamily("diameter", shapes.one_hop_short, kinds=("diameter",)),
    PlantedFamily("skills per task", shapes.polymaths),
    PlantedFamily("holders of a skill", shapes.holders),
    PlantedFamily("teams per task", shapes.dance),
    PlantedFamily("edges per person", shapes.star, kinds=NETWORKS),
    PlantedFamily("components", shapes.islands, kinds=NETWORKS),
    PlantedFamily("length of paths", shapes.procession, kinds=NETWORKS),
    PlantedFamily("skills", shapes.haystack),
    PlantedFamily("loads", values.heavy_loads, _LOADS, needs=("loads",)),
    PlantedFamily("capacities", values.tight_capacity, _LOADS, needs=("loads", "capacities")),
    PlantedFamily("length of names", values.long_names),
    PlantedFamily(
        "digits of weights", values.fine_weights, (4, DOUBLE_DIGITS), NETWORKS, ("thresholds",)
    ),
    PlantedFamily(
        "repeats of an edge", values.heaviest_repeat, (3, 36, 1100), NETWORKS, ("thresholds",)
    ),
    PlantedFamily("self-loops", values.mirrors, (2, 36, 1100), NETWORKS),
    PlantedFamily("skills per person", shapes.backlog, needs=("loads", "capacities")),
    PlantedFamily(
        "people who share a capacity",
        shapes.branches,
        kinds=NETWORKS,
        needs=("capacities",),
    ),
    PlantedFamily("people", composites.worst_for_delta, _PEOPLE_COUNTS),
    PlantedFamily("people", composites.worst_for_root, _PEOPLE_COUNTS),
    PlantedFamily("people", composites.towns, _PEOPLE_COUNTS[:-1], ("connected",)),
    PlantedFamily("people", composites.busy_towns, needs=("loads", "capacities")),
    PlantedFamily("people", composites.puzzles, _COUNTS[:-1]),
    PlantedFamily("team size", shapes.crew, _COUNTS[:3], NETWORKS),
    PlantedFamily("length of paths", composites.detour, kinds=("connected",)),
    PlantedFamily("edges per person", shapes.broker, kinds=NETWORKS, needs=("loads",)),
    PlantedFamily("capacities", shapes.full_house, (10, 36, 270), needs=("capacities",)),
    PlantedFamily("capacities", values.ample_capacity, _NUMBERS, needs=("capacities",)),
    PlantedFamily("limit on the diameter", values.ample_diameter, _NUMBERS, ("diameter",)),
    PlantedFamily(
        "digits of weights", values.nearly_half, (4, DOUBLE_DIGITS), NETWORKS, ("thresholds",)
    ),
    PlantedFamily(
        "digits of weights", values.nearly_half, (18, 70), NETWORKS, ("thresholds", "decimals")
    ),
    PlantedFamily(
        "digits of weights", values.fine_weights, (36,), NETWORKS, ("thresholds", "decimals")
    ),
    PlantedFamily("loads", values.heavy_loads, (MAX_COUNT - 1,), needs=("loads", "decimals")),
    PlantedFamily(
        "capacities",
        values.tight_capacity,
        (MAX_COUNT - 1,),
        needs=("loads", "capacities", "decimals"),
    ),
    PlantedFamily("repeats of an edge", values.plain_repeats, (2, 256, 1100), NETWORKS),
    PlantedFamily("limit on the size", shapes.one_seat_short, _COUNTS[:-1], needs=("max_size",)),
    PlantedFamily("limit on the size", values.ample_size, _NUMBERS, needs=("max_size",)),
    PlantedFamily(
        "limit on the size", shapes.dear_shortcut, (2, 10), ("connected",), ("max_size",)
    ),
    PlantedFamily("pairs apart", shapes.feuds, needs=("apart",)),
    PlantedFamily("length of a ring", shapes.ring, (5, 7, 15, 37), ("diameter",), smallest=4),
    PlantedFamily("people under each feature", shapes.unemployed, (70,)),
    _mixture("weak-ties", ["threshold"], (36, 270), NETWORKS),
    _mixture("hostile-ties", ["negative-weights"], (70,), NETWORKS),
    _mixture("cool-ties", ["negative-threshold"], (70,), NETWORKS),
    _mixture("small-change", ["cents"], (36, 270), ALL_KINDS),
    _mixture("shared-orders", ["capacities"], (36, 270), ALL_KINDS),
    _mixture("mixture", _EDGES + _LIMITS, (36, 270, 1100), ("connected",)),
    _mixture("mixture", (*_EDGES, *_LIMITS, "diameter"), (70, 270), ("diameter",)),
    _mixture("mixture-in-cents", (*_EDGES, *_LIMITS, "cents"), (70, 270), ALL_KINDS),
    _mixture("mixture-with-quotas", (*_EDGES, *_LIMITS, "max-size", "apart"), (70, 270), NETWORKS),
    _mined("unpriced", 70),
    _mined("unpriced-busy", needs=("loads", "capacities")),
    _mined("deep-tree", 140, with_easy_profit=True),
    _mined("photo-finish", 140, with_easy_profit=True),
    _mined("just-whole"),
    _mined("tangle"),
    _mined("rings-of-five", 70),
    _mined("rings-of-seven"),
)
DIMENSIONS = tuple(dict.fromkeys(family.dimension for family in PLANTED_FAMILIES))
_NAME = re.compile(r"([a-z-]+)-(\d{1,13})-(none|connected|diameter)-seed(-?\d{1,40})")


class PlantedCase(NamedTuple):
    """The recipe for one planted instance, from which ``plant`` builds it."""

    family: PlantedFamily
    size: int
    kind: Kind
    seed: int

    @property
    def name(self) -> str:
        """The instance's name, from which ``recognise`` recovers the recipe."""
        return f"{self.family.name}-{self.size}-{self.kind}-seed{self.seed}"


@lru_cache(maxsize=4)
def plant(case: PlantedCase) -> Solved:
    """Build the instance, together with an optimal grouping."""
    rng = Random(f"{case.family.name}/{case.seed}")  # the same for every size
    solved = case.family.shape(case.size, case.kind, rng)
    return replace(solved, instance=replace(solved.instance, name=case.name))


def recognise(instance: Instance) -> PlantedCase | None:
    """Return the recipe of a planted instance, or ``None`` for any other instance.

    The name alone is not trusted: the recipe must rebuild exactly this instance.
    """
    if found := _NAME.fullmatch(instance.name):
        name, size, kind, seed = found[1], int(found[2]), found[3], int(found[4])
        for family in PLANTED_FAMILIES:
            if (
                family.name == name
                and kind in family.kinds
                and family.smallest <= size <= family.sizes[-1]
            ):
                case = PlantedCase(family, size, family.kinds[family.kinds.index(kind)], seed)
                return case if plant(case).instance == instance else None
    return None


def allowed_kinds(family: PlantedFamily, variants: Variants) -> list[Kind]:
    """Return the family's kinds that the variants allow. There are none if they exclude it."""
    allowed = all(getattr(variants, switch) for switch in family.needs)
    return [kind for kind in family.kinds if allowed and kind in variants.kinds]


def _sweep(family: PlantedFamily, kind: Kind, seed: int, max_people: int) -> list[PlantedCase]:
    """Return the family's cases in ascending size, for as long as they fit ``max_people``."""
    sizes = family.sizes
    if family.dimension == "people" and max_people < USUAL_PEOPLE:
        sizes = sorted({max(family.smallest, min(size, max_people)) for size in sizes})

    def fits(case: PlantedCase) -> bool:
        if max_people >= USUAL_PEOPLE:  # only families that are sized by people can exceed this
            return family.dimension != "people" or case.size <= max_people
        return len(plant(case).instance.people) <= max_people

    return list(takewhile(fits, (PlantedCase(family, size, kind, seed) for size in sizes)))


def size_sweeps(seed: int, variants: Variants, max_people: int) -> Iterator[list[PlantedCase]]:
    """Yield, for each family that the variants allow, its cases in ascending size.

    All the cases of one sweep have the same kind of compatibility, which depends on the seed.
    """
    for at, family in enumerate(PLANTED_FAMILIES):
        kinds = allowed_kinds(family, variants)[: 1 if family.prefers_first_kind else None]
        if kinds and (found := _sweep(family, kinds[(seed + at) % len(kinds)], seed, max_people)):
            yield found
