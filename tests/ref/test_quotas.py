"""``max_size`` and ``apart``: in the model, the files, the algorithms and the command line."""

import json
from dataclasses import replace
from random import Random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from teamgroup_generators import generate, instances
from teamgroup_ref import (
    Compatibility,
    InputError,
    Instance,
    Person,
    Solution,
    Task,
    Team,
    cheapest_team,
    instance_from_json,
    instance_to_json,
    read_instance,
    solve,
    undone_tasks,
    write_instance,
)
from teamgroup_ref.budget import Budget
from teamgroup_ref.engine.heuristics.concave_penalty import penalise_fractions
from teamgroup_ref.engine.incumbent import Incumbent
from teamgroup_ref.engine.relaxation.column_generation import LagrangianLp
from teamgroup_ref.engine.relaxation.pricer import Pricer
from teamgroup_ref.paper.algorithms.results import to_solution
from teamgroup_ref.problem import Problem
from teamgroup_ref.rules import quotas as ours
from teamgroup_ref.solving import ALGORITHMS
from teamgroup_verify import check, export_program, solve_exact
from teamgroup_verify.claims.evidence import Evidence
from teamgroup_verify.judge import rules as theirs
from teamgroup_verify.subjects.engine import check_code_paths
from tests.ref.test_oracles import RULES, assert_compiled_equals_plain
from tests.support import EVERY_RULE, minimal_teams_by_brute_force, optimum, teamgroup

PEOPLE = [Person("a", ["x"]), Person("b", ["y"]), Person("c", ["z"]), Person("=d", ["y"], cost=5)]
TASKS = [Task("xyz", list("xyz"), 100), Task("xy", list("xy"), 10), Task("z", ["z"], 1)]
EDGES = [("a", "b"), ("b", "c"), ("a", "=d"), ("=d", "c")]
KINDS = {"none": None, "connected": None, "diameter": 2}


def office(kind="connected", **quotas):
    return Instance(PEOPLE, TASKS, EDGES, Compatibility(kind, 0, KINDS[kind], **quotas))


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(
    ("quotas", "best"),
    [
        ({"max_size": 3}, 100),
        ({"max_size": 2}, 11),
        ({"max_size": 1}, 1),
        ({"apart": [("b", "a")]}, 100),
        ({"apart": [("a", "c")]}, 11),
        ({"max_size": 2, "apart": [("a", "b"), ("a", "=d")]}, 1),
    ],
)
def test_every_algorithm_keeps_to_them(kind, quotas, best):
    instance = office(kind, **quotas)
    found = [solve(instance, name) for name in ALGORITHMS]
    found += [solve_exact(instance, model=model) for model in ("auto", "compact")]
    assert all(check(instance, solution).ok for solution in found)
    assert {solution.profit for solution in found if solution.status == "optimal"} == {best}
    assert [solution.status for solution in found[-3:]] == ["optimal"] * 3


def test_the_checker_names_the_size_and_each_pair():
    instance = office(max_size=2, apart=[("b", "a"), ("a", "b"), ("c", "b")])
    found = check(instance, Solution([Team("xyz", ["a", "b", "c"])])).violations
    assert [v.message.partition(") ")[2].partition(":")[0] for v in found] == [
        "has 3 members, above the max_size of 2",
        "holds 'a' and 'b', who must be kept apart",
        "holds 'b' and 'c', who must be kept apart",
    ]


def test_prices_that_hold_only_under_the_rules_fail_without_them():
    ruled = office(apart=[("a", "c")])
    solution = solve(ruled, "approx-tg")
    assert (check(ruled, solution).certificate, check(office(), solution).certificate) == (
        "valid",
        "invalid",
    )


def test_team_export_and_reasons(tmp_path):
    instance = office(apart=[("a", "b")])
    assert cheapest_team(instance, "xy").members == ("a", "=d")
    export_program(instance, tmp_path / "p.lp")
    assert '["a", "b"' not in (text := (tmp_path / "p.lp").read_text()) and '["=d", "a"]' in text
    small = office(max_size=2)
    assert cheapest_team(small, "xyz") is None
    (undone,) = undone_tasks(small, solve(small))
    assert (undone.task, undone.reason, "max_size" in undone.message) == ("xyz", "no-team", True)


@pytest.mark.parametrize("oracle", ["greedy-cover", "shortest-path"])
@pytest.mark.parametrize(("key", "value"), [("max_size", 2), ("apart", [("a", "b")])])
def test_an_approximate_oracle_says_that_it_has_no_mu(oracle, key, value):
    instance = office("none", **{key: value})
    with pytest.raises(InputError, match=f"'{key}', where it has no proven μ; use exact"):
        solve(instance, oracle=oracle)
    assert Evidence(instance).oracles == ["exact"]


@pytest.mark.parametrize("rule", RULES[:2] + RULES[3:])
@pytest.mark.parametrize(("size", "pairs"), [(2, 0), (4, 0), (14, 0), (None, 1), (4, 1)])
def test_the_kernels_equal_their_plain_versions(rule, size, pairs):
    for seed, family in enumerate(["labour-market", "sparse", "communities"]):
        made = generate(family, people=70, tasks=12, apart=100 * pairs, seed=seed)
        ruled = replace(rule, max_size=size, apart=made.compatibility.apart)
        rng = Random(seed)
        prices = [rng.choice([0, 1, 1]) * rng.randrange(1000) for _ in made.people]
        assert_compiled_equals_plain(replace(made, compatibility=ruled), prices, 2500)


@pytest.mark.slow
@pytest.mark.parametrize("rule", RULES[:2] + RULES[3:4])
def test_heuristic_pricing_and_the_concave_penalty_keep_to_them(rule):
    made = generate("labour-market", people=200, tasks=40, max_capacity=4, apart=800)
    market = replace(made, compatibility=replace(rule, max_size=3, apart=made.compatibility.apart))
    problem = Problem(market)
    lp = LagrangianLp(problem, Pricer(problem), 0)
    lp.converge(Budget(work=2), 0.003)
    assert all(problem.qualified(*team) for team in lp.pool)
    best = Incumbent(problem, Budget(), lambda *_: None)
    best.certify(lp.certificate)
    penalise_fractions(lp, best, Budget(work=0.5))
    result = check(market, to_solution(problem, best.picks, "", lp.certificate))
    assert (result.ok, result.certificate) == (True, "valid")
    assert best.profit >= 0.93 * lp.certificate.bound


@given(instances(variants=EVERY_RULE, max_people=6), st.sets(st.integers(0, 5)), st.integers(1, 2))
def test_a_third_rule_takes_one_definition_on_each_side(instance, juniors, most):
    juniors = frozenset(u for u in juniors if u < len(instance.people))
    ids = frozenset(instance.people[u].id for u in juniors)
    stated, judged = ours._stated_in, theirs._quotas

    def among(case):
        return frozenset(u for u, person in enumerate(case.people) if person.id in ids)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(
            ours, "_stated_in", lambda i: [*stated(i), ours.Quota("juniors", among(i), most)]
        )
        patch.setattr(theirs, "_quotas", lambda i: [*judged(i), theirs.Quota(ids, most, "juniors")])
        evidence = Evidence(instance := replace(instance, name=""))
        for task in instance.tasks:
            assert set(evidence.teams[task.id]) == minimal_teams_by_brute_force(
                evidence.rules, task
            )
        solution = solve(instance)
        assert all(len(ids.intersection(team.members)) <= most for team in solution.teams)
        assert solution.profit == optimum(instance)
        assert list(check_code_paths(evidence)) == []


@pytest.mark.parametrize("name", ["i.json", "i.gml", "i.graphml", "i.xlsx", "tables"])
@pytest.mark.parametrize("kind", KINDS)
def test_each_format_keeps_them_and_forgets_them(name, kind, tmp_path):
    for instance in (office(kind, max_size=2, apart=[("=d", "a"), ("a", "c")]), office(kind)):
        write_instance(instance, tmp_path / name)
        assert read_instance(tmp_path / name).compatibility == instance.compatibility


@pytest.mark.parametrize(
    ("rule", "fault"),
    [
        (
            {"apart": [["a", "b"], ["a", "zed"]]},
            r"compatibility: apart\[1\]: nobody has the id 'zed'$",
        ),
        ({"apart": [["a", "a"]]}, r"apart\[0\]: names 'a' twice"),
        ({"apart": [["a", "b", "c"]]}, r"apart\[0\]: must be a list of two ids"),
        ({"apart": ["ab"]}, r"apart\[0\]: must be a list of two ids"),
        ({"apart": {"a": "b"}}, "apart: must be a list of pairs"),
        *(({"max_size": size}, "max_size must be a whole number") for size in (0, 2.5, "3", True)),
    ],
)
def test_a_bad_rule_is_refused_with_its_place(rule, fault):
    with pytest.raises(InputError, match=fault):
        instance_from_json(
            json.dumps(json.loads(instance_to_json(office())) | {"compatibility": rule})
        )
    with pytest.raises(InputError, match=next(iter(rule))):
        office(**rule)


@pytest.fixture
def pairs(tmp_path):
    def read(name, text, **options):
        write_instance(office(), tmp_path / "office.json")
        (tmp_path / name).write_text(text, "utf-8")
        part = "edges" if options.get("negative_apart") else "apart"
        instance = read_instance(tmp_path / "office.json", **{part: tmp_path / name}, **options)
        return {"".join(sorted(pair)) for pair in instance.compatibility.apart}

    return read


@pytest.mark.parametrize(
    ("name", "text", "options"),
    [
        ("p.csv", "source,target\na,b\nc,a\n", {}),
        ("p.csv", "Person;Avoid;Reason\na;b;history\nc;a;\n", {}),
        ("p.csv", "Person,Avoid\na,b\nb,\nc,a\n", {}),
        ("p.csv", "a,b\nc,a\n", {}),
        ("p.txt", "# never together\na b\nc a\n", {}),
        ("p.json", '[["a", "b"], ["c", "a"]]', {}),
        ("p.csv", "L,R\na,b\nc,a\n", {"columns": {"apart.source": "L", "apart.target": "R"}}),
        ("p.csv", "from,to\na,b\nc,a\n", {"columns": {"source": "Only in the edges"}}),
        ("p.txt", "a b\nc a\nc zed\n", {"drop_unknown": True}),
        ("e.txt", "a b 1\nb a -1\nc a -0.5\nb c 1\nc c -1\n", {"negative_apart": True}),
        ("e.csv", "from,to,sign\na,b,-\nc,a,distrust\nb,c,+\n", {"negative_apart": True}),
    ],
)
def test_pairs_from_a_file(pairs, name, text, options):
    assert pairs(name, text, **options) == {"ab", "ac"}


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        ("source,target\na,b\nc,zed\n", "p.csv: row 3: nobody has the id 'zed'; --drop-unknown"),
        ("source,target\na,b\nc,c\n", "p.csv: row 3: names 'c' twice"),
        ("source,target\na,b\n,c\n", "p.csv: row 3: nobody has the id ''"),
        ("source,target,weight\na,b,1\nc,a,-1\n", "--negative-apart"),
        ("L,R\nx,y\n", "does not name pairs"),
    ],
)
def test_a_bad_pair_is_refused_with_its_place(pairs, text, fault):
    with pytest.raises(InputError, match=fault):
        pairs("p.csv", text)


def test_pairs_are_added_to_those_of_the_instance(tmp_path):
    write_instance(office(apart=[("a", "c")]), tmp_path / "i.json")
    (tmp_path / "p.txt").write_text("b c\n")
    rule = read_instance(tmp_path / "i.json", apart=tmp_path / "p.txt").compatibility
    assert rule.apart == (("a", "c"), ("b", "c"))


def test_options_add_to_the_rule_and_keep_the_rest(tmp_path):
    write_instance(office(max_size=3), path := tmp_path / "i.json")
    (tmp_path / "p.txt").write_text("b c\n")

    def rule(*options):
        path.write_text(teamgroup("convert", path, *options).stdout)
        return read_instance(path).compatibility

    assert (
        rule("--apart", str(tmp_path / "p.txt"))
        == office(max_size=3, apart=[("b", "c")]).compatibility
    )
    assert (
        rule("--max-diameter", "2")
        == office("diameter", max_size=3, apart=[("b", "c")]).compatibility
    )
    assert (
        rule("--max-size", "2") == office("diameter", max_size=2, apart=[("b", "c")]).compatibility
    )


@pytest.mark.parametrize(
    ("quotas", "blamed"),
    [
        ({"max_size": 2, "apart": [("b", "=d")]}, "breaks the rule 'max_size'"),
        ({"max_size": 3, "apart": [("a", "b"), ("a", "=d")]}, "breaks the rule 'apart'"),
    ],
)
def test_a_task_left_undone_names_the_rule_in_its_way(quotas, blamed):
    instance = office(**quotas)
    assert next(undone_tasks(instance, solve(instance))).message.endswith(blamed)
    untied = replace(instance, edges=())
    assert next(undone_tasks(untied, solve(untied))).message.endswith("covers its skills")
