from decimal import Decimal
from fractions import Fraction

import networkx as nx
import pytest

from teamgroup_ref import Compatibility, InputError, Instance, Person, Task, from_networkx, solve


@pytest.mark.parametrize(
    ("build", "cause"),
    [
        (lambda: Person("p", "sql"), "list of strings"),
        (lambda: Person(7), "must be a string"),
        (lambda: Person("p", load=-1), "whole number"),
        (lambda: Person("p", load=1.5), "whole number"),
        (lambda: Person("p", load=True), "whole number"),
        (lambda: Task("t", [], 1), "at least one"),
        (lambda: Task("t", ["a"], -1), "negative"),
        (lambda: Task("t", ["a"], float("nan")), "finite"),
        (lambda: Task("t", ["a"], "1e999999999"), "digits"),
        (lambda: Task("t", ["a"], Fraction(1, 3)), "decimal"),
        (lambda: Compatibility("diameter"), "max_diameter"),
        (lambda: Compatibility("connected", max_diameter=2), "max_diameter"),
        (lambda: Instance([Person("p"), Person("p")], []), "duplicate id 'p'"),
        (lambda: Instance([Person("p")], [], [("p", "q")]), "nobody has the id 'q'"),
    ],
)
def test_bad_values_are_refused(build, cause):
    with pytest.raises(InputError, match=cause):
        build()


def test_a_float_means_the_decimal_that_it_prints_as():
    assert Task("t", ["a"], 0.1).profit == Decimal("0.1")


def test_edges_make_teams_connected_by_default():
    assert Instance([], []).compatibility.kind == "none"
    assert Instance([], [], []).compatibility.kind == "connected"


def test_a_graph_is_solved_and_go_betweens_are_members():
    graph = nx.path_graph(3)
    nx.set_node_attributes(graph, {0: ["sql"], 2: ["css"]}, "skills")
    solution = solve(from_networkx(graph, [Task("shop", ["sql", "css"], 120.5)]))
    assert (solution.profit, solution.teams[0].members) == (Decimal("120.5"), ("0", "1", "2"))


def test_profits_are_summed_with_no_rounding():
    tasks = [Task("big", ["a"], "1e40"), Task("small", ["b"], "1e-40")]
    solution = solve(Instance([Person("p", ["a"]), Person("q", ["b"])], tasks))
    assert Fraction(solution.profit) == 10**40 + Fraction(1, 10**40)
    assert solution.status == "optimal"
