"""The paper's algorithms and oracles as a subject, held to claims about them."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from random import Random

from teamgroup_ref.errors import InputError
from teamgroup_ref.model import Instance
from teamgroup_ref.paper.oracles.registry import oracles_for
from teamgroup_ref.solving import ALGORITHMS, DEFAULT
from teamgroup_verify.claims.claim import Claim, uses_lp
from teamgroup_verify.claims.evidence import LEGAL, Evidence
from teamgroup_verify.claims.judging import Judgement, judged_with, judgements
from teamgroup_verify.harness.replies import describe, traceback_of
from teamgroup_verify.judge.checking.feasibility import shown
from teamgroup_verify.legal.drawing import drawn_oracle
from teamgroup_verify.legal.storing import stored_run, with_run, without_run
from teamgroup_verify.subjects.answers import findings_in
from teamgroup_verify.subjects.observation import (
    AlgorithmRow,
    ClaimRow,
    Finding,
    Observation,
    OracleRow,
    SlackRow,
    with_lp,
    with_optimum,
)
from teamgroup_verify.subjects.oracle_check import check_built_in
from teamgroup_verify.subjects.subject import Case, Setup, Subject

_RUNS_REDRAWN = 3  # legal runs, on each step of shrinking; more shrink further, and more slowly


class Reference(Subject):
    """Checks our oracles and every built-in algorithm's answer, and judges the claims."""

    is_users_code = False

    def __init__(self, claims: Sequence[Claim], setup: Setup) -> None:
        super().__init__(claims, setup)
        self.conditions = replace(self.conditions, time_limit=setup.time_limit)

    def observe(self, case: Case) -> Observation:
        claim = self.claim(case.only)
        if claim and case.oracle:
            return _of_one_claim(claim, judged_with(claim, case.evidence, case.oracle))
        try:
            return self._with_other_runs(claim, case) if claim else self._check_all(case)
        except InputError:
            raise
        except Exception as error:
            finding = Finding("crash", f"the reference raised {describe(error)}")
            return Observation((finding,), traceback=traceback_of(error))

    def _check_all(self, case: Case) -> Observation:
        if case.only:  # only a claim can need a stored run
            case = self.case(without_run(case.instance), only=case.only)
        evidence, findings, oracles = case.evidence, list[Finding](), {}
        if not (evidence.legal_run or evidence.known) and any(map(uses_lp, self.claims)):
            rng = Random(f"legal/{self.conditions.seed}/{case.number}")
            evidence.legal_run = evidence.drawn_run(self._legal_oracle(case.instance, rng), rng)
        for name in evidence.oracles:
            evidence.run("approx-tg", name)
            measured, fault = check_built_in(evidence, name, oracle := evidence.oracle(name))
            findings += [Finding("oracle", f"the {name} oracle: {fault}")] * bool(fault)
            if measured is not None:
                oracles[name] = OracleRow(float(measured), float(oracle.mu))
        seen = with_built_in_algorithms(judge_claims(self.claims, evidence), evidence)
        findings += (*seen.findings, *_false_statements(evidence), *self._further_findings(case))
        seen = replace(with_optimum(seen, evidence), findings=tuple(findings), oracles=oracles)
        if evidence.legal_run:
            ratio = AlgorithmRow.of(evidence.run("approx-tg", LEGAL), evidence.optimum).ratio
            seen = replace(seen, by_mu=(float(evidence.relaxation(LEGAL).mu), ratio))
            if any(row.oracle == LEGAL for row in seen.claims.values()) and not case.only:
                seen = replace(seen, instance=with_run(case.instance, evidence.legal_run))
        return seen

    def _further_findings(self, case: Case) -> Iterator[Finding]:
        """The findings of checks that a subclass adds."""
        yield from ()

    def _legal_oracle(self, instance: Instance, rng: Random) -> str | Fraction:
        """Draw the oracle of a legal run, among those that some claim is about."""
        named = {claim.oracle for claim in self.claims if uses_lp(claim)}
        fitting = [] if None in named else [o for o in oracles_for(instance) if o in named]
        return drawn_oracle(instance, rng, rng.choice(fitting) if fitting else None)

    def _with_other_runs(self, claim: Claim, case: Case) -> Observation:
        """Judge one claim on our own run, and then on legal runs like the stored one.

        Shrinking has changed the instance, so that the stored run no longer fits it.
        """
        for instance in _with_redrawn_runs(case.instance):
            found = judgements(claim, Evidence(instance, case.evidence.conditions))
            if found and found[0].verdict == "refuted":
                return replace(_of_one_claim(claim, found[0]), instance=instance)
        return Observation()


def _with_redrawn_runs(instance: Instance) -> Iterator[Instance]:
    """The instance with no legal run, and then with new runs of the stored run's oracle."""
    yield without_run(instance)
    stale, evidence = stored_run(instance), Evidence(instance)
    for seed in range(_RUNS_REDRAWN):
        if stale and (run := evidence.drawn_run(stale.oracle, Random(seed))):
            yield with_run(instance, run)


def _of_one_claim(claim: Claim, found: Judgement | None) -> Observation:
    if found is None:
        return Observation()
    failed = found.verdict == "refuted" and claim.expected == "holds"
    findings = (Finding(claim.id, found.shortfall),) if failed else ()
    return Observation(findings, claims={claim.id: ClaimRow.of(found)}, solution=found.solution)


def judge_claims(claims: Sequence[Claim], evidence: Evidence) -> Observation:
    """Judge claims about built-in algorithms. A legal run enters the figures only if it refutes."""
    rows, findings, slack = {}, list[Finding](), list[SlackRow]()
    for claim in claims:
        every = judgements(claim, evidence)
        slack += (SlackRow.of(claim.id, one) for one in every)
        if found := [one for one in every if one.oracle != LEGAL or one.verdict != "holds"]:
            worst = found[0]
            findings += _of_one_claim(claim, worst).findings
            # A bound of 1 is met exactly, which says little, so another oracle's is shown.
            alike = (o for o in found if (o.oracle == LEGAL) == (worst.oracle == LEGAL))
            chosen = next((o for o in alike if o.verdict == worst.verdict and o.bound < 1), worst)
            lowest, legal = min(o.ratio for o in found), any(o.oracle == LEGAL for o in every)
            rows[claim.id] = replace(ClaimRow.of(chosen), worst_ratio=lowest, legal=legal)
    return Observation(tuple(findings), claims=rows, slack=tuple(slack))


def with_built_in_algorithms(seen: Observation, evidence: Evidence) -> Observation:
    """Run each built-in algorithm, and add its row and the figures of the LP."""
    names = [name for name in ALGORITHMS if name != DEFAULT or evidence.conditions.engine]
    runs = {name: evidence.run(name) for name in names}
    for (name, oracle), run in evidence.runs.items():
        if name == "approx-tg" and oracle not in ("exact", LEGAL):
            runs[f"{name} ({oracle})"] = run
    rows = {name: AlgorithmRow.of(run, evidence.optimum) for name, run in runs.items()}
    return replace(with_lp(seen, evidence, "exact"), algorithms={**seen.algorithms, **rows})


def _false_statements(evidence: Evidence) -> Iterator[Finding]:
    for (algorithm, _), run in list(evidence.runs.items()):
        for kind, message in findings_in(run.solution, evidence):
            yield Finding(kind, f"{algorithm}: {message}")
        if run.profit > evidence.optimum.high:
            yield Finding("optimum", f"{algorithm} earns {shown(run.profit)}, more than OPT")
