import math
from collections import Counter

import pytest
from hypothesis import Phase, find, given, settings
from hypothesis import strategies as st

from teamgroup_generators import Variants, families, generate, instances, sample
from teamgroup_generators.hard import hard_sample
from teamgroup_ref import solve
from tests.support import optimum

PHASES = (Phase.generate, Phase.shrink)
EDGES = {
    "zero load": lambda i: any(p.load == 0 for p in i.people),
    "huge load": lambda i: any(p.load >= 10**6 for p in i.people),
    "zero capacity": lambda i: any(t.capacity == 0 for t in i.tasks),
    "tie": lambda i: len({t.profit for t in i.tasks}) < len(i.tasks),
    "tiny profit": lambda i: any(0 < t.profit < 1e-8 for t in i.tasks),
    "huge profit": lambda i: any(t.profit > 1e14 for t in i.tasks),
    "weight at the threshold": lambda i: any(
        0 < e.weight == i.compatibility.threshold for e in i.edges
    ),
    "isolated person": lambda i: (
        i.edges and len({id for e in i.edges for id in e[:2]}) < len(i.people)
    ),
    "uncoverable task": lambda i: any(
        t.skills.difference(*(p.skills for p in i.people)) for t in i.tasks
    ),
    "diameter": lambda i: i.compatibility.kind == "diameter",
}


@pytest.mark.parametrize("family", families())
def test_one_seed_gives_one_instance(family):
    instance = generate(family, people=30, seed=4)
    assert instance == generate(family, people=30, seed=4)
    assert 0 < len(instance.people) <= 30
    assert solve(instance, "greedy").profit > 0


@pytest.mark.parametrize("seed", range(8))
def test_the_planted_optimum_is_the_optimum(seed):
    instance = generate("planted", people=13, seed=seed)
    assert optimum(instance) == instance.meta["optimum"]


@pytest.mark.parametrize("delta", [2, 4, 6])
def test_tight_delta_approaches_one_over_delta(delta):
    instance = generate("tight-delta", people=delta**2)
    assert float(solve(instance, "approx-tg").profit / optimum(instance)) == pytest.approx(
        1.001 / delta
    )


def test_tight_candidate_2_approaches_its_bound():
    instance = generate("tight-candidate-2", people=440)
    ratio = float(solve(instance, "candidate-2").profit / optimum(instance))
    assert 1 < ratio * 2 * math.sqrt(440) < 1.06


def test_a_campaign_reaches_every_edge():
    seen = Counter(name for n in range(300) for name, met in EDGES.items() if met(sample(n)))
    assert all(seen[name] >= 3 for name in EDGES), seen


@pytest.mark.parametrize("edge", EDGES)
@pytest.mark.slow
def test_the_strategy_reaches_every_edge_and_shrinks(edge):
    found = find(instances(), EDGES[edge], settings=settings(max_examples=20_000, phases=PHASES))
    assert len(found.people) <= 3
    assert len(found.tasks) <= 2


VARIANTS = st.builds(
    Variants,
    kinds=st.lists(st.sampled_from(Variants().kinds), min_size=1, unique=True).map(tuple),
    **dict.fromkeys(
        ["loads", "capacities", "thresholds", "decimals", "max_size", "apart"], st.booleans()
    ),
)


@given(VARIANTS, st.integers(0, 999), st.integers(1, 9), st.data())
def test_instances_keep_to_their_variants_and_size(variants, number, most, data):
    drawn = data.draw(instances(variants=variants, max_people=most))
    for instance in (drawn, sample(number, max_people=most, variants=variants)):
        assert variants.admits(instance)
        assert len(instance.people) <= most


@pytest.mark.parametrize(
    "wanted",
    [
        lambda i: any(edge.source == edge.target for edge in i.edges),
        lambda i: any((b, a) in {edge[:2] for edge in i.edges} for a, b, _ in i.edges if a != b),
        lambda i: any(person.load > 2**32 for person in i.people),
        lambda i: any(len(person.id) > 256 for person in i.people),
        lambda i: i.name.startswith("beyond-algorithm-1"),
    ],
)
@pytest.mark.slow
def test_the_strategy_draws_untidy_stretched_and_hard_instances(wanted):
    assert wanted(
        find(instances(), wanted, settings=settings(max_examples=20_000, phases=PHASES[:1]))
    )


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:Generating overly large repr")
def test_the_strategy_reaches_thousands_and_shrinks_to_a_small_size():
    large, options = instances(max_people=2500), settings(max_examples=2000, phases=PHASES)
    assert find(
        large, lambda i: len(i.people) > 2000, settings=settings(options, phases=PHASES[:1])
    )
    assert len(find(large, lambda i: len(i.people) > 100, settings=options).people) < 300


@given(instances(max_people=9, max_tasks=2, max_skills=3))
def test_the_strategy_obeys_limits_on_tasks_and_skills(instance):
    assert len(instance.tasks) <= 2
    assert len(set().union(*(row.skills for row in (*instance.people, *instance.tasks)))) <= 3


def test_hard_instances_are_hard():
    made = [hard_sample(n, seed=0, max_people=16, variants=Variants()) for n in range(90)]
    assert sum(solve(i, "greedy").profit < optimum(i) for i in made) >= 50
    assert sum(solve(i, "approx-tg").upper_bound > optimum(i) for i in made) >= 25
