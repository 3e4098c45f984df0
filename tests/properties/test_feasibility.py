"""Every algorithm's grouping keeps every rule of the problem, stated here from its definition."""

from collections import Counter

import networkx as nx
from hypothesis import example, given
from hypothesis import strategies as st

from teamgroup_generators import instances
from teamgroup_ref import Compatibility, Instance, Person, Task, solve
from teamgroup_ref.solving import ALGORITHMS
from teamgroup_verify import check
from tests.support import EVERY_RULE, witness

ANY_INSTANCE, SEEDS = instances(variants=EVERY_RULE), st.integers(0, 9)
ONE_ORDER_FOR_TWO = Instance([Person("p", ["a"]), Person("q", ["a"])], [Task("t", ["a"], 1, 1)])
A_TIE_AT_THE_THRESHOLD = Instance(
    [Person("p", ["a"], 2), Person("q", ["b"]), Person("r", ["b"])],
    [Task("t", ["a", "b"], 1)],
    [("p", "q", "0.5"), ("p", "r", "0.4999")],
    Compatibility("connected", "0.5"),
)


def groupings(instance, seed):
    return [solve(instance, algorithm, seed=seed).teams for algorithm in ALGORITHMS]


@given(ANY_INSTANCE, SEEDS)
@example(witness("cube-covers"), 0)
def test_coverage(instance, seed):
    """A team's members hold all the skills of its task."""
    held = {person.id: person.skills for person in instance.people}
    needed = {task.id: task.skills for task in instance.tasks}
    for teams in groupings(instance, seed):
        for team in teams:
            assert needed[team.task] <= set().union(*(held[id] for id in team.members))


@given(ANY_INSTANCE, SEEDS)
@example(witness("diameter-not-monotone"), 0)
@example(A_TIE_AT_THE_THRESHOLD, 0)
def test_compatibility(instance, seed):
    """A team is connected and narrow by its own ties, small enough, and holds no pair apart."""
    rule, network = instance.compatibility, nx.empty_graph(p.id for p in instance.people)
    network.add_edges_from((a, b) for a, b, weight in instance.edges if weight >= rule.threshold)
    for teams in groupings(instance, seed):
        for members in (set(team.members) for team in teams):
            inside = network.subgraph(members)
            assert rule.kind == "none" or nx.is_connected(inside)
            assert rule.kind != "diameter" or nx.diameter(inside) <= rule.max_diameter
            assert rule.max_size is None or len(members) <= rule.max_size
            assert not any(members.issuperset(pair) for pair in rule.apart)


@given(ANY_INSTANCE, SEEDS)
@example(witness("theorem-6-headcount"), 0)
@example(witness("fano-integrality-gap"), 0)
def test_load(instance, seed):
    """Nobody is in more teams than their load, not even as a go-between."""
    for teams in groupings(instance, seed):
        for person in instance.people:
            assert sum(team.count for team in teams if person.id in team.members) <= person.load


@given(ANY_INSTANCE, SEEDS)
@example(ONE_ORDER_FOR_TWO, 0)
def test_capacity(instance, seed):
    """No task is done more often than its capacity."""
    for teams in groupings(instance, seed):
        done = sum((Counter({team.task: team.count}) for team in teams), Counter())
        assert all(t.capacity is None or done[t.id] <= t.capacity for t in instance.tasks)


@given(ANY_INSTANCE, SEEDS)
@example(witness("fano-integrality-gap"), 0)
def test_statements(instance, seed):
    """The checker agrees, and finds no false profit, bound or claim of optimality."""
    for algorithm in ALGORITHMS:
        assert check(instance, solve(instance, algorithm, seed=seed)).violations == ()
