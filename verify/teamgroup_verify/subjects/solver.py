"""A user's solver as a subject, held to its guarantee."""

from collections.abc import Collection
from dataclasses import replace
from random import Random
from typing import Any

from teamgroup_ref.model import Solution
from teamgroup_verify.claims.ledger import ANY_PROFIT, GUARANTEE, promised
from teamgroup_verify.harness.caller import SEED_BITS, Caller
from teamgroup_verify.harness.session import Session
from teamgroup_verify.harness.solver import Solver, share
from teamgroup_verify.masking import masked_arguments
from teamgroup_verify.subjects.answers import judge_answer
from teamgroup_verify.subjects.metamorphic import METAMORPHIC, RELATIONS, metamorphic_findings
from teamgroup_verify.subjects.observation import AlgorithmRow, Finding, Observation, with_optimum
from teamgroup_verify.subjects.reference import with_built_in_algorithms
from teamgroup_verify.subjects.state import STATE, state_findings
from teamgroup_verify.subjects.subject import Case, Setup, Subject

SOLVER = "solver"
_COMPARED = 60  # the first instances, on which the paper's algorithms run beside the solver
_RELATIONS_PER_INSTANCE = 2  # of the metamorphic ones; each costs two or three more calls
# Looking for state takes ten more calls. A prime, so that every kind of instance has its turn.
_STATE_ON_ONE_IN, _MOST_PEOPLE_FOR_STATE = 23, 16
# A given instance gets so many calls, if they are quick. More find rarer faults.
_CALLS_ON_A_GIVEN_INSTANCE, _SECONDS_ON_A_GIVEN_INSTANCE = 48, 2.0
# A search makes fewer calls where each starts a process, and where the solver is exact, since all
# right answers look alike to it.
_FEWER_CALLS_PER_INSTANCE = 0.5


class UsersSolver(Subject):
    """Checks each answer, and calls again to find state, chance and inconsistency.

    The solver runs in a process of its own, unless another ``caller`` is given.
    """

    row, corpus_first = SOLVER, False

    def __init__(self, solver: Solver, setup: Setup, caller: Caller | None = None) -> None:
        self._solver = solver
        self._caller = caller or Session(solver, setup.call_limit, setup.hash_seed)
        guarantee = promised(solver.guarantee, solver.mu, solver.in_expectation)
        self._guarantee = replace(guarantee, algorithm=self._caller)
        super().__init__([self._guarantee], setup)
        self.repeat = 1  # it repeats only the call, which is quicker than all the checks
        if solver.command is not None or solver.guarantee == "exact":
            self.calls_per_instance = _FEWER_CALLS_PER_INSTANCE

    @property
    def has_users_claims(self) -> bool:
        return False

    def settings(self) -> dict[str, Any]:
        return {
            "solver": [self._solver.name, self._guarantee.statement],
            "solver_command": masked_arguments(self._solver.arguments) or None,
            "guarantee": str(self._solver.guarantee),
            "mu": str(share(self._solver.mu)),
            "in_expectation": self._solver.in_expectation,
        }

    def observe(self, case: Case) -> Observation:
        if case.only and case.only.startswith(METAMORPHIC):
            relation = case.only.removeprefix(METAMORPHIC)
            return Observation(self._metamorphic(case, [relation]), seed=case.seed)
        if case.only == STATE:
            self._caller.close()
        elif case.only:
            return judge_answer(self._guarantee, case, ratio=case.only == GUARANTEE)

        compared = not case.only and (case.number is None or case.number < _COMPARED)
        measured = compared or case.planted or self._guarantee.bound != ANY_PROFIT
        seen = judge_answer(self._guarantee, case, ratio=measured)
        seconds = self._caller.seconds_taken
        if not seen.findings and not case.planted:
            seen = self._called_again(case, seen, measured)
        if not measured or (case.planted and seen.stopped):
            return seen
        run = case.evidence.checked(seen.solution or Solution(), seconds)
        run = run._replace(feasible=run.feasible and seen.solution is not None)
        row = AlgorithmRow.of(run, case.evidence.optimum)
        if mean := next((one.mean for one in seen.claims.values()), None):
            row = replace(row, ratio=mean.mean)
        seen = replace(with_optimum(seen, case.evidence), ratio=row.ratio)
        if compared:
            seen = with_built_in_algorithms(replace(seen, algorithms={SOLVER: row}), case.evidence)
        return seen

    def _called_again(self, case: Case, seen: Observation, measured: bool) -> Observation:
        """After a right answer, try the properties that take further calls."""
        instance, number, relations = case.instance, case.number, list(RELATIONS)
        if number is None:
            is_small = len(instance.people) <= _MOST_PEOPLE_FOR_STATE
            looks_for_state = is_small and instance.compatibility.predicate is None
        else:
            looks_for_state = number % _STATE_ON_ONE_IN == 1
            start = number * _RELATIONS_PER_INSTANCE % len(relations)
            relations = relations[start : start + _RELATIONS_PER_INSTANCE]
        found = state_findings(self._caller, self._guarantee, case, self.variants)
        for finding, culprit in found if looks_for_state else ():
            # A given instance does not say which other rules the solver supports.
            if number is not None or finding.property == STATE:
                return _refuted(replace(seen, instance=culprit), (finding,))
        if number is None and (wrong := self._first_wrong(case, measured)):
            return wrong
        findings = self._metamorphic(case, relations)
        return _refuted(seen, findings) if findings else seen

    def _first_wrong(self, case: Case, measured: bool) -> Observation | None:
        """Call again under other seeds and hash seeds until an answer is wrong, and keep those."""
        rng, ratio = Random(case.seed), measured and not self._guarantee.in_expectation
        caller, asked = self._caller, self.setup.repeat
        seeds, total = caller.hash_seeds, asked or _CALLS_ON_A_GIVEN_INSTANCE
        spent = caller.seconds_taken  # starting a process for another hash seed is not counted
        for number in range(1, total if seeds else 0):
            if asked is None and spent > _SECONDS_ON_A_GIVEN_INSTANCE:
                break
            caller.use(seeds[number * len(seeds) // total])
            again = replace(case, seed=rng.getrandbits(SEED_BITS))
            if (seen := judge_answer(self._guarantee, again, ratio=ratio)).findings:
                return seen
            spent += caller.seconds_taken
        return None

    def _metamorphic(self, case: Case, relations: Collection[str]) -> tuple[Finding, ...]:
        if self._solver.guarantee != "exact":
            return ()
        seed = self.conditions.seed
        return metamorphic_findings(
            self._caller, case.instance, relations, self.variants, seed, case.seed
        )


def _refuted(seen: Observation, findings: tuple[Finding, ...]) -> Observation:
    """A later call went wrong, which breaks the guarantee although the first answer kept it."""
    return replace(
        seen,
        findings=findings,
        claims={id: replace(row, verdict="refuted") for id, row in seen.claims.items()},
        verdicts=dict.fromkeys(seen.verdicts, "refuted"),
    )
