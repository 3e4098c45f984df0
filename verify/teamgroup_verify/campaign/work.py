"""What a worker does with one case of a campaign."""

from dataclasses import dataclass, field, replace

from teamgroup_generators.planted.families import PlantedCase, plant
from teamgroup_ref.model import Instance
from teamgroup_verify.campaign.generated import Generated
from teamgroup_verify.campaign.searches import PlannedSearch, run_search
from teamgroup_verify.claims.expectation import BRIEF, GLANCE
from teamgroup_verify.runs.work import Result
from teamgroup_verify.subjects.observation import Observation
from teamgroup_verify.subjects.subject import Subject

Payload = Instance | PlannedSearch | tuple[int, PlantedCase | None]
"""A given instance, a search, or a generated instance by its number."""
_FEWEST_PER_HASH_SEED = 50  # instances; fewer would start a function's process more often


@dataclass(frozen=True)
class CampaignWork:
    """Makes the instance of a case, and has the subject observe it."""

    subject: Subject
    generated: Generated
    _refuted: set[str] = field(default_factory=set)

    def __call__(self, payload: Payload) -> Result:
        return self.observe(payload).to_result()

    def observe(self, payload: Payload) -> Observation:
        """The observation, with the hash seed that a user's code last ran under."""
        self.subject.use_hash_seed(self._hash_seed(payload))
        return replace(self._observe(payload), hash_seed=self.subject.hash_seed)

    def _hash_seed(self, payload: Payload) -> int | None:
        """It follows from the case alone, so that the number of workers changes no result."""
        seeds = self.subject.hash_seeds
        if not seeds or isinstance(payload, Instance | PlannedSearch) or payload[1] is not None:
            return next(iter(seeds), None)
        in_a_row = max(_FEWEST_PER_HASH_SEED, -(-self.generated.places // len(seeds)))
        in_a_row = in_a_row if self.subject.callers[0].keeps_its_process else 1
        return seeds[payload[0] // in_a_row % len(seeds)]

    def _observe(self, payload: Payload) -> Observation:
        subject = self.subject
        if isinstance(payload, PlannedSearch):
            return run_search(payload, subject)
        if isinstance(payload, Instance):
            for _ in range(subject.repeat):
                if (seen := subject.observe(subject.case(payload))).findings:
                    break
            return seen
        (number, planted), stopped = payload, None
        if planted is not None:
            seen = self._generated(plant(planted).instance, number, planted=True)
            if not (stopped := seen.stopped):
                return seen
        # A time-out or a refusal ends a size sweep and is no failure; a small instance stands in.
        return replace(self._generated(self.generated(number), number), stopped=stopped)

    def _generated(self, instance: Instance, number: int, planted: bool = False) -> Observation:
        # Refuting a mean takes a thousand calls, so a worker does that once for each claim.
        means = {claim.id for claim in self.subject.claims if claim.in_expectation}
        sampling = GLANCE if means and means <= self._refuted else BRIEF
        case = self.subject.case(instance, number, planted=planted, sampling=sampling)
        seen = self.subject.observe(case)
        self._refuted.update(finding.property for finding in seen.findings if not seen.stopped)
        return seen
