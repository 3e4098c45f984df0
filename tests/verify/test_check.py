from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

import pytest
from hypothesis import assume, given

from teamgroup_generators import instances
from teamgroup_ref import Compatibility, Instance, Person, Prices, Solution, Task, Team, solve
from teamgroup_verify import check
from teamgroup_verify.judge.checking.certificate import Subproblem, audit, audit_case
from teamgroup_verify.judge.effort import Effort
from teamgroup_verify.judge.rules import Rules
from tests.support import EVERY_RULE

PEOPLE = [
    Person("a", ["x"], 2),
    Person("b", load=2),
    Person("c", ["y"], 2),
    Person("idle", ["x", "y"], 0),
]
TASKS = [Task("both", ["x", "y"], "0.1", capacity=1), Task("solo", ["x"], "0.2")]
EDGES = [("a", "b", "0.5"), ("c", "b", 1), ("a", "c", "0.49"), ("a", "a", 1)]
PATH = Instance(PEOPLE, TASKS, EDGES, Compatibility("connected", "0.5"))
TRIO = Team("both", ["a", "b", "c"])


def violations(*teams, instance=PATH, **stated):
    return [(v.kind, v.message) for v in check(instance, Solution(teams, **stated)).violations]


def kinds(*teams, **options):
    return [kind for kind, _ in violations(*teams, **options)]


def test_a_feasible_grouping_passes_with_its_profit():
    result = check(PATH, Solution([TRIO, Team("solo", ["a"])]))
    assert (result.ok, result.feasible, result.profit) == (True, True, Decimal("0.3"))
    assert (result.certificate, result.optimal, result.note) == ("not stated", "not stated", "")


@pytest.mark.parametrize(
    ("teams", "kind", "message"),
    [
        ([Team("both", ["b", "a"])], "coverage", "teams[0] (task 'both') lacks the skill(s) 'y'"),
        ([Team("solo", [])], "coverage", "teams[0] (task 'solo') lacks the skill(s) 'x'"),
        (
            [Team("both", ["c", "a"])],
            "compatibility",
            "teams[0] (task 'both') is not connected by edges among its members: 'a', 'c'",
        ),
        ([Team("solo", ["a"], 3)], "load", "person 'a' is in 3 team(s) but has a load of 2"),
        ([TRIO, Team("solo", ["a"], 2)], "load", "person 'a' is in 3 team(s) but has a load of 2"),
        ([Team("solo", ["idle"])], "load", "person 'idle' is in 1 team(s) but has a load of 0"),
        ([TRIO, TRIO], "capacity", "task 'both' is done 2 time(s) but has a capacity of 1"),
        (
            [replace(TRIO, count=2)],
            "capacity",
            "task 'both' is done 2 time(s) but has a capacity of 1",
        ),
        (
            [TRIO, Team("solo", ["a", "z"])],
            "unknown-id",
            "teams[1] (task 'solo') names unknown people: 'z'",
        ),
        ([Team("other", ["a"])], "unknown-id", "teams[0] (task 'other') names an unknown task"),
        (
            [Team("solo", ["a", "a"], 2)],
            "duplicate-member",
            "teams[0] (task 'solo') lists a member twice: 'a'",
        ),
    ],
)
def test_each_violation_is_named(teams, kind, message):
    assert violations(*teams) == [(kind, message)]
    assert not check(PATH, Solution(teams)).feasible


def test_every_violation_is_listed():
    assert kinds(Team("both", ["a", "idle"], 3), Team("solo", ["b"]), profit=9) == [
        *("compatibility", "coverage", "load", "load", "capacity", "profit")
    ]


def test_a_diameter_counts_hops_inside_the_team():
    def under(hops):
        return replace(PATH, compatibility=Compatibility("diameter", "0.5", hops))

    assert kinds(TRIO, instance=under(2)) == []
    assert "has diameter 2, above the limit of 1" in violations(TRIO, instance=under(1))[0][1]
    assert kinds(Team("both", ["a", "c"]), instance=under(2)) == ["compatibility"]


@pytest.mark.parametrize(
    ("rule", "complaint"),
    [
        ({"max_size": 3}, None),
        ({"max_size": 2}, "has 3 members, above the max_size of 2"),
        ({"apart": [("a", "idle")]}, None),
        ({"apart": [("c", "a")]}, "holds 'a' and 'c', who must be kept apart"),
    ],
)
def test_a_go_between_counts_and_a_pair_needs_no_tie(rule, complaint):
    instance = replace(PATH, compatibility=replace(PATH.compatibility, **rule))
    message = f"teams[0] (task 'both') {complaint}: 'a', 'b', 'c'"
    assert violations(TRIO, instance=instance) == [("compatibility", message)] * bool(complaint)


def test_no_network_needs_no_ties_and_a_predicate_is_asked_only_about_teams():
    pair = Team("both", ["a", "c"])
    assert kinds(pair, instance=replace(PATH, compatibility=Compatibility())) == []
    picky = replace(PATH, compatibility=Compatibility(predicate=lambda team: "b" in team))
    assert kinds(TRIO, Team("solo", ["a"]), instance=picky) == []
    assert "is refused by the predicate" in violations(pair, instance=picky)[0][1]


@pytest.mark.parametrize(
    ("profit", "fine"),
    [
        ("0.3", True),
        (0.1 + 0.2, True),
        ("0.3000000000000003", False),
        ("0.30000000000000000001", False),
        ("0.29", False),
    ],
)
def test_a_stated_profit_may_be_off_only_by_the_rounding_of_doubles(profit, fine):
    found = violations(TRIO, Team("solo", ["a"]), profit=profit)
    assert found == [("profit", f"the stated profit is {profit} but the teams earn 0.3")] * (
        not fine
    )


@pytest.mark.parametrize(
    ("pay", "stated", "fine"),
    [
        (2**52, 2**52 + 1, False),
        (2**53 + 1, 2**53, True),
        (10**17 + 1, 1e17, True),
        (10**17 + 99, 1e17, False),
    ],
)
def test_whole_numbers_are_exact_as_far_as_doubles_are(pay, stated, fine):
    instance = Instance([Person("a", ["x"])], [Task("t", ["x"], pay)])
    assert kinds(Team("t", ["a"]), instance=instance, profit=stated) == ["profit"] * (not fine)


def test_false_statements_about_the_optimum_are_disproved():
    best = Team("solo", ["a"], 2)
    assert violations(TRIO, status="optimal", upper_bound="0.39") == [
        ("upper-bound", "the stated upper bound is 0.39 but a feasible grouping earns 0.4"),
        ("optimal", "a profit of 0.1 is called optimal but a feasible grouping earns 0.4"),
    ]
    result = check(PATH, Solution([best], status="optimal", upper_bound="0.4"))
    assert (result.certificate, result.optimal, result.method) == ("valid", "valid", "listing")
    hurried = check(PATH, Solution([best], status="optimal", upper_bound="0.4"), time_limit=0)
    assert (hurried.ok, hurried.optimal, hurried.method) == (True, "not checked", None)


def standing(people, tasks=None, bound="0.4"):
    solution = Solution(
        [Team("solo", ["a"], 2)], status="optimal", upper_bound=bound, prices=Prices(people, tasks)
    )
    return check(PATH, solution)


def test_prices_that_cover_every_team_prove_the_bound():
    assert (standing({"a": "0.2"}).certificate, standing({"a": "0.2"}).optimal) == (
        "valid",
        "valid",
    )
    assert standing({"a": "0.24"}).certificate == "valid"  # 0.48 rounds down to a multiple of 0.1
    weak = standing({"a": "0.2"}, {"both": "0.1"})
    assert (standing({"a": "0.2"}).method, weak.method) == ("prices", "listing")


@pytest.mark.parametrize(
    ("people", "tasks", "cause"),
    [
        ({"a": "0.19999999999999999999"}, {}, "the team 'a' is qualified for 'solo'"),
        ({"a": "0.2", "b": "-0.01"}, {}, "the person 'b' has a negative price"),
        ({"a": "0.2", "z": 0}, {}, "unknown person 'z'"),
        ({"a": "0.2"}, {"z": 0}, "unknown task 'z'"),
        ({"a": "0.1"}, {"solo": "0.1"}, "'solo' is unlimited"),
    ],
)
def test_tampered_prices_are_caught(people, tasks, cause):
    result = standing(people, tasks)
    assert (result.feasible, result.certificate) == (True, "invalid")
    assert [v.kind for v in result.violations] == ["certificate"]
    assert cause in result.violations[0].message


def test_a_certificate_that_is_out_of_reach_is_never_called_valid():
    solution = solve(PATH, "approx-tg")
    result = check(PATH, solution, time_limit=0)
    assert (check(PATH, solution).certificate, result.certificate) == ("valid", "not checked")
    assert "out of reach" in result.note


@given(instances(variants=EVERY_RULE, max_people=6))
def test_lowering_every_price_of_a_tight_certificate_is_caught(instance):
    solution = solve(instance, "approx-tg")
    assume(solution.profit and solution.status == "optimal")
    halved = Prices(
        *(
            {id: y / 4 for id, y in table.items()}
            for table in (solution.prices.people, solution.prices.tasks)
        )
    )
    assert check(instance, replace(solution, prices=halved)).certificate == "invalid"


def test_the_profit_bound_counts_each_task_as_often_as_its_rarest_skill_allows():
    rules = Rules(replace(PATH, people=[*PEOPLE, Person("d", ["x"], 5)]))
    assert [rules.most_times(task) for task in TASKS] == [1, 7]
    assert (rules.profit_bound(TASKS) * 10, rules.profit_bound([]), rules.unit * 10) == (15, 0, 1)
    assert rules.available == {"a", "b", "c", "d"}


def test_a_task_price_covers_its_task_and_costs_its_capacity():
    def result(capacity, price, bound):
        instance = replace(PATH, tasks=[replace(TASKS[0], capacity=capacity)])
        prices = Prices({"a": 0, "b": "0.03"}, {"both": price})
        return check(instance, Solution(upper_bound=bound, prices=prices))

    assert result(1, "0.07", "0.1").certificate == "valid"
    assert result(0, "0.1", 0).certificate == "valid"
    assert "costs 0.03, less than the 0.04" in result(1, "0.06", "0.1").violations[0].message
    assert standing({"a": "0.2"}, {"solo": 0}).certificate == "valid"


def test_every_task_that_is_out_of_reach_counts_in_full():
    found = audit(Rules(PATH), Prices(), Effort(steps=0))
    assert (found.unchecked, found.bound * 10) == (2, 5)


def test_exact_statements_need_no_double():
    pay = "0.1000000000000000000001"
    instance = Instance([Person("a", ["x"])], [Task("t", ["x"], pay)])
    assert kinds(Team("t", ["a"]), instance=instance, profit=pay, upper_bound=pay) == []


def test_the_unit_of_profit_and_what_is_qualified():
    assert Rules(Instance([], [Task("t", ["x"], 6), Task("u", ["x"], 9)])).unit == 3
    teams = (["a"], ["a", "c"], ["a", "b", "c"])
    assert [Rules(PATH).qualified(TASKS[0], team) for team in teams] == [False, False, True]


def test_a_long_list_of_ids_is_cut_short():
    (message,) = (m for _, m in violations(Team("solo", ["a", *(f"z{n:02}" for n in range(21))])))
    assert message.endswith("'z18', 'z19', and 1 more")
    (message,) = (m for _, m in violations(Team("solo", ["a", *(f"z{n:02}" for n in range(20))])))
    assert message.endswith("'z18', 'z19'")


def bound_in(case, people=None, tasks=None):
    found = audit_case(Rules(PATH), Prices(people, tasks), case, Effort())
    return found.bound and found.bound * 10


def test_a_case_needs_prices_only_for_the_teams_that_it_allows():
    assert bound_in(Subproblem({"both": (0, 0), "solo": (0, 0)})) == 0
    assert bound_in(Subproblem(kept_out=frozenset({("a", "solo")})), {"b": "0.1"}) == 2
    assert bound_in(Subproblem(kept_out=frozenset({("a", "both")})), {"b": "0.1"}) is None
    assert bound_in(Subproblem(reserved=frozenset({("a", "both")})), {"b": "0.1"}) == 2
    assert bound_in(Subproblem(reserved=frozenset({("a", "solo")})), {"b": "0.1"}) is None


def test_a_negative_task_price_counts_only_as_often_as_the_task_must_be_done():
    prices = {"a": "0.2"}, {"both": "-0.1"}
    assert [bound_in(case, *prices) for case in (Subproblem(), Subproblem({"both": (1, 1)}))] == [
        4,
        3,
    ]
    assert "'both' has a negative price" in standing(*prices).violations[0].message


def test_a_bound_rounds_down_to_a_profit_that_can_occur():
    assert Rules(PATH).round_down(Fraction(49, 100)) == Fraction(2, 5)
    assert check(Instance(PEOPLE, []), Solution(upper_bound=0, prices=Prices())).method == "prices"
