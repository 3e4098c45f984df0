"""Each bound holds, on our run and on any that the paper allows. ``target`` steers towards it."""

from fractions import Fraction

import pytest
from hypothesis import event, example, given, target
from hypothesis import strategies as st

from teamgroup_generators import Variants, generate, instances
from teamgroup_generators.variants import with_quota_defaults
from teamgroup_ref import solve
from teamgroup_verify import CLAIMS, assert_claim, judge_claim, legal_runs
from teamgroup_verify.claims.claim import applies, uses_lp
from teamgroup_verify.claims.evidence import LEGAL, Evidence
from teamgroup_verify.legal.tight import decoy_run
from tests.support import optimum, witness

BASIC = Variants(loads=False, capacities=False, max_size=True, apart=True)
TRUE_CLAIMS = [
    id for id, claim in CLAIMS.items() if claim.expected == "holds" and not claim.in_expectation
]


def assert_main_bound(earned, best, mu, delta, m):
    """ALG/OPT ≥ max{μ/Δ, μ/(2√m)}, with the root taken away by squaring."""
    if best:
        ratio = Fraction(earned) / Fraction(best)
        target(-float(ratio * delta / mu), label="closeness to μ/Δ")
        event(f"Δ = {delta}")
        assert ratio >= mu / delta
        assert (2 * ratio) ** 2 * m >= mu**2


@given(instances(variants=BASIC))
@example(witness("lemma-3-tight"))
@example(generate("tight-delta", people=16))
@example(generate("tight-candidate-2", people=15))
def test_theorem_3_on_our_run(instance):
    earned, delta = solve(instance, "approx-tg").profit, Evidence(instance).delta
    assert_main_bound(earned, optimum(instance), Fraction(1), delta, len(instance.people))


@given(legal_runs(instances(variants=BASIC)))
@example(witness("corollary-4-three-skills"))
@example(decoy_run(Fraction(1, 2), delta=1, crews=15))
@example(decoy_run("greedy-cover", delta=2, crews=6))
def test_theorem_3_on_any_legal_run(instance):
    evidence = Evidence(instance)
    earned, mu = evidence.run("approx-tg", LEGAL).profit, evidence.relaxation(LEGAL).mu
    assert_main_bound(earned, optimum(instance), mu, evidence.delta, len(instance.people))


@pytest.mark.parametrize("id", TRUE_CLAIMS)
def test_each_claim_of_the_ledger(id):
    claim, judged = CLAIMS[id], []
    cases = instances(
        variants=with_quota_defaults(claim.premises, quotas=True),
        max_tasks=1 if id == "theorem-1" else 4,
    )

    @given(legal_runs(cases, claim.oracle) if uses_lp(claim) else cases)
    def holds(instance):
        assert applies(claim, instance)
        found = judge_claim(claim, instance)
        judged.append(found is not None)  # it says nothing of an instance with no team
        if found is not None:
            target(-min(found.margin, 100.0), label="closeness to the bound")
            if found.verdict != "holds":
                assert_claim(claim, instance)

    holds()
    assert sum(judged) > len(judged) / 2


@given(st.integers(6, 14), st.integers(3, 6), st.integers(0, 1000))
def test_random_colouring_in_expectation(people, skills, seed):
    instance = generate("set-covers", people=people, skills=skills, seed=seed)
    assert judge_claim(CLAIMS["random-colouring"], instance).verdict == "holds"
