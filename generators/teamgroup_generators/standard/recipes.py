"""The recipes of the instances in each standard set, and how an instance is built from one."""

from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal

from teamgroup_generators.standard import decompositions
from teamgroup_generators.standard.grids import crowded, routing
from teamgroup_generators.standard.networks import field, hidden, market, research
from teamgroup_generators.standard.packings import bundles, covers, packing
from teamgroup_generators.standard.raw import RawInstance
from teamgroup_generators.standard.stable_random import StableRandom
from teamgroup_ref.errors import one_of
from teamgroup_ref.model import Compatibility, Instance, Person, Solution, Task, Team

_SHAPES: dict[str, Callable[[int, StableRandom], RawInstance]] = {
    "market": market,
    "research": research,
    "field": field,
    "hidden": hidden,
    "routing": routing,
    "crowded": crowded,
    "packing": packing,
    "bundles": bundles,
    "covers": covers,
    "sensors": decompositions.sensors,
    "area": decompositions.area,
    "domatic": decompositions.domatic,
    "queens": decompositions.queens,
    "trees": decompositions.trees,
    "auction": decompositions.auction,
    "design": decompositions.design,
    "projects": decompositions.projects,
}
_RULES = {
    "none": Compatibility(),
    "connected": Compatibility("connected"),
    "threshold": Compatibility("connected", threshold=Decimal("0.4")),
    "diameter2": Compatibility("diameter", max_diameter=2),
    "diameter3": Compatibility("diameter", max_diameter=3),
}


@dataclass(frozen=True)
class Recipe:
    """Describes one standard instance. Its name is also its random seed."""

    shape: str
    """The name of the generator."""
    rule: str
    """The name of the compatibility rule."""
    people: int
    loads: bool = False
    """Whether loads are drawn from 1 to 3. Otherwise they are all 1."""

    @property
    def name(self) -> str:
        """The instance's name, such as ``market-none-loads-800``."""
        return f"{self.shape}-{self.rule}{'-loads' * self.loads}-{self.people}"

    def make(self, seed: str = "") -> tuple[Instance, Solution]:
        """Return the instance, and the grouping that was planted in it, which may be empty.

        A ``seed`` gives another instance of the same kind. The standard sets use none.
        """
        rng, rule = StableRandom(self.name + seed), _RULES[self.rule]
        raw = _SHAPES[self.shape](self.people, rng)
        people = [
            Person(f"p{u}", (f"s{s}" for s in skills), rng.between(1, 3) if self.loads else 1)
            for u, skills in enumerate(raw.skills)
        ]
        # Shuffle the tasks, so that their order does not give away the planted grouping.
        order = rng.shuffled(range(len(raw.tasks)))
        names = {task: f"t{at}" for at, task in enumerate(order)}
        tasks = [
            Task(names[task], (f"s{s}" for s in skills), profit, capacity)
            for task in order
            for skills, profit, capacity in [raw.tasks[task]]
        ]
        edges = [
            (f"p{u}", f"p{v}", Decimal(rng.between(1, 10)) / 10 if rule.threshold else 1)
            for u, v in (() if rule.kind == "none" else raw.edges)
        ]
        teams = [Team(names[task], (f"p{u}" for u in team)) for task, team in raw.planted]
        return Instance(people, tasks, edges, rule, self.name), Solution(teams)


def _each(shape: str, rule: str, *sizes: int, loads: bool = False) -> list[Recipe]:
    return [Recipe(shape, rule, people, loads) for people in sizes]


_QUICK = [
    *_each("market", "none", 300),
    *_each("market", "threshold", 500, loads=True),
    *_each("market", "diameter2", 200),
    *_each("research", "connected", 400),
    *_each("field", "connected", 120),
    *_each("routing", "connected", 450),
    *_each("packing", "none", 100),
    *_each("bundles", "none", 1000),
    *_each("covers", "none", 60),
]
_OTHERS = [
    *_each("market", "none", 2000, 8000),
    *_each("market", "none", 800, loads=True),
    *_each("market", "connected", 50, 300, 1000, 3000, 20_000),
    *_each("market", "threshold", 10_000),
    *_each("market", "connected", 4000, loads=True),
    *_each("market", "diameter2", 1000, 5000),
    *_each("research", "connected", 100, 1500, 5000, 15_000),
    *_each("research", "connected", 800, loads=True),
    *_each("research", "diameter3", 300, 2000),
    *_each("field", "connected", 600, 3000, 12_000),
    *_each("field", "diameter3", 250, 1500),
    *_each("field", "diameter2", 700, loads=True),
    *_each("hidden", "connected", 90, 600, 4000),
    *_each("hidden", "none", 1200),
    *_each("routing", "connected", 200, 1800, 7200, 20_000),
    *_each("crowded", "connected", 128, 800, 3200),
    *_each("crowded", "connected", 288, loads=True),
    *_each("packing", "none", 50, 300, 1000, 4000),
    *_each("packing", "none", 150, loads=True),
    *_each("bundles", "none", 300, 3000, 10_000),
    *_each("bundles", "none", 600, loads=True),
    *_each("covers", "none", 150, 500, 2000, 6000),
    *_each("covers", "none", 300, loads=True),
]
_COVERS = [
    *_each("sensors", "none", 200, 1500),
    *_each("sensors", "none", 400, loads=True),
    *_each("area", "none", 900),
    *_each("domatic", "none", 100, 600),
    *_each("domatic", "connected", 200),
    *_each("queens", "none", 64, 144),
    *_each("trees", "connected", 80, 400),
    *_each("auction", "none", 400, 1200),
    *_each("design", "none", 171),
    *_each("projects", "connected", 2000),
    *_each("projects", "none", 800),
]
SETS = {
    "quick": _QUICK,
    "full": sorted(_QUICK + _OTHERS, key=lambda recipe: recipe.people),
    "covers": _COVERS,
}


def standard_instances(name: str = "quick") -> list[Instance]:
    """Build the instances of one of the standard sets of ``teamgroup bench``.

    Args:
        name: ``"quick"``, ``"full"`` or ``"covers"``.

    Returns:
        The set's instances, which are the same in every release.

    Raises:
        InputError: If the name is unknown.
    """
    return [recipe.make()[0] for recipe in one_of(SETS, name, "set")]
