"""*Situations*: small instances that are built so that one constraint decides the answer.

In a random instance a task seldom needs a go-between, and two tasks hardly ever need the same one.
A situation arranges such a case on purpose and gives its task a high profit, so a solver that
mishandles the constraint returns an infeasible answer.
"""

from collections.abc import Callable, Iterable, Sequence
from decimal import Decimal
from itertools import combinations, pairwise
from random import Random
from typing import NamedTuple

from teamgroup_generators.names import in_random_order
from teamgroup_generators.variants import ALL_KINDS, NETWORKS, Variants
from teamgroup_ref.model import Compatibility, Edge, Instance, Kind, Person, Task

HUGE_LOAD = 10**6
# Each pair is a threshold, and a weight that is below it.
_LIGHT_EDGES = (
    ("0.5", "0.49"),
    ("0.5", "0.2"),
    ("0.3", "0.29"),
    ("1", "0"),
    ("2", "1"),
    ("0", "-1"),
)
# How often each kind of decoy is added. A decoy exposes faults of its own, but may distract a
# faulty solver from the situation itself.
_SHARE_WITH_A_DECOY = 0.15
# The most people on a path. Longer paths are left to the planted instances.
_LONGEST_PATH = 9


class Builder:
    """An instance under construction, with at most ``max_people``. Each skill is one letter."""

    def __init__(self, max_people: int, kind: Kind, variants: Variants, rng: Random) -> None:
        self.max_people, self.kind, self.variants, self.rng = max_people, kind, variants, rng
        self.people, self.tasks, self.edges = list[Person](), list[Task](), list[Edge]()
        self.hops = rng.choice([1, 2, 2, 3])
        """The limit on the diameter, if there is one."""
        self.threshold = self.light = Decimal(0)

    @property
    def people_left(self) -> int:
        """How many more people can be added."""
        return self.max_people - len(self.people)

    def chance(self, share: float) -> bool:
        """Return true with the probability ``share``."""
        return self.rng.random() < share

    def person(self, skills: Iterable[str] = "", load: int = 1) -> str:
        """Add a person, and return their id. The load is 1 if the variants allow no other."""
        id = f"p{len(self.people)}"
        self.people.append(Person(id, list(skills), load if self.variants.loads else 1))
        return id

    def task(self, skills: Iterable[str], least_profit: int, capacity: int | None = None) -> None:
        """Add a task whose profit is up to a fifth above ``least_profit``."""
        profit = self.rng.randint(least_profit, least_profit + least_profit // 5)
        self.tasks.append(Task(f"t{len(self.tasks)}", list(skills), profit, capacity))

    def weigh_edges(self) -> None:
        """Draw a threshold on the edge weights. Call this before any edge is added."""
        self.threshold, self.light = map(Decimal, self.rng.choice(_LIGHT_EDGES))

    def path(self, ids: Sequence[str], light: bool = False) -> None:
        """Join the people in a path, whose edges are below the threshold if ``light`` is set."""
        weighted = self.light != self.threshold
        for a, b in pairwise(ids):
            heavy = self.threshold + self.rng.choice([0, 0, 1]) if weighted else Decimal(1)
            self.edges.append(Edge(a, b, self.light if light else heavy))

    def busy_person(self) -> str:
        """Add someone whose load is 0, or who has a very profitable task of their own."""
        if self.variants.loads and self.chance(0.4):
            return self.person(load=0)
        self.task("z", 300)
        return self.person("z")

    def instance(self) -> Instance:
        """Return the instance as it has been built so far."""
        rule = Compatibility(
            self.kind, self.threshold, self.hops if self.kind == "diameter" else None
        )
        return Instance(self.people, self.tasks, self.edges * (self.kind != "none"), rule)


def _shared_go_between(builder: Builder) -> None:
    """Several teams need the same go-between, whose load is too small for them all."""
    rng = builder.rng
    wanted = rng.choice([("ab", "ab"), ("ab", "cd"), ("ab", "cd")])
    if builder.max_people > 5 and builder.chance(0.4):  # one team needs them for two of its links
        wanted = ("abc", "de")
    load = rng.choice([1, 2, 3]) if builder.variants.loads else 1
    hub = builder.person(rng.choice(["", "", "x"]), rng.choice([1, 1, 2 * load - 1]))
    for skills in wanted:
        first, *others = (builder.person(skill, load) for skill in skills)
        longer = builder.people_left > 2 and builder.chance(0.3)
        builder.path([first, *([builder.person(load=load)] if longer else []), hub])
        for other in others:
            builder.path([hub, other])
    builder.hops = 3
    for skills in dict.fromkeys(wanted):
        builder.task(skills, 100)


def _long_path(builder: Builder) -> None:
    """A task needs both ends of a path, which may be one edge too long or have a busy
    go-between.
    """
    rng = builder.rng
    inner = rng.randint(2, min(builder.max_people, _LONGEST_PATH) - 2)
    busy = rng.randrange(inner) if builder.chance(0.3) else None
    between = [builder.busy_person() if at == busy else builder.person() for at in range(inner)]
    load = rng.choice([1, 2, 3])
    builder.path([builder.person("a", load), *between, builder.person("b", load)])
    builder.hops = inner + (busy is not None or builder.chance(0.5))
    builder.task("ab", 100)


def _light_bridge(builder: Builder) -> None:
    """The only edge between two groups is below the threshold."""
    rng = builder.rng
    builder.weigh_edges()
    inner = min(rng.choice([0, 1, 2, 2, 3, 3]), builder.max_people - 2)
    middle = [rng.choice([skill, "", ""]) for skill in "def"[:inner]]
    between = [builder.person(skills) for skills in middle]
    row = [builder.person("a"), *between, builder.person("b")]
    cut = rng.choice([rng.randrange(1, len(row)), len(row) // 2])
    builder.path(row[:cut])
    builder.path(row[cut - 1 : cut + 1], light=True)
    builder.path(row[cut:])
    builder.hops = len(row) - 1
    builder.task("ab" + "".join(middle), 100)
    if builder.people_left:  # a pair that is allowed, often with no weight to spare
        builder.path([row[0], builder.person("c")])
        builder.task("ac", 50)


def _shared_capacity(builder: Builder) -> None:
    """Each of several components could do a task, whose capacity is too small for them all."""
    rng = builder.rng
    skills = rng.choice(["ab", "ab", "a"] if builder.max_people >= 4 else ["a"])
    groups = rng.randint(2, min(3, builder.max_people // len(skills)))
    load = rng.choice([1, 1, 2, 3]) if builder.variants.loads else 1
    for _ in range(groups):
        builder.path([builder.person(skill, load) for skill in skills])
    builder.task(skills, 100, capacity=rng.randint(1, groups * load - 1))


def _outsiders_shortcut(builder: Builder) -> None:
    """A team's diameter is one too large, unless a path may pass through a non-member."""
    rng = builder.rng
    builder.hops = 3 if builder.max_people > 5 and builder.chance(0.3) else 2
    middle = [rng.choice([skill, skill, ""]) for skill in "cde"[: builder.hops]]
    row = [builder.person(skills) for skills in ("a", *middle, "b")]
    builder.path(row)
    outsider = builder.person() if all(middle) and builder.chance(0.6) else builder.busy_person()
    builder.path([row[0], outsider, row[-1]])
    builder.task("ab" + "".join(middle), 100)


def _branching_team(builder: Builder) -> None:
    """Everyone is near the centre of a star, and the ends of its arms may be too far apart."""
    shapes = ((1, 1), (1, 2), (2, 2), (1, 1, 1), (1, 2, 2), (1, 2, 2), (2, 2, 2))
    arms = builder.rng.choice([one for one in shapes if sum(one) < builder.max_people])
    own = "d" if len(arms) == 2 or builder.chance(0.6) else ""
    centre = builder.person(own)
    for length, skill in zip(arms, "abc", strict=False):
        between = [builder.person() for _ in range(length - 1)]
        builder.path([centre, *between, builder.person(skill)])
    builder.hops = sum(arms[-2:]) - builder.chance(0.85)
    builder.task("abc"[: len(arms)] + own, 100)


def _skills_apart(builder: Builder) -> None:
    """Every skill of a task has a holder, but no one component holds them all."""
    groups = builder.rng.choice([("ab", "cd"), ("abc", "d"), ("ab", "c")])
    for skills in groups:
        builder.path([builder.person(skill) for skill in skills])
    builder.hops = 3
    builder.task("".join(groups), 100)


def _tight_counts(builder: Builder) -> None:
    """Everyone may work together, and only skills, loads and capacities decide."""
    rng = builder.rng
    loads = rng.choice([(1, 2, 3), (0, 1, 2), (0, 2, 3, 5), (0, 1, 3, HUGE_LOAD)])
    for _ in range(rng.randint(min(3, builder.max_people), min(5, builder.max_people))):
        builder.person(rng.sample("abc", rng.choice([1, 1, 2])), rng.choice(loads))
    for pair in combinations([person.id for person in builder.people], 2):
        builder.path(pair)
    for _ in range(rng.randint(2, 3)):
        needs = rng.sample("abc", rng.choice([1, 2, 2, 3]))
        builder.task(needs, 60, rng.choice([None, 1, 2, 2, 3]))


def _crowded_network(builder: Builder) -> None:
    """Many people compete with a few skills, on a random forest with a few extra edges."""
    rng = builder.rng
    loads = rng.choice([(1,), (1, 1, 2), (0, 1, 1, 2, 3)])
    held = rng.sample(["a", "b", "c", "", "", "a", "b", "", "c", "a", "b", ""], 12)
    ids = [builder.person(skills, rng.choice(loads)) for skills in held[: builder.max_people]]
    for at in range(1, len(ids)):
        if builder.chance(0.9):
            builder.path([ids[at], rng.choice(ids[max(0, at - 2) : at])])
    for _ in range(rng.randrange(3)):
        builder.path(rng.sample(ids, 2))
    for _ in range(rng.randint(2, 3)):
        builder.task(rng.sample("abc", rng.choice([2, 2, 3])), 60, rng.choice([None, None, 1, 2]))


def _nothing_to_do(builder: Builder) -> None:
    """There is no task, or no edge and nobody who could do the task."""
    people = [
        builder.person("a") for _ in range(builder.rng.randint(1, min(2, builder.max_people)))
    ]
    if builder.chance(0.3):
        builder.task("x", 100)
    else:
        builder.path(people)


class Situation(NamedTuple):
    """How to build one situation, and what it needs."""

    build: Callable[[Builder], None]
    fewest_people: int
    kinds: tuple[Kind, ...] = NETWORKS
    """The kinds of rule to draw from. One that is listed twice is twice as likely."""
    switch: str | None = None
    """The field of ``Variants`` that must be true for the situation to be used."""


SITUATIONS = {
    "shared-go-between": Situation(_shared_go_between, 5),
    "tight-counts": Situation(_tight_counts, 1, ALL_KINDS),
    "light-bridge": Situation(_light_bridge, 2, (*NETWORKS, "connected"), "thresholds"),
    "shared-capacity": Situation(_shared_capacity, 2, (*ALL_KINDS, *NETWORKS), "capacities"),
    "outsiders-shortcut": Situation(_outsiders_shortcut, 5, ("diameter",)),
    "long-path": Situation(_long_path, 4),
    "crowded-network": Situation(_crowded_network, 3),
    "branching-team": Situation(_branching_team, 3, (*NETWORKS, "diameter", "diameter")),
    "skills-apart": Situation(_skills_apart, 4, (*NETWORKS, "connected")),
    "nothing-to-do": Situation(_nothing_to_do, 1, ALL_KINDS),
}


def situations_within(max_people: int, variants: Variants) -> list[str]:
    """Return the names of the situations that can be built within these limits."""
    return [
        name
        for name, one in SITUATIONS.items()
        if one.fewest_people <= max_people
        and set(one.kinds) & set(variants.kinds)
        and (one.switch is None or getattr(variants, one.switch))
    ]


def situation(name: str, max_people: int, variants: Variants, rng: Random) -> Instance:
    """Build the named situation, add unrelated people, tasks and edges, and shuffle the result."""
    kinds = [kind for kind in SITUATIONS[name].kinds if kind in variants.kinds]
    builder = Builder(max_people, rng.choice(kinds), variants, rng)
    if variants.thresholds and builder.chance(0.35):
        builder.weigh_edges()
    SITUATIONS[name].build(builder)
    _add_surroundings(builder)
    return in_random_order(builder.instance(), rng)


def _add_surroundings(builder: Builder) -> None:
    """Add decoys that no feasible grouping can use, bystanders, and less profitable tasks."""
    rng, ids = builder.rng, [person.id for person in builder.people]
    held = sorted({skill for person in builder.people for skill in person.skills})

    def some_skills() -> list[str]:
        return rng.sample(held, min(len(held), rng.choice([1, 1, 2])))

    if builder.tasks and held:
        if builder.variants.capacities and builder.chance(_SHARE_WITH_A_DECOY):
            builder.task(some_skills(), 400, capacity=0)
        if builder.chance(_SHARE_WITH_A_DECOY):
            builder.task([*some_skills(), "u"], 400)  # nobody holds the last skill
        if builder.kind != "none" and builder.people_left and builder.chance(_SHARE_WITH_A_DECOY):
            builder.person("v")  # who knows nobody
            builder.task([*builder.tasks[0].skills, "v"], 400)
        for _ in range(rng.randrange(3)):
            builder.task(some_skills(), rng.choice([1, 10, 30]), rng.choice([None, None, 1]))
    if builder.variants.loads and builder.people_left and builder.chance(_SHARE_WITH_A_DECOY):
        absent = builder.person(rng.choice([[], held]), load=0)
        for id in ids:
            builder.path([absent, id])
    for _ in range(rng.choice([0, rng.randint(0, builder.people_left)])):
        bystander = builder.person(rng.choice(["", "y"]), rng.choice([1, 1, 2]))
        builder.path([bystander, rng.choice(ids)] if builder.chance(0.7) else [])
    for _ in range(rng.randrange(5) if builder.light != builder.threshold else 0):
        builder.path(rng.choices(ids, k=2), light=True)
    if builder.edges and builder.chance(0.3):  # repeated edges, and a loop
        builder.edges += rng.choices(builder.edges, k=2)
        builder.path([rng.choice(ids)] * 2)
