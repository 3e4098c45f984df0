"""Small instances, built so that one constraint decides which teams may be formed.

Chance seldom makes a task need a go-between, and hardly ever makes two tasks need the same one.
Here that task pays best, so a solver that mishandles the constraint gives an infeasible answer.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from decimal import Decimal
from itertools import combinations, pairwise
from random import Random
from typing import NamedTuple, get_args

from teamgroup_generators.variants import Variants
from teamgroup_ref.model import Compatibility, Edge, Instance, Kind, Person, Task

HUGE_LOAD = 10**6
_ANY: tuple[Kind, ...] = get_args(Kind)
_NETWORKS: tuple[Kind, ...] = ("connected", "diameter")
# Each is a threshold, and a weight that falls short of it.
_LIGHT_EDGES = (
    ("0.5", "0.49"),
    ("0.5", "0.2"),
    ("0.3", "0.29"),
    ("1", "0"),
    ("2", "1"),
    ("0", "-1"),
)
_SHARE_WITH_A_DECOY = 0.15  # of each kind; more would leave a faulty solver less of the situation
_LONGEST_PATH = 9  # people; longer ones are left to the large instances


class Sketch:
    """An instance while it is built, of at most ``room`` people. A skill is one letter."""

    def __init__(self, room: int, kind: Kind, variants: Variants, rng: Random) -> None:
        self.room, self.kind, self.variants, self.rng = room, kind, variants, rng
        self.people, self.tasks, self.edges = list[Person](), list[Task](), list[Edge]()
        self.hops = rng.choice([1, 2, 2, 3])
        """The limit on the diameter, if there is one."""
        self.threshold = self.light = Decimal(0)

    @property
    def room_left(self) -> int:
        return self.room - len(self.people)

    def chance(self, share: float) -> bool:
        return self.rng.random() < share

    def person(self, skills: Iterable[str] = "", load: int = 1) -> str:
        id = f"p{len(self.people)}"
        self.people.append(Person(id, list(skills), load if self.variants.loads else 1))
        return id

    def task(self, skills: Iterable[str], pay: int, capacity: int | None = None) -> None:
        """It pays up to a fifth more than ``pay``."""
        profit = self.rng.randint(pay, pay + pay // 5)
        self.tasks.append(Task(f"t{len(self.tasks)}", list(skills), profit, capacity))

    def weigh_edges(self) -> None:
        """Set a threshold. Call it before any edge is added."""
        self.threshold, self.light = map(Decimal, self.rng.choice(_LIGHT_EDGES))

    def path(self, ids: Sequence[str], light: bool = False) -> None:
        weighted = self.light != self.threshold
        for a, b in pairwise(ids):
            heavy = self.threshold + self.rng.choice([0, 0, 1]) if weighted else Decimal(1)
            self.edges.append(Edge(a, b, self.light if light else heavy))

    def busy_person(self) -> str:
        """Someone who has no load, or whose own task pays more than any other."""
        if self.variants.loads and self.chance(0.4):
            return self.person(load=0)
        self.task("z", 300)
        return self.person("z")

    def instance(self) -> Instance:
        rule = Compatibility(
            self.kind, self.threshold, self.hops if self.kind == "diameter" else None
        )
        return Instance(self.people, self.tasks, self.edges * (self.kind != "none"), rule)


def _shared_go_between(sketch: Sketch) -> None:
    """Several teams need the same go-between, whose load does not serve them all."""
    rng = sketch.rng
    wanted = rng.choice([("ab", "ab"), ("ab", "cd"), ("ab", "cd")])
    if sketch.room > 5 and sketch.chance(0.4):  # one team needs them for two of its links
        wanted = ("abc", "de")
    load = rng.choice([1, 2, 3]) if sketch.variants.loads else 1
    hub = sketch.person(rng.choice(["", "", "x"]), rng.choice([1, 1, 2 * load - 1]))
    for skills in wanted:
        first, *others = (sketch.person(skill, load) for skill in skills)
        longer = sketch.room_left > 2 and sketch.chance(0.3)
        sketch.path([first, *([sketch.person(load=load)] if longer else []), hub])
        for other in others:
            sketch.path([hub, other])
    sketch.hops = 3
    for skills in dict.fromkeys(wanted):
        sketch.task(skills, 100)


def _long_path(sketch: Sketch) -> None:
    """A task needs both ends of a path. One hop may be too many, or one go-between busy."""
    rng = sketch.rng
    inner = rng.randint(2, min(sketch.room, _LONGEST_PATH) - 2)
    busy = rng.randrange(inner) if sketch.chance(0.3) else None
    between = [sketch.busy_person() if at == busy else sketch.person() for at in range(inner)]
    load = rng.choice([1, 2, 3])
    sketch.path([sketch.person("a", load), *between, sketch.person("b", load)])
    sketch.hops = inner + (busy is not None or sketch.chance(0.5))
    sketch.task("ab", 100)


def _light_bridge(sketch: Sketch) -> None:
    """The only edge between two groups is below the threshold."""
    rng = sketch.rng
    sketch.weigh_edges()
    inner = min(rng.choice([0, 1, 2, 2, 3, 3]), sketch.room - 2)
    middle = [rng.choice([skill, "", ""]) for skill in "def"[:inner]]
    between = [sketch.person(skills) for skills in middle]
    row = [sketch.person("a"), *between, sketch.person("b")]
    cut = rng.choice([rng.randrange(1, len(row)), len(row) // 2])
    sketch.path(row[:cut])
    sketch.path(row[cut - 1 : cut + 1], light=True)
    sketch.path(row[cut:])
    sketch.hops = len(row) - 1
    sketch.task("ab" + "".join(middle), 100)
    if sketch.room_left:  # a pair that is allowed, often with no weight to spare
        sketch.path([row[0], sketch.person("c")])
        sketch.task("ac", 50)


def _shared_capacity(sketch: Sketch) -> None:
    """Each of several components could do a task, whose capacity does not serve them all."""
    rng = sketch.rng
    skills = rng.choice(["ab", "ab", "a"] if sketch.room >= 4 else ["a"])
    groups = rng.randint(2, min(3, sketch.room // len(skills)))
    load = rng.choice([1, 1, 2, 3]) if sketch.variants.loads else 1
    for _ in range(groups):
        sketch.path([sketch.person(skill, load) for skill in skills])
    sketch.task(skills, 100, capacity=rng.randint(1, groups * load - 1))


def _outsiders_shortcut(sketch: Sketch) -> None:
    """A team is one hop too wide, unless distances may pass through someone outside it."""
    rng = sketch.rng
    sketch.hops = 3 if sketch.room > 5 and sketch.chance(0.3) else 2
    middle = [rng.choice([skill, skill, ""]) for skill in "cde"[: sketch.hops]]
    row = [sketch.person(skills) for skills in ("a", *middle, "b")]
    sketch.path(row)
    outsider = sketch.person() if all(middle) and sketch.chance(0.6) else sketch.busy_person()
    sketch.path([row[0], outsider, row[-1]])
    sketch.task("ab" + "".join(middle), 100)


def _branching_team(sketch: Sketch) -> None:
    """Everyone is near the centre of a star, and the ends of its arms may be too far apart."""
    shapes = ((1, 1), (1, 2), (2, 2), (1, 1, 1), (1, 2, 2), (1, 2, 2), (2, 2, 2))
    arms = sketch.rng.choice([one for one in shapes if sum(one) < sketch.room])
    own = "d" if len(arms) == 2 or sketch.chance(0.6) else ""
    centre = sketch.person(own)
    for length, skill in zip(arms, "abc", strict=False):
        between = [sketch.person() for _ in range(length - 1)]
        sketch.path([centre, *between, sketch.person(skill)])
    sketch.hops = sum(arms[-2:]) - sketch.chance(0.85)
    sketch.task("abc"[: len(arms)] + own, 100)


def _skills_apart(sketch: Sketch) -> None:
    """The skills of a task are all held, and no component holds them all."""
    groups = sketch.rng.choice([("ab", "cd"), ("abc", "d"), ("ab", "c")])
    for skills in groups:
        sketch.path([sketch.person(skill) for skill in skills])
    sketch.hops = 3
    sketch.task("".join(groups), 100)


def _tight_counts(sketch: Sketch) -> None:
    """Everyone may work together, and only skills, loads and capacities decide."""
    rng = sketch.rng
    loads = rng.choice([(1, 2, 3), (0, 1, 2), (0, 2, 3, 5), (0, 1, 3, HUGE_LOAD)])
    for _ in range(rng.randint(min(3, sketch.room), min(5, sketch.room))):
        sketch.person(rng.sample("abc", rng.choice([1, 1, 2])), rng.choice(loads))
    for pair in combinations([person.id for person in sketch.people], 2):
        sketch.path(pair)
    for _ in range(rng.randint(2, 3)):
        needs = rng.sample("abc", rng.choice([1, 2, 2, 3]))
        sketch.task(needs, 60, rng.choice([None, 1, 2, 2, 3]))


def _crowded_network(sketch: Sketch) -> None:
    """Many people want few skills, on a random forest with a few more edges."""
    rng = sketch.rng
    loads = rng.choice([(1,), (1, 1, 2), (0, 1, 1, 2, 3)])
    held = rng.sample(["a", "b", "c", "", "", "a", "b", "", "c", "a", "b", ""], 12)
    ids = [sketch.person(skills, rng.choice(loads)) for skills in held[: sketch.room]]
    for at in range(1, len(ids)):
        if sketch.chance(0.9):
            sketch.path([ids[at], rng.choice(ids[max(0, at - 2) : at])])
    for _ in range(rng.randrange(3)):
        sketch.path(rng.sample(ids, 2))
    for _ in range(rng.randint(2, 3)):
        sketch.task(rng.sample("abc", rng.choice([2, 2, 3])), 60, rng.choice([None, None, 1, 2]))


def _nothing_to_do(sketch: Sketch) -> None:
    """There is no task, or no edge and nobody who could do the task."""
    people = [sketch.person("a") for _ in range(sketch.rng.randint(1, min(2, sketch.room)))]
    if sketch.chance(0.3):
        sketch.task("x", 100)
    else:
        sketch.path(people)


class Situation(NamedTuple):
    build: Callable[[Sketch], None]
    fewest_people: int
    kinds: tuple[Kind, ...] = _NETWORKS
    """One is drawn, so a kind that is listed twice is twice as likely."""
    switch: str | None = None
    """Of ``Variants``; it must be on."""


SITUATIONS = {
    "shared-go-between": Situation(_shared_go_between, 5),
    "tight-counts": Situation(_tight_counts, 1, _ANY),
    "light-bridge": Situation(_light_bridge, 2, (*_NETWORKS, "connected"), "thresholds"),
    "shared-capacity": Situation(_shared_capacity, 2, (*_ANY, *_NETWORKS), "capacities"),
    "outsiders-shortcut": Situation(_outsiders_shortcut, 5, ("diameter",)),
    "long-path": Situation(_long_path, 4),
    "crowded-network": Situation(_crowded_network, 3),
    "branching-team": Situation(_branching_team, 3, (*_NETWORKS, "diameter", "diameter")),
    "skills-apart": Situation(_skills_apart, 4, (*_NETWORKS, "connected")),
    "nothing-to-do": Situation(_nothing_to_do, 1, _ANY),
}


def situations_within(max_people: int, variants: Variants) -> list[str]:
    """The names of those that can be built."""
    return [
        name
        for name, one in SITUATIONS.items()
        if one.fewest_people <= max_people
        and set(one.kinds) & set(variants.kinds)
        and (one.switch is None or getattr(variants, one.switch))
    ]


def situation(name: str, max_people: int, variants: Variants, rng: Random) -> Instance:
    """The situation, among other people, tasks and edges that leave it standing."""
    kinds = [kind for kind in SITUATIONS[name].kinds if kind in variants.kinds]
    sketch = Sketch(max_people, rng.choice(kinds), variants, rng)
    if variants.thresholds and sketch.chance(0.35):
        sketch.weigh_edges()
    SITUATIONS[name].build(sketch)
    _add_surroundings(sketch)
    made = sketch.instance()
    edges = [Edge(b, a, w) if sketch.chance(0.5) else Edge(a, b, w) for a, b, w in made.edges]
    return replace(
        made,
        people=tuple(rng.sample(made.people, len(made.people))),
        tasks=tuple(rng.sample(made.tasks, len(made.tasks))),
        edges=tuple(rng.sample(edges, len(edges))),
    )


def _add_surroundings(sketch: Sketch) -> None:
    """What tempts a solver and must count for nothing; bystanders; and tasks that pay less."""
    rng, ids = sketch.rng, [person.id for person in sketch.people]
    held = sorted({skill for person in sketch.people for skill in person.skills})

    def some_skills() -> list[str]:
        return rng.sample(held, min(len(held), rng.choice([1, 1, 2])))

    if sketch.tasks and held:
        if sketch.variants.capacities and sketch.chance(_SHARE_WITH_A_DECOY):
            sketch.task(some_skills(), 400, capacity=0)
        if sketch.chance(_SHARE_WITH_A_DECOY):
            sketch.task([*some_skills(), "u"], 400)  # nobody holds the last skill
        if sketch.kind != "none" and sketch.room_left and sketch.chance(_SHARE_WITH_A_DECOY):
            sketch.person("v")  # who knows nobody
            sketch.task([*sketch.tasks[0].skills, "v"], 400)
        for _ in range(rng.randrange(3)):
            sketch.task(some_skills(), rng.choice([1, 10, 30]), rng.choice([None, None, 1]))
    if sketch.variants.loads and sketch.room_left and sketch.chance(_SHARE_WITH_A_DECOY):
        absent = sketch.person(rng.choice([[], held]), load=0)
        for id in ids:
            sketch.path([absent, id])
    for _ in range(rng.choice([0, rng.randint(0, sketch.room_left)])):
        bystander = sketch.person(rng.choice(["", "y"]), rng.choice([1, 1, 2]))
        sketch.path([bystander, rng.choice(ids)] if sketch.chance(0.7) else [])
    for _ in range(rng.randrange(5) if sketch.light != sketch.threshold else 0):
        sketch.path(rng.choices(ids, k=2), light=True)
    if sketch.edges and sketch.chance(0.3):  # repeated edges, and a loop
        sketch.edges += rng.choices(sketch.edges, k=2)
        sketch.path([rng.choice(ids)] * 2)
