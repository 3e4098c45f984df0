"""The known optimum of each planted instance agrees with the judge's exact baseline."""

from collections import Counter
from dataclasses import replace
from fractions import Fraction

import networkx as nx
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from teamgroup_generators import instances
from teamgroup_generators.planted import steps
from teamgroup_generators.planted.families import (
    DIMENSIONS,
    PLANTED_FAMILIES,
    USUAL_PEOPLE,
    PlantedCase,
    plant,
    recognise,
    size_sweeps,
)
from teamgroup_generators.planted.solved import by_brute_force
from teamgroup_generators.variants import has_plain_numbers
from teamgroup_ref import Compatibility, Solution, solve
from teamgroup_verify import check
from teamgroup_verify.judge.enumeration import try_listing_teams
from teamgroup_verify.judge.rules import Rules
from tests.generators.test_generators import VARIANTS
from tests.support import EVERY_RULE, optimum

RULES = st.sampled_from(
    [Compatibility(), Compatibility("connected", "0.5"), Compatibility("diameter", "0.5", 2)]
)
RNGS = st.randoms(use_true_random=False)
each_family = pytest.mark.parametrize("family", PLANTED_FAMILIES, ids=lambda one: one.name)


def solved_instances(rule=RULES, people=5):
    return instances(max_people=people, load=st.integers(0, 2), compatibility=rule).map(
        by_brute_force
    )


def assert_true(solved):
    instance = solved.instance
    result = check(instance, Solution(solved.teams, status="optimal", prices=solved.prices))
    assert (result.violations, Fraction(optimum(instance))) == ((), solved.optimum)
    assert solved.prices is None or result.method == "prices"
    sizes = [len(team) for found in try_listing_teams(Rules(instance)).values() for team in found]
    assert max(sizes, default=0) == solved.delta


@given(solved_instances(people=7))
def test_brute_force(solved):
    assert_true(solved)


@given(
    RULES.flatmap(lambda rule: st.lists(solved_instances(rule, 4), min_size=2, max_size=3)),
    st.none() | RNGS,
)
def test_joining_adds_up(parts, bridging):
    whole = steps.joined(parts, bridging)
    assert whole.optimum == sum(part.optimum for part in parts)
    assert_true(whole)


@given(solved_instances(), RNGS)
def test_padding_renaming_shuffling_and_repeating_edges_change_nothing(solved, rng):
    changed = steps.renamed(steps.padded(solved, people=2, tasks=3), lambda old: old[::-1] + "!")
    changed = replace(changed, instance=steps.untidied(changed.instance, rng))
    assert changed.optimum == solved.optimum
    assert_true(steps.shuffled(changed, rng))


@given(solved_instances(Compatibility("connected", "0.5")), st.integers(1, 5), RNGS)
def test_a_chain_does_what_its_edge_did(solved, length, rng):
    edges = [e for e in solved.instance.edges if e.weight >= 0.5 and e.source != e.target]
    assume(edges)
    assert_true(steps.chained(solved, rng.choice(edges), length))


@given(solved_instances(people=4), st.integers(2, 3))
def test_multiplying_multiplies_an_optimum_that_prices_prove(solved, times):
    priced = solve(solved.instance, "approx-tg")
    rules, prices = Rules(solved.instance), priced.prices
    worth = sum(Fraction(y) * rules.people[id].load for id, y in prices.people.items())
    worth += sum(Fraction(z) * rules.tasks[id].capacity for id, z in prices.tasks.items())
    assume(worth == solved.optimum)
    for step in (steps.with_loads_times, steps.with_people_times):
        multiplied = step(replace(solved, prices=prices), times)
        assert multiplied.optimum == times * solved.optimum
        assert_true(multiplied)


@each_family
def test_the_optimum_and_delta_of_each_shape(family):
    for kind in family.kinds:
        for size in {max(family.smallest, size) for size in (2, 3, 5, 8, 15, family.sizes[0])}:
            assert_true(plant(PlantedCase(family, size, kind, size)))


def longest(lists):
    return max(map(len, lists))


def largest_team(solved):
    return Rules(solved.instance).graph.subgraph(max((t.members for t in solved.teams), key=len))


MEASURES = {
    "people": lambda i, s: len(i.people),
    "team size": lambda i, s: len(largest_team(s)),
    "go-betweens": lambda i, s: sum(not p.skills and p.id in s.teams[0].members for p in i.people),
    "tasks": lambda i, s: len({team.task for team in s.teams}),
    "diameter": lambda i, s: nx.diameter(nx.Graph(largest_team(s)), usebounds=True),
    "length of paths": lambda i, s: nx.diameter(nx.Graph(largest_team(s)), usebounds=True),
    "skills per task": lambda i, s: longest(t.skills for t in i.tasks if t.id == s.teams[0].task),
    "holders of a skill": lambda i, s: longest(Rules(i).holders.values()),
    "teams per task": lambda i, s: longest(try_listing_teams(Rules(i)).values()),
    "edges per person": lambda i, s: max(degree for _, degree in Rules(i).graph.degree),
    "components": lambda i, s: nx.number_connected_components(Rules(i).graph),
    "skills": lambda i, s: len(frozenset().union(*(task.skills for task in i.tasks))),
    "skills per person": lambda i, s: longest(person.skills for person in i.people),
    "loads": lambda i, s: max(person.load for person in i.people),
    "capacities": lambda i, s: max(task.capacity or 0 for task in i.tasks),
    "length of names": lambda i, s: min(len(row.id) for row in (*i.people, *i.tasks)),
    "digits of weights": lambda i, s: longest(e.weight.as_tuple().digits for e in i.edges),
    "repeats of an edge": lambda i, s: max(Counter(frozenset(e[:2]) for e in i.edges).values()),
    "self-loops": lambda i, s: sum(e.source == e.target == "a" for e in i.edges),
    "limit on the diameter": lambda i, s: i.compatibility.max_diameter,
    "limit on the size": lambda i, s: i.compatibility.max_size,
    "pairs apart": lambda i, s: len(i.compatibility.apart),
    "length of a ring": lambda i, s: nx.girth(nx.Graph(largest_team(s))),
    "people who share a capacity": lambda i, s: len(i.people),
    "people under each feature": lambda i, s: len(i.people),
    "people in a hard instance": lambda i, s: len(i.people),
}


def test_the_top_of_each_size_sweep_is_feasible_and_as_large_as_it_says():
    assert set(MEASURES) == set(DIMENSIONS)
    for *_, top in size_sweeps(0, EVERY_RULE, USUAL_PEOPLE):
        solved = plant(top)
        assert check(solved.instance, Solution(solved.teams)).ok
        assert MEASURES[top.family.dimension](solved.instance, solved) >= top.size, top.name
        assert len(solved.instance.people) <= USUAL_PEOPLE


@pytest.mark.slow
@given(VARIANTS, st.integers(1, 40), st.integers(-3, 3))
def test_size_sweeps_keep_to_their_variants_and_size(variants, most, seed):
    for sweep in size_sweeps(seed, variants, most):
        for instance in (plant(case).instance for case in (sweep[0], sweep[-1])):
            assert variants.restrict(instance) == instance
            assert len(instance.people) <= most
            if not variants.decimals:
                assert has_plain_numbers(instance)
                assert Rules(instance).profit_bound(instance.tasks) < 2**53


def test_an_instance_is_recognised_only_if_it_is_unchanged():
    case = PlantedCase(PLANTED_FAMILIES[0], 12, "connected", -4)
    instance = plant(case).instance
    assert recognise(instance) == case
    assert recognise(replace(instance, tasks=instance.tasks[1:])) is None
    assert recognise(replace(instance, name="planted-row-999999999-none-seed0")) is None
