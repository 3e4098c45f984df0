"""``instances()``, with Hypothesis's default settings, finds the bugs that people really write."""

from collections import Counter
from functools import cache

import pytest
from hypothesis import given, seed, settings

from benchmarks.studies.score_strategy import examples, is_caught
from teamgroup_generators import Variants, instances, sample, strategies
from teamgroup_generators.situations import SITUATIONS
from teamgroup_verify import assert_solution
from tests.faults.everyday import EVERYDAY, heuristic

SEEDS = range(10)
drawn = cache(examples)


@pytest.mark.parametrize("bug", EVERYDAY)
def test_a_bug_is_found_on_nine_seeds_of_ten(bug):
    assert sum(is_caught(EVERYDAY[bug], drawn(one)) for one in SEEDS) >= 9


def test_the_sound_heuristic_raises_no_alarm():
    assert not any(is_caught(heuristic, drawn(one)) for one in SEEDS)


@pytest.mark.parametrize(
    ("bug", "most"), [("lets go-betweens spend no load", 6), ("ignores the threshold", 4)]
)
def test_a_failure_shrinks_to_the_people_and_tasks_that_it_needs(bug, most):
    tried = []

    @seed(0)
    @settings(max_examples=100)
    @given(instances())
    def test(instance):
        tried.append(instance)
        assert_solution(instance, EVERYDAY[bug](instance))

    with pytest.raises(AssertionError, match="The answer was"):
        test()
    assert len(tried[-1].people) + len(tried[-1].tasks) <= most


def test_each_situation_is_reported_as_an_event(monkeypatch):
    events = Counter()
    monkeypatch.setattr(strategies, "event", lambda *words: events.update([words[-1]]))
    examples(0)
    assert events.pop("ids hold a space, a comma or a hyphen") >= 15
    assert events.keys() == SITUATIONS.keys()


def test_the_first_instances_of_a_campaign_are_the_most_revealing():
    """A campaign of 50 instances has 25 of these, and its other instances are planted."""

    def found(start):
        cases = [sample(number) for number in range(start, start + 25)]
        return sum(is_caught(solver, cases) for solver in EVERYDAY.values())

    assert found(0) > max(map(found, range(200, 300, 25)))


@pytest.mark.parametrize("switch", ["loads", "capacities", "thresholds", "decimals"])
def test_no_situation_breaks_a_switch(switch):
    variants = Variants(**{switch: False})
    assert all(map(variants.admits, examples(0, variants)))
