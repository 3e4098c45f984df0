"""The paper's claims, and ours. One definition drives campaigns, properties and the falsifier."""

from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction
from math import log
from types import MappingProxyType

from teamgroup_generators.variants import Variants
from teamgroup_ref.decimals import Number
from teamgroup_ref.errors import InputError, one_of
from teamgroup_ref.model import Instance
from teamgroup_ref.paper.algorithms.random_colouring import FEWEST_SKILLS, colour_count
from teamgroup_verify.claims import measures
from teamgroup_verify.claims.bounds import Bound, harmonic
from teamgroup_verify.claims.claim import Claim, Facts, MeasuredClaim, Share, skill_count
from teamgroup_verify.harness.solver import share
from teamgroup_verify.loading import load_object

GUARANTEE = "guarantee"
"""The id of the claim that a solver's guarantee makes."""
FEASIBLE, ANY_PROFIT = "the solver is feasible", Share(Fraction(0))
"""The statement and the bound of a solver that promises nothing about its profit."""
_UNLIMITED = Variants(capacities=False)
_BASIC = Variants(capacities=False, loads=False)
_NO_NETWORK = replace(_BASIC, kinds=("none",), max_size=False, apart=False)
_CONNECTED = replace(_NO_NETWORK, kinds=("connected",))
_MOST_SETS = 12


def _either_candidate(mu: Fraction, delta: int, people: int, plus: int = 0) -> list[Bound]:
    """The bounds of Algorithms 1 and 2. With capacities, ``plus`` is 1."""
    return [Bound(mu / (delta + plus)), Bound(mu / 2, root=people, plus=plus)]


def _suits_colouring(instance: Instance) -> bool:
    tasks, is_free = instance.tasks, instance.compatibility.predicate is None
    return is_free and len(tasks) == 1 and len(tasks[0].skills) >= FEWEST_SKILLS


def _colouring_bound(facts: Facts) -> float:
    """The expected teams over F, the fewest holders of a skill, which bounds OPT's teams."""
    people, (task,) = facts.instance.people, facts.instance.tasks
    fewest = min(sum(skill in person.skills for person in people) for skill in task.skills)
    return colour_count(facts.k, fewest) * (1 - 1 / log(facts.k)) / max(1, fewest)


_LEDGER = (
    MeasuredClaim(
        id="theorem-1",
        statement="the reduction from disjoint set covers keeps the optimum",
        algorithm="cp-sat",
        premises=_NO_NETWORK,
        requires=lambda i: len(i.tasks) == 1 and len(i.people) <= _MOST_SETS,
        measure=measures.reduction_agreement,
        bound=lambda facts: 1,
    ),
    MeasuredClaim(
        id="theorem-2",
        statement="LP over the pool ≥ μ × the full LP",
        measure=measures.pool_over_full_lp,
        bound=lambda facts: facts.mu,
    ),
    MeasuredClaim(
        id="lemma-3",
        statement="Algorithm 4 ≥ (LP over its input)/τ; τ + 1 with capacities",
        algorithm="candidate-1",
        measure=measures.rounded_over_pool_lp,
        bound=lambda facts: Fraction(1, facts.tau + facts.capped),
    ),
    Claim(
        id="lemma-1",
        statement="Algorithm 1 ≥ μ/Δ",
        algorithm="candidate-1",
        premises=_UNLIMITED,
        bound=lambda facts: facts.mu / facts.delta,
    ),
    Claim(
        id="lemma-2",
        statement="Algorithm 2 ≥ μ/(2√m)",
        algorithm="candidate-2",
        premises=_BASIC,
        bound=lambda facts: Bound(facts.mu / 2, root=facts.m),
    ),
    Claim(
        id="theorem-3",
        statement="Approx-TG ≥ max{μ/Δ, μ/(2√m)}",
        premises=_BASIC,
        bound=lambda facts: _either_candidate(facts.mu, facts.delta, facts.m),
    ),
    Claim(
        id="corollary-4",
        statement="no network: Approx-TG ≥ max{1/(n ln n), 1/(2√m ln n)}",
        premises=_NO_NETWORK,
        requires=lambda instance: skill_count(instance) >= 2,
        oracle="greedy-cover",
        bound=lambda facts: [
            Bound(Fraction(1, facts.n), log_of=facts.n),
            Bound(Fraction(1, 2), root=facts.m, log_of=facts.n),
        ],
        expected="refuted",
        note="Greedy cover guarantees H(n), which exceeds ln n; at n = 1 the bound is undefined.",
    ),
    MeasuredClaim(
        id="corollary-4-corrected",
        statement="the same with H(n) for ln n; and Δ ≤ n",
        premises=_NO_NETWORK,
        oracle="greedy-cover",
        measure=measures.ratio_if_teams_fit_skills,
        bound=lambda facts: _either_candidate(1 / harmonic(facts.n), facts.n, facts.m),
    ),
    Claim(
        id="corollary-5",
        statement="connected teams: Theorem 3 with μ = 1/O(√|E| ln |E|)",
        premises=_CONNECTED,
        bound=lambda facts: 0,
        expected="untestable",
        note="No constant is given, so no instance can contradict it.",
    ),
    Claim(
        id="corollary-5-concrete",
        statement="connected teams, shortest paths: Theorem 3 with μ = 1/k",
        premises=_CONNECTED,
        oracle="shortest-path",
        bound=lambda facts: _either_candidate(Fraction(1, facts.k), facts.delta, facts.m),
    ),
    Claim(
        id="theorem-6",
        statement="Theorem 3 under loads, m the number of people",
        premises=_UNLIMITED,
        bound=lambda facts: _either_candidate(facts.mu, facts.delta, facts.m),
        expected="refuted",
        note="The paper defines m as the number of people; a reader who takes m to count the "
        "copies already has the corrected statement.",
    ),
    Claim(
        id="theorem-6-corrected",
        statement="the same with M, the sum of the loads, for m",
        premises=_UNLIMITED,
        bound=lambda facts: _either_candidate(facts.mu, facts.delta, facts.total_load),
    ),
    Claim(
        id="theorem-7",
        statement="Approx-TG+ ≥ max{μ/(Δ+1), μ/(2(√M+1))}",
        bound=lambda facts: _either_candidate(facts.mu, facts.delta, facts.total_load, plus=1),
    ),
    Claim(
        id="minimal-greedy",
        statement="Algorithm 4 over all minimal teams ≥ 1/Δ; 1/(Δ+1) with capacities",
        algorithm="minimal-greedy",
        bound=lambda facts: Fraction(1, facts.delta + facts.capped),
    ),
    Claim(
        id="random-colouring",
        statement="one task: random colouring ≥ ℓ(1 − 1/ln n)/F in expectation, with ℓ colours",
        algorithm="random-colouring",
        premises=_NO_NETWORK,
        requires=_suits_colouring,
        bound=_colouring_bound,
        in_expectation=True,
    ),
)

CLAIMS: Mapping[str, Claim] = MappingProxyType({claim.id: claim for claim in _LEDGER})
"""The built-in claims, by id."""


def promised(guarantee: Number, mu: Number, in_expectation: bool = False) -> Claim:
    """A solver's guarantee as a claim. Its ``algorithm`` is left for the caller to fill in."""
    if guarantee == "feasible":
        return Claim(id=GUARANTEE, statement=FEASIBLE, bound=ANY_PROFIT)
    if guarantee == "approx-tg":
        stated = share(mu)
        claim = Claim(
            id=GUARANTEE,
            statement=f"solver ≥ the corrected bound of Approx-TG, with μ = {mu}",
            bound=lambda f: _either_candidate(stated, f.delta, f.total_load, plus=f.capped),
        )
    else:
        least = Fraction(1) if guarantee == "exact" else share(guarantee)
        statement = "the solver is exact" if least == 1 else f"solver ≥ {guarantee} × OPT"
        claim = Claim(id=GUARANTEE, statement=statement, bound=Share(least))
    return as_expectation(claim) if in_expectation else claim


def oracle_statement(mu: Number | Fraction | None) -> str:
    """What an oracle promises, in words."""
    return "the oracle's answers are sound" + f", and within μ = {mu}" * bool(mu)


def as_expectation(claim: Claim) -> Claim:
    """The same claim, but about the mean over the algorithm's seeds."""
    if claim.in_expectation:
        return claim
    return replace(claim, statement=f"{claim.statement}, in expectation", in_expectation=True)


def find_claim(name: Claim | str) -> Claim:
    """Look up a built-in claim by its id, or load the user's own from ``module:name``."""
    if isinstance(name, Claim):
        return name
    if ":" not in name:
        return one_of(CLAIMS, name, "claim")
    if not isinstance(claim := load_object(name), Claim):
        raise InputError(f"{name} is not a teamgroup_verify.Claim")
    return claim
