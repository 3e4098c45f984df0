"""The parameters that papers vary."""

from statistics import fmean

import pytest

from teamgroup_generators import families, generate, parameters
from teamgroup_ref import InputError, instance_from_json
from tests.support import teamgroup


def having(name):
    return pytest.mark.parametrize("family", [f for f in families() if name in parameters(f)])


@having("degree")
@pytest.mark.parametrize("degree", [4, 5, 8])
def test_the_mean_degree_is_as_asked(family, degree):
    if family == "watts-strogatz" and degree % 2:
        with pytest.raises(InputError, match="even"):
            generate(family, degree=degree)
        return
    edges = [len(generate(family, people=30, degree=degree, seed=seed).edges) for seed in range(20)]
    assert 2 * fmean(edges) / 30 == pytest.approx(degree, rel=0.05)


@having("skills-per-person")
def test_each_person_has_so_many_skills(family):
    assert {len(one.skills) for one in generate(family, skills_per_person=4).people} == {4}


@having("skills-per-task")
def test_each_task_needs_so_many_skills(family):
    assert {len(one.skills) for one in generate(family, skills_per_task=5).tasks} == {5}


@having("load")
def test_load_and_capacity_are_fixed_and_void_a_stated_optimum(family):
    instance = generate(family, people=16, load=3, capacity=2)
    assert {one.load for one in instance.people} == {3}
    assert ({one.capacity for one in instance.tasks}, instance.meta) == ({2}, None)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("sparse --param degre=3", "did you mean 'degree'"),
        ("karate-club --param degree=3", "choose from skills-per-person"),
        ("sparse --param people=3", "choose from degree"),
        ("sparse --param degree=1", "from 2 to 39"),
        ("erdos-renyi --param degree=40", "from 0 to 39"),
        ("sparse --param skills-per-task=14", "for 13 skills"),
        ("sparse --param load=1.5", "whole number"),
        ("sparse --param load=many", "must be a decimal number"),
        ("sparse --param load", "NAME=VALUE"),
        ("sparse --param load=2 --max-load 3", "not both"),
    ],
)
def test_an_unknown_or_impossible_parameter_is_refused(arguments, cause):
    done = teamgroup("generate", *arguments.split())
    assert (done.returncode, cause in done.stderr) == (2, True), done.stderr


def test_the_command_takes_them_and_lists_them():
    done = teamgroup("generate", "sparse", "--param", "skills-per-task=2", "--param", "degree=2.5")
    assert instance_from_json(done.stdout) == generate("sparse", skills_per_task=2, degree=2.5)
    assert "skills-per-person" in teamgroup("generate").stdout
