from decimal import Decimal

import pytest

from teamgroup_generators import standard_instances
from teamgroup_generators.standard.recipes import SETS
from teamgroup_ref import instance_from_json, solution_from_json, solve
from teamgroup_verify import check
from teamgroup_verify.benchmarking.standard import (
    KNOWN,
    best_solution_text,
    instance_text,
    listings,
)
from teamgroup_verify.runs.digests import digest
from tests.support import one_in

CONFIRMED_UP_TO = 300  # people; `python -m benchmarks.studies.best_known` has confirmed every one


def test_the_sets_are_frozen():
    frozen = {name: digest(" ".join(one.digest for one in listings(name))) for name in SETS}
    assert frozen == {
        "quick": "fe7aa57bf8588431",
        "full": "09241b868592d748",
        "covers": "4c1afb2b13ee69c7",
    }


def test_the_package_stays_small():
    assert sum(file.stat().st_size for file in KNOWN.iterdir()) < 1 << 20


def test_the_quick_set_covers_the_model():
    quick = standard_instances()
    assert {one.compatibility.kind for one in quick} == {"none", "connected", "diameter"}
    assert {person.load for one in quick for person in one.people} == {1, 2, 3}
    assert {None, 1, 4} <= {task.capacity for one in quick for task in one.tasks}
    assert any(e.weight < one.compatibility.threshold for one in quick for e in one.edges)


@pytest.mark.parametrize(
    "listing", one_in(3, listings("full") + listings("covers")), ids=lambda one: one.name
)
def test_each_recipe_gives_its_instance_and_the_known_values_are_backed(listing):
    instance = instance_from_json(instance_text(listing.name))
    best = solution_from_json(best_solution_text(listing.name))
    assert (best.profit, best.upper_bound) == (Decimal(listing.best), Decimal(listing.bound))
    assert len(instance.people) == listing.people
    if listing.people <= CONFIRMED_UP_TO:
        assert check(instance, best).certificate == "valid"
        assert solve(instance, "greedy").profit < best.profit
    assert check(instance, type(best)(best.teams, profit=best.profit)).ok
