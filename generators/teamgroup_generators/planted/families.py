"""Each shape with the sizes at which it is tried. An instance's name is its whole recipe."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import takewhile
from random import Random
from typing import NamedTuple, get_args

from teamgroup_generators.features import FEATURES, PEOPLE
from teamgroup_generators.planted import composites, mined, mixtures, shapes, values
from teamgroup_generators.planted.solved import Solved
from teamgroup_generators.variants import DOUBLE_DIGITS, Variants
from teamgroup_ref.model import MAX_COUNT, Instance, Kind

USUAL_PEOPLE, MOST_PEOPLE = 2500, 10_000
"""The largest instances of a default campaign, and of a long one."""

# Each is far enough past 8, 32, 64, 256 or 1,024 that what wraps round meets something.
_COUNTS = (10, 36, 70, 270, 1100)
_CROWDS = (*_COUNTS, 2100, MOST_PEOPLE)
# One past a power of two is what wraps round to 1, and what a float of that width cannot hold.
_NUMBERS = (2**16 + 1, 2**24 + 1, 2**31 + 1, 2**32 + 1)
# Counts that are part of the answer are round, unless ``decimals`` allows many digits.
_LOADS = (*_NUMBERS[:2], 3 * 10**9, 5 * 10**9)
_ANY: tuple[Kind, ...] = get_args(Kind)
_NETWORKS: tuple[Kind, ...] = ("connected", "diameter")


@dataclass(frozen=True)
class PlantedFamily:
    dimension: str
    shape: Callable[[int, Kind, Random], Solved]
    sizes: Sequence[int] = _COUNTS
    kinds: tuple[Kind, ...] = _ANY
    """A campaign draws one."""
    needs: tuple[str, ...] = ()
    """The switches of ``Variants`` that must be on."""
    smallest: int = 2
    """The shape can be made from this size up."""
    prefers_first_kind: bool = False
    """The others only add ties that decide nothing, and slow a plain solver down."""

    @property
    def name(self) -> str:
        return self.shape.__name__.replace("_", "-")


def _mined(
    name: str, *larger: int, ballast: bool = False, needs: tuple[str, ...] = ()
) -> PlantedFamily:
    """Each stored piece alone, and then ``larger`` instances around them."""
    pieces = [piece.instance for piece in mined.stored(name)]
    sizes, kind = [len(piece.people) for piece in pieces], pieces[0].compatibility.kind
    kinds, shape = _ANY if kind == "none" else (kind,), mined.shape(name, ballast)
    return PlantedFamily(
        "people in a hard instance", shape, (*sizes, *larger), kinds, needs, sizes[0], True
    )


def _mixture(
    name: str, names: Sequence[str], sizes: Sequence[int], kinds: tuple[Kind, ...]
) -> PlantedFamily:
    needs = tuple(filter(None, (FEATURES[one].switch for one in names)))
    shape = mixtures.shape(name, *names)
    return PlantedFamily("people under each feature", shape, sizes, kinds, needs, PEOPLE)


_TIES = ("go-betweens", "threshold", "negative-weights", "repeated-ties")
_COUNTED = ("loads", "zero-loads", "capacities", "zero-capacities")

PLANTED_FAMILIES = (
    PlantedFamily("people", shapes.planted_row, _CROWDS),
    PlantedFamily("team size", shapes.crew, kinds=("none",)),
    PlantedFamily("go-betweens", shapes.relay, kinds=("connected",)),
    PlantedFamily("tasks", shapes.soloists),
    PlantedFamily("diameter", shapes.one_hop_short, kinds=("diameter",)),
    PlantedFamily("skills a task", shapes.polymaths),
    PlantedFamily("holders of a skill", shapes.holders),
    PlantedFamily("teams a task", shapes.dance),
    PlantedFamily("ties a person", shapes.star, kinds=_NETWORKS),
    PlantedFamily("components", shapes.islands, kinds=_NETWORKS),
    PlantedFamily("length of paths", shapes.procession, kinds=_NETWORKS),
    PlantedFamily("skills", shapes.haystack),
    PlantedFamily("loads", values.heavy_loads, _LOADS, needs=("loads",)),
    PlantedFamily("capacities", values.tight_capacity, _LOADS, needs=("loads", "capacities")),
    PlantedFamily("length of names", values.long_names),
    PlantedFamily(
        "digits of weights", values.fine_weights, (4, DOUBLE_DIGITS), _NETWORKS, ("thresholds",)
    ),
    PlantedFamily(
        "repeats of a tie", values.heaviest_repeat, (3, 36, 1100), _NETWORKS, ("thresholds",)
    ),
    PlantedFamily("ties to oneself", values.mirrors, (2, 36, 1100), _NETWORKS),
    PlantedFamily("skills a person", shapes.backlog, needs=("loads", "capacities")),
    PlantedFamily(
        "people who share a capacity",
        shapes.branches,
        kinds=_NETWORKS,
        needs=("capacities",),
    ),
    PlantedFamily("people", composites.worst_for_delta, _CROWDS),
    PlantedFamily("people", composites.worst_for_root, _CROWDS),
    PlantedFamily("people", composites.towns, _CROWDS[:-1], ("connected",)),
    PlantedFamily("people", composites.busy_towns, needs=("loads", "capacities")),
    PlantedFamily("people", composites.puzzles, _COUNTS[:-1]),
    PlantedFamily("team size", shapes.crew, _COUNTS[:3], _NETWORKS),
    PlantedFamily("length of paths", composites.detour, kinds=("connected",)),
    PlantedFamily("ties a person", shapes.broker, kinds=_NETWORKS, needs=("loads",)),
    PlantedFamily("capacities", shapes.full_house, (10, 36, 270), needs=("capacities",)),
    PlantedFamily("capacities", values.ample_capacity, _NUMBERS, needs=("capacities",)),
    PlantedFamily("limit on the diameter", values.ample_diameter, _NUMBERS, ("diameter",)),
    PlantedFamily(
        "digits of weights", values.nearly_half, (4, DOUBLE_DIGITS), _NETWORKS, ("thresholds",)
    ),
    PlantedFamily(
        "digits of weights", values.nearly_half, (18, 70), _NETWORKS, ("thresholds", "decimals")
    ),
    PlantedFamily(
        "digits of weights", values.fine_weights, (36,), _NETWORKS, ("thresholds", "decimals")
    ),
    PlantedFamily("loads", values.heavy_loads, (MAX_COUNT - 1,), needs=("loads", "decimals")),
    PlantedFamily(
        "capacities",
        values.tight_capacity,
        (MAX_COUNT - 1,),
        needs=("loads", "capacities", "decimals"),
    ),
    PlantedFamily("repeats of a tie", values.plain_repeats, (2, 256, 1100), _NETWORKS),
    PlantedFamily("limit on the size", shapes.one_seat_short, _COUNTS[:-1], needs=("max_size",)),
    PlantedFamily("limit on the size", values.ample_size, _NUMBERS, needs=("max_size",)),
    PlantedFamily(
        "limit on the size", shapes.dear_shortcut, (2, 10), ("connected",), ("max_size",)
    ),
    PlantedFamily("pairs apart", shapes.feuds, needs=("apart",)),
    PlantedFamily("length of a ring", shapes.ring, (5, 7, 15, 37), ("diameter",), smallest=4),
    PlantedFamily("people under each feature", shapes.unemployed, (70,)),
    _mixture("weak-ties", ["threshold"], (36, 270), _NETWORKS),
    _mixture("hostile-ties", ["negative-weights"], (70,), _NETWORKS),
    _mixture("cool-ties", ["negative-threshold"], (70,), _NETWORKS),
    _mixture("small-change", ["cents"], (36, 270), _ANY),
    _mixture("shared-orders", ["capacities"], (36, 270), _ANY),
    _mixture("mixture", _TIES + _COUNTED, (36, 270, 1100), ("connected",)),
    _mixture("mixture", (*_TIES, *_COUNTED, "diameter"), (70, 270), ("diameter",)),
    _mixture("mixture-in-cents", (*_TIES, *_COUNTED, "cents"), (70, 270), _ANY),
    _mixture("mixture-with-quotas", (*_TIES, *_COUNTED, "max-size", "apart"), (70, 270), _NETWORKS),
    _mined("unpriced", 70),
    _mined("unpriced-busy", needs=("loads", "capacities")),
    _mined("deep-tree", 140, ballast=True),
    _mined("photo-finish", 140, ballast=True),
    _mined("just-whole"),
    _mined("tangle"),
    _mined("rings-of-five", 70),
    _mined("rings-of-seven"),
)
DIMENSIONS = tuple(dict.fromkeys(ladder.dimension for ladder in PLANTED_FAMILIES))
_NAME = re.compile(r"([a-z-]+)-(\d{1,13})-(none|connected|diameter)-seed(-?\d{1,40})")


class PlantedCase(NamedTuple):
    """One instance of a ladder."""

    family: PlantedFamily
    size: int
    kind: Kind
    seed: int

    @property
    def name(self) -> str:
        return f"{self.family.name}-{self.size}-{self.kind}-seed{self.seed}"


@lru_cache(maxsize=4)
def plant(rung: PlantedCase) -> Solved:
    rng = Random(f"{rung.family.name}/{rung.seed}")  # so that sizes differ in little else
    solved = rung.family.shape(rung.size, rung.kind, rng)
    return replace(solved, instance=replace(solved.instance, name=rung.name))


def recognise(instance: Instance) -> PlantedCase | None:
    """The rung that the instance is. Its name is believed only if it gives that very instance."""
    if found := _NAME.fullmatch(instance.name):
        name, size, kind, seed = found[1], int(found[2]), found[3], int(found[4])
        for ladder in PLANTED_FAMILIES:
            if (
                ladder.name == name
                and kind in ladder.kinds
                and ladder.smallest <= size <= ladder.sizes[-1]
            ):
                rung = PlantedCase(ladder, size, ladder.kinds[ladder.kinds.index(kind)], seed)
                return rung if plant(rung).instance == instance else None
    return None


def allowed_kinds(ladder: PlantedFamily, variants: Variants) -> list[Kind]:
    """None if the variants rule the ladder out."""
    allowed = all(getattr(variants, switch) for switch in ladder.needs)
    return [kind for kind in ladder.kinds if allowed and kind in variants.kinds]


def rungs(ladder: PlantedFamily, kind: Kind, seed: int, max_people: int) -> list[PlantedCase]:
    """In rising order, for as long as they have at most ``max_people``."""
    sizes = ladder.sizes
    if ladder.dimension == "people" and max_people < USUAL_PEOPLE:
        sizes = sorted({max(ladder.smallest, min(size, max_people)) for size in sizes})

    def fits(rung: PlantedCase) -> bool:
        if max_people >= USUAL_PEOPLE:  # only a count of people is ever larger
            return ladder.dimension != "people" or rung.size <= max_people
        return len(plant(rung).instance.people) <= max_people

    return list(takewhile(fits, (PlantedCase(ladder, size, kind, seed) for size in sizes)))


def size_sweeps(seed: int, variants: Variants, max_people: int) -> Iterator[list[PlantedCase]]:
    """The rungs of each ladder that the variants allow, under one rule."""
    for at, ladder in enumerate(PLANTED_FAMILIES):
        kinds = allowed_kinds(ladder, variants)[: 1 if ladder.prefers_first_kind else None]
        if kinds and (found := rungs(ladder, kinds[(seed + at) % len(kinds)], seed, max_people)):
            yield found
