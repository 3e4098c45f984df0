"""Hypothesis strategies. They shrink towards few people, unit loads, small profits and no ties."""

from dataclasses import replace
from decimal import Decimal
from itertools import combinations, permutations
from typing import Any, TypeVar

from hypothesis import strategies as st

from teamgroup_generators.grown import values
from teamgroup_generators.grown.ladders import LADDERS, Ladder, Rung, allowed_kinds, grow
from teamgroup_generators.hard import FEWEST_PEOPLE, hard_sample
from teamgroup_generators.sampling import HUGE_LOAD, random_size
from teamgroup_generators.variants import Variants
from teamgroup_ref.model import Compatibility, Instance, Person, Task
from teamgroup_ref.rules.renaming import among

_T = TypeVar("_T")
_EVERYTHING = Variants()
_USUAL_COUNT = 4
_SPARE_PEOPLE = 3  # most shapes have a few beside those that are counted
_MOST_ROWS_TO_THIN = 16  # a thinned instance has no known optimum, so it must be quick to solve
_WEIGHTS = st.sampled_from([Decimal(w) for w in ("1", "0.5", "0.49", "0", "2")])
_LOADS = st.sampled_from([1, 2, 3, 0, HUGE_LOAD])
_CAPACITIES = st.sampled_from([None, 1, 2, 0, HUGE_LOAD])
_WHOLE_PROFITS = st.integers(1, 4) | st.integers(0, 200)
_DECIMAL_PROFITS = st.builds(
    lambda digits, exponent: Decimal(digits).scaleb(exponent),
    st.integers(0, 999),
    st.sampled_from([0, -2, -12, 15]),
)


def _either(given: _T | st.SearchStrategy[_T]) -> st.SearchStrategy[_T]:
    return given if isinstance(given, st.SearchStrategy) else st.just(given)


def instances(
    *,
    variants: Variants = _EVERYTHING,
    max_people: int = 7,
    max_tasks: int | None = None,
    max_skills: int | None = None,
    load: int | st.SearchStrategy[int] | None = None,
    capacity: int | st.SearchStrategy[int | None] | None = None,
    profit: int | Decimal | st.SearchStrategy[int | Decimal] | None = None,
    compatibility: Compatibility | st.SearchStrategy[Compatibility] | None = None,
) -> st.SearchStrategy[Instance]:
    """Valid instances within ``variants``: random ones, hard ones, and grown ones.

    Grown ones stretch each count as far as ``max_people``, and ``assert_solution`` knows their
    optimum; 2,500 reaches all that a default campaign does. Random ones have up to 4 tasks and
    4 skills, unless told otherwise. The last four options take a value or a strategy, and leave
    only random instances; their people are ``p0``, ``p1``..., and other pairs are left out.
    """
    fixed = (load, capacity, profit, compatibility)
    tasks, skills = (_USUAL_COUNT if most is None else most for most in (max_tasks, max_skills))
    random = _random(variants, random_size(max_people), tasks, skills, *fixed)

    # A large limit is given to get grown instances; otherwise most are random.
    sources: tuple[str, ...] = ("random", "random", "random", "hard", "grown")
    if any(option is not None for option in fixed):
        sources = ("random",)
    elif random_size(max_people) < max_people:
        sources = ("random", "hard", "grown", "grown", "grown")

    @st.composite
    def mixed(draw: st.DrawFn) -> Instance:
        if (source := draw(st.sampled_from(sources))) != "random":
            made = draw((_hard if source == "hard" else _grown)(variants, max_people))
            skills = frozenset[str]().union(
                *(p.skills for p in made.people), *(t.skills for t in made.tasks)
            )
            counts = len(made.people), len(made.tasks), len(skills)
            limits = zip(counts, (max_people, max_tasks, max_skills), strict=True)
            if all(most is None or count <= most for count, most in limits):
                return draw(_thinned(made)) if max(counts) <= _MOST_ROWS_TO_THIN else made
        return draw(_thinned(draw(random)))

    return mixed()


@st.composite
def _hard(draw: st.DrawFn, variants: Variants, max_people: int) -> Instance:
    most = max(max_people, FEWEST_PEOPLE)
    return hard_sample(draw(st.integers(0, 999)), seed=0, max_people=most, variants=variants)


@st.composite
def _grown(draw: st.DrawFn, variants: Variants, max_people: int) -> Instance:
    fitting = (one for one in LADDERS if one.smallest == Ladder.smallest)
    ladder = draw(st.sampled_from([one for one in fitting if allowed_kinds(one, variants)]))
    size = draw(st.sampled_from([ladder.smallest, *ladder.sizes]))
    if ladder.shape.__module__ != values.__name__:  # the others grow in people, tasks or skills
        size = min(size, max_people - _SPARE_PEOPLE * (ladder.dimension != "people"))
    kind, seed = draw(st.sampled_from(allowed_kinds(ladder, variants))), draw(st.integers(0, 9))
    return grow(Rung(ladder, max(ladder.smallest, size), kind, seed)).instance


@st.composite
def _thinned(draw: st.DrawFn, made: Instance) -> Instance:
    """Nearly always all of it; but it shrinks, by losing people and tasks."""
    kept = st.integers(0, 255).map(bool)
    people = tuple(person for person in made.people if draw(kept)) or made.people[:1]
    tasks = tuple(task for task in made.tasks if draw(kept)) or made.tasks[:1]
    ids = {person.id for person in people}
    edges = tuple(edge for edge in made.edges if ids.issuperset(edge[:2]))
    rule = among(made.compatibility, ids)
    return replace(made, people=people, tasks=tasks, edges=edges, compatibility=rule)


@st.composite
def _random(
    draw: st.DrawFn,
    variants: Variants,
    max_people: int,
    max_tasks: int,
    max_skills: int,
    load: int | st.SearchStrategy[int] | None,
    capacity: int | st.SearchStrategy[int | None] | None,
    profit: int | Decimal | st.SearchStrategy[int | Decimal] | None,
    compatibility: Compatibility | st.SearchStrategy[Compatibility] | None,
) -> Instance:
    def sometimes(allowed: bool) -> bool:
        return allowed and draw(st.booleans())

    if load is None:
        load = _LOADS if sometimes(variants.loads) else 1
    if capacity is None and sometimes(variants.capacities):
        capacity = _CAPACITIES
    if profit is None:
        profit = _DECIMAL_PROFITS if sometimes(variants.decimals) else _WHOLE_PROFITS
    weighted = sometimes(variants.thresholds)
    own_rule = compatibility is None
    if compatibility is None:
        kind = draw(st.sampled_from(variants.kinds))
        hops = draw(st.integers(1, 3)) if kind == "diameter" else None
        compatibility = Compatibility(kind, draw(_WEIGHTS) if weighted else 0, hops)
    rule = draw(_either(compatibility))

    def rows(row: st.SearchStrategy[_T], most: int) -> list[_T]:
        # Left alone, lists are mostly short; the floor itself shrinks away.
        return draw(st.lists(row, min_size=draw(st.integers(min(1, most), most)), max_size=most))

    skill = st.sampled_from([f"s{number}" for number in range(max_skills)])
    held, needed = st.sets(skill, max_size=2), st.sets(skill, min_size=1)
    people = rows(st.tuples(held, _either(load)), max_people)
    profits: st.SearchStrategy[Any] = _either(profit)
    tasks = rows(st.tuples(needed, profits, _either(capacity)), max_tasks)
    edges = [
        (f"p{a}", f"p{b}", draw(_WEIGHTS) if weighted else 1)
        for a, b in combinations(range(len(people)), 2)
        if sometimes(rule.kind != "none")
    ]
    if sometimes(bool(edges)):  # repeated and reversed ties, and ties to oneself
        person = st.sampled_from([f"p{u}" for u in range(len(people))])
        edges += draw(st.lists(st.tuples(person, person, _WEIGHTS if weighted else st.just(1))))
    ids = [f"p{u}" for u in range(len(people))]
    if sometimes(own_rule and bool(variants.max_size)):
        rule = replace(rule, max_size=draw(st.sampled_from([3, 2, 1, 4])))
    if sometimes(own_rule and bool(variants.apart) and len(ids) > 1):
        pair = st.sampled_from(list(permutations(ids, 2)))
        rule = replace(rule, apart=tuple(draw(st.lists(pair, min_size=1, max_size=len(ids)))))
    return Instance(
        [Person(f"p{u}", *person) for u, person in enumerate(people)],
        [Task(f"t{t}", *task) for t, task in enumerate(tasks)],
        edges,
        among(rule, ids),
    )
