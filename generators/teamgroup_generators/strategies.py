"""Hypothesis strategies. They shrink towards few people, unit loads, small profits and no ties."""

from decimal import Decimal
from itertools import combinations
from typing import Any, TypeVar

from hypothesis import strategies as st

from teamgroup_generators.sampling import HUGE_LOAD
from teamgroup_generators.variants import Variants
from teamgroup_ref.model import Compatibility, Instance, Person, Task

_T = TypeVar("_T")
_EVERYTHING = Variants()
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


@st.composite
def instances(
    draw: st.DrawFn,
    *,
    variants: Variants = _EVERYTHING,
    max_people: int = 7,
    max_tasks: int = 4,
    max_skills: int = 4,
    load: int | st.SearchStrategy[int] | None = None,
    capacity: int | st.SearchStrategy[int | None] | None = None,
    profit: int | Decimal | st.SearchStrategy[int | Decimal] | None = None,
    compatibility: Compatibility | st.SearchStrategy[Compatibility] | None = None,
) -> Instance:
    """Valid instances within ``variants``. The last four options take a value or a strategy."""

    def sometimes(allowed: bool) -> bool:
        return allowed and draw(st.booleans())

    if load is None:
        load = _LOADS if sometimes(variants.loads) else 1
    if capacity is None and sometimes(variants.capacities):
        capacity = _CAPACITIES
    if profit is None:
        profit = _DECIMAL_PROFITS if sometimes(variants.decimals) else _WHOLE_PROFITS
    weighted = sometimes(variants.thresholds)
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
    return Instance(
        [Person(f"p{u}", *person) for u, person in enumerate(people)],
        [Task(f"t{t}", *task) for t, task in enumerate(tasks)],
        edges,
        rule,
    )
