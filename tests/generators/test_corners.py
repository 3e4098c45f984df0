"""Features decide the optimum, in pairs and at size; and the mined instances carry their proofs."""

from itertools import combinations
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from teamgroup_generators import Variants
from teamgroup_generators.corners import corners
from teamgroup_generators.features import FEATURES
from teamgroup_generators.planted import mined
from teamgroup_generators.planted.families import PLANTED_FAMILIES, USUAL_PEOPLE, plant, size_sweeps
from teamgroup_verify import check, solve_exact
from teamgroup_verify.campaign.generated import Generated
from teamgroup_verify.campaign.size_sweeps import SizeSweeps
from tests.generators.test_generators import VARIANTS
from tests.support import EVERY_RULE, effort, optimum

EXCLUSIVE = [{"connected", "diameter"}, {"threshold", "negative-threshold"}]
STORED = sorted(path.stem for path in Path(mined.__file__).parent.glob("*.json"))


def decides(name, instance):
    """The best grouping for one who ignores the feature breaks a rule, or earns less."""
    blind = solve_exact(FEATURES[name].ignored(instance)).teams
    profits = {task.id: task.profit for task in instance.tasks}
    return sum(profits[team.task] * team.count for team in blind) != optimum(instance)


@pytest.mark.parametrize(
    ("seed", "instances", "variants"), [(0, 1000, EVERY_RULE), (1, 650, Variants())]
)
def test_every_pair_of_features_decides_in_a_default_run(seed, instances, variants):
    places = SizeSweeps(size_sweeps(seed, variants, USUAL_PEOPLE), instances).first_place
    source = Generated(seed, 8, variants, places)
    run = {one.name.rsplit("-", 2)[0]: one for one in map(source, range(places))}
    names = [name for name in FEATURES if variants.max_size or name not in ("max-size", "apart")]
    for pair in combinations(names, 2):
        if set(pair) not in EXCLUSIVE:
            assert all(decides(name, run["-and-".join(pair)]) for name in pair), pair
    assert not run["no-tasks"].tasks


def test_every_feature_decides_in_a_large_instance_of_a_default_run():
    cases = (case for sweep in size_sweeps(2, EVERY_RULE, USUAL_PEOPLE) for case in sweep)
    large = [r for r in cases if r.family.dimension == "people under each feature"]
    instances = [plant(case).instance for case in large if case.size <= 70]
    for name, feature in FEATURES.items():
        fitting = (one for one in instances if one.compatibility.kind in feature.kinds)
        assert any(decides(name, instance) for instance in fitting), name


@pytest.mark.slow
@effort(0.17)
@given(VARIANTS, st.integers(-3, 3))
def test_corners_keep_to_their_variants(variants, seed):
    for make in corners(seed, variants)[:25]:
        instance = make()
        assert variants.restrict(instance) == instance == make()


@pytest.mark.parametrize("name", STORED)
def test_each_mined_instance_is_in_use_and_check_confirms_its_proof(name):
    assert name in {family.name for family in PLANTED_FAMILIES}
    for instance, solution, _ in mined.stored(name):
        result = check(instance, solution)
        assert (result.ok, result.optimal) == (True, "valid")


def test_the_seed_renames_a_mined_instance():
    first, second = (
        plant(next(sweep[0] for sweep in found if sweep[0].family.name == "deep-tree"))
        for found in (size_sweeps(seed, EVERY_RULE, USUAL_PEOPLE) for seed in (0, 1))
    )
    assert first.optimum == second.optimum
    assert not set(first.instance.tasks) & set(second.instance.tasks)
