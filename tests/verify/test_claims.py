from dataclasses import replace
from fractions import Fraction

import pytest

from teamgroup_generators import generate
from teamgroup_ref import Instance, Person, Solution, Task, solving
from teamgroup_ref.paper.lp.column_generation import column_generation
from teamgroup_verify import CLAIMS, Claim, Facts, judge_claim
from teamgroup_verify.claims import measures
from teamgroup_verify.claims.bounds import Interval
from teamgroup_verify.claims.claim import limits_of
from teamgroup_verify.claims.evidence import Conditions, Evidence
from teamgroup_verify.claims.judging import facts_of, judgements
from tests.support import optimum, witness

TIGHT = witness("lemma-3-tight")


@pytest.mark.parametrize(
    ("id", "name", "ratio", "bound"),
    [
        ("corollary-4", "corollary-4-two-skills", 0.505, 0.721),
        ("theorem-6", "theorem-6-headcount", 0.126, 0.144),
    ],
)
def test_the_false_claims_are_refuted_and_their_corrections_hold(id, name, ratio, bound):
    found = judge_claim(CLAIMS[id], witness(name))
    assert (found.verdict, round(found.ratio, 3), round(found.bound, 3)) == (
        "refuted",
        ratio,
        bound,
    )
    assert judge_claim(CLAIMS[f"{id}-corrected"], witness(name)).verdict == "holds"


def test_each_bound_is_the_one_stated():
    facts = Facts(mu=Fraction(1, 2), delta=50, tau=4, m=16, total_load=81, n=3, k=2, capped=True)
    skills = list("abcdefgh")
    everyone = Instance([Person(f"p{u}", skills) for u in range(10)], [Task("t", skills, 1)])
    colouring = limits_of(CLAIMS["random-colouring"], replace(facts, k=8, instance=everyone))
    assert float(*colouring) == pytest.approx(3 * (1 - 1 / 2.0794) / 10, rel=1e-4)
    expected = {
        "theorem-1": [1],
        "theorem-2": [1 / 2],
        "lemma-3": [1 / 5],
        "lemma-1": [1 / 100],
        "lemma-2": [1 / 16],
        "theorem-3": [1 / 100, 1 / 16],
        "corollary-4": [0.30341, 0.11378],
        "corollary-4-corrected": [2 / 11, 6 / 88],
        "corollary-5": [0],
        "corollary-5-concrete": [1 / 100, 1 / 16],
        "theorem-6": [1 / 100, 1 / 16],
        "theorem-6-corrected": [1 / 100, 1 / 36],
        "theorem-7": [1 / 102, 1 / 40],
        "minimal-greedy": [1 / 51],
    }
    found = {
        id: [float(limit) for limit in limits_of(claim, facts)]
        for id, claim in CLAIMS.items()
        if not claim.in_expectation
    }
    assert found == {id: pytest.approx(values, rel=1e-4) for id, values in expected.items()}


def test_the_facts_of_an_instance():
    facts = facts_of(Evidence(witness("theorem-6-headcount")), "shortest-path")
    assert facts == Facts(
        Fraction(1, 8), delta=8, tau=8, m=12, total_load=72, n=11, k=8, capped=False
    )
    assert facts_of(Evidence(Instance([], [])), "exact") == Facts(1, 1, 1, 1, 1, 1, 1, False)


def test_premises_keep_instances_out():
    loaded = witness("theorem-6-headcount")
    capped = replace(TIGHT, tasks=[replace(task, capacity=1) for task in TIGHT.tasks])
    one_skill = Instance([Person("p", ["a"])], [Task("t", ["a"], 1)])
    for id, instance in (
        ("theorem-3", loaded),
        ("lemma-1", capped),
        ("corollary-4", one_skill),
        ("corollary-5-concrete", TIGHT),
    ):
        assert judge_claim(CLAIMS[id], instance) is None


@pytest.mark.parametrize(
    ("low", "high", "verdict"),
    [(101, 303, "holds"), (303, 304, "undecided"), (304, 999, "refuted")],
)
def test_a_verdict_from_bounds_on_the_optimum(low, high, verdict):
    evidence = Evidence(TIGHT)
    evidence.optimum = Interval(Fraction(low), Fraction(high))
    claim = replace(CLAIMS["lemma-1"], oracle="exact")
    assert [found.verdict for found in judgements(claim, evidence)] == [verdict]


def test_an_lp_that_was_cut_short_refutes_nothing():
    evidence = Evidence(TIGHT, Conditions(time_limit=0))
    evidence.optimum = Interval(Fraction(300), Fraction(300))
    assert {found.verdict for found in judgements(CLAIMS["theorem-3"], evidence)} == {"undecided"}


def test_a_baseline_that_was_cut_short_refutes_nothing():
    evidence = Evidence(TIGHT, Conditions(time_limit=0))
    evidence.optimum, evidence.delta = Interval(Fraction(300), Fraction(300)), 3
    assert judgements(CLAIMS["minimal-greedy"], evidence)[0].verdict == "undecided"


def test_a_stand_in_for_delta_refutes_nothing():
    claim = Claim(id="strict", oracle="exact", bound=lambda facts: Fraction(2, facts.delta))
    evidence = Evidence(TIGHT)
    assert judgements(claim, evidence)[0].verdict == "refuted"
    evidence.teams = evidence.delta = None
    assert judgements(claim, evidence)[0].verdict == "undecided"


@pytest.mark.parametrize("solver_works", [True, False])
def test_with_no_list_of_teams_the_baseline_runs_only_if_prices_leave_a_gap(solver_works):
    evidence = Evidence(TIGHT)
    evidence.teams = None
    if not solver_works:
        evidence.runs[solving.DEFAULT, "exact"] = evidence.checked(Solution())
    assert evidence.optimum == (optimum(TIGHT), optimum(TIGHT))
    assert ("exact" in vars(evidence)) != solver_works


def test_a_broken_rounding_is_refuted(monkeypatch):
    monkeypatch.setitem(solving.ROUNDINGS, "candidate-1", lambda problem, pool: {})
    assert [judge_claim(CLAIMS[id], TIGHT).verdict for id in ("lemma-1", "lemma-3")] == [
        "refuted"
    ] * 2


def test_a_broken_lp_is_refuted(monkeypatch):
    def forgetful(problem, oracle, budget):
        problem.open_tasks = problem.open_tasks[:1]
        return column_generation(problem, oracle, budget)

    monkeypatch.setitem(solving.LP_METHODS, "column-generation", forgetful)
    assert judge_claim(CLAIMS["theorem-2"], TIGHT).verdict == "refuted"


def test_a_broken_reduction_is_refuted(monkeypatch):
    reduce = measures.from_set_covers
    monkeypatch.setattr(
        measures, "from_set_covers", lambda universe, subsets: reduce(universe, subsets[1:])
    )
    assert judge_claim(CLAIMS["theorem-1"], generate("hypercube", people=8)).verdict == "refuted"
