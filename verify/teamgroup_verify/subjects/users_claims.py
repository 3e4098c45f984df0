"""A user's claims as a subject. Each may be about a built-in algorithm, or about their own."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from teamgroup_generators.variants import narrowed
from teamgroup_verify.claims.claim import Claim, applies
from teamgroup_verify.harness.session import Session
from teamgroup_verify.harness.solver import Solver
from teamgroup_verify.subjects.answers import judge_answer
from teamgroup_verify.subjects.observation import Observation, with_optimum
from teamgroup_verify.subjects.reference import Reference
from teamgroup_verify.subjects.subject import Case, Setup, Subject


class UsersClaims(Subject):
    """Judges a user's algorithm as a solver is judged, and leaves the rest to the reference."""

    def __init__(self, claims: Sequence[Claim], setup: Setup, reference: type[Reference]) -> None:
        def in_a_session(claim: Claim) -> Claim:
            if isinstance(claim.algorithm, str):
                return claim
            noun = f"the algorithm of {claim.id}"
            session = Session(Solver(claim.algorithm), setup.call_limit, setup.hash_seed, noun=noun)
            return replace(claim, algorithm=session)

        super().__init__([in_a_session(claim) for claim in claims], setup)
        ours = reference([claim for claim in claims if isinstance(claim.algorithm, str)], setup)
        # On a given instance the report shows OPT, the LP and Δ, which the reference works out.
        self._reference = ours if ours.claims or ours.conditions.engine or setup.given else None
        if self._reference:
            self.conditions = ours.conditions
        else:
            self.row = claims[0].id
            if len({claim.premises for claim in claims}) == 1:  # generate only what it covers
                self.variants = narrowed(self.variants, claims[0].premises) or self.variants

    def settings(self) -> dict[str, Any]:
        return super().settings() | {"algorithm": self.row}

    def observe(self, case: Case) -> Observation:
        chosen = self.claim(case.only)
        own = [
            claim for claim in ([chosen] if chosen else self.claims) if callable(claim.algorithm)
        ]
        answers = [judge_answer(c, case, ratio=True) for c in own if applies(c, case.instance)]
        if chosen and own:
            return next(iter(answers), Observation())
        if case.only:
            wrong = next((answer for answer in answers if answer.finding(case.only)), None)
            return wrong or (self._reference.observe(case) if self._reference else Observation())
        if self._reference:
            seen = self._reference.observe(case)
        else:
            seen = with_optimum(Observation(), case.evidence)
        for answer in answers:
            seen = replace(
                seen,
                ratio=answer.claims[self.row].ratio if self.row in answer.claims else seen.ratio,
                findings=seen.findings + answer.findings,
                claims={**seen.claims, **answer.claims},
                slack=seen.slack + answer.slack,
                seed=answer.seed if answer.findings and answer.seed is not None else seen.seed,
                stopped=seen.stopped or answer.stopped,
                unsettled=seen.unsettled or answer.unsettled,
            )
        return seen
