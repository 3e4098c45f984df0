"""What a worker does with one case of a campaign."""

from dataclasses import dataclass

from teamgroup_generators.planted.families import PlantedCase, plant
from teamgroup_ref.model import Instance
from teamgroup_verify.campaign.oracle_trial import OracleTrial
from teamgroup_verify.campaign.searches import Hunt, run_hunt, run_oracle_hunt
from teamgroup_verify.campaign.source import Generated
from teamgroup_verify.campaign.trials import Place, SolverTrial, Trial
from teamgroup_verify.harness.session import Session
from teamgroup_verify.runs.cases import Result

Payload = Instance | Hunt | tuple[int, PlantedCase | None]
"""A given instance, a search, or a generated instance by its number."""
_FEWEST_A_HASH_SEED = 50  # instances; fewer would start a function's process more often


@dataclass(frozen=True)
class CampaignWork:
    """The ``session`` is that of the user's solver or oracle, if one is under test."""

    trial: Trial
    generated: Generated
    session: Session | None
    repeat: int | None
    """How often a given instance is tried before it passes."""

    def __call__(self, case: Payload) -> Result:
        if self.session is None:
            return self._run(case)
        self.session.use(self._hash_seed(self.session, case))
        return self._run(case) | {"hash_seed": self.session.hash_seed}

    def _hash_seed(self, session: Session, case: Payload) -> int:
        """It follows from the case alone, so that the number of workers changes no result."""
        seeds = session.hash_seeds
        if isinstance(case, Instance | Hunt) or case[1] is not None:
            return seeds[0]
        share = max(_FEWEST_A_HASH_SEED, -(-self.generated.places // len(seeds)))
        return seeds[case[0] // (share if session.keeps_its_process else 1) % len(seeds)]

    def _run(self, case: Payload) -> Result:
        if isinstance(case, Hunt) and isinstance(self.trial, OracleTrial):
            return run_oracle_hunt(case, self.trial.session, self.trial.mu)
        if isinstance(case, Hunt):
            return run_hunt(case, self.trial.claim(case.claim))
        if isinstance(case, Instance):
            return self._given(case)
        (number, rung), stopped = case, {}
        if rung is not None:
            result = self.trial.run(plant(rung).instance, Place(number, on_a_climb=True))
            if "stopped" not in result:
                return result
            stopped = result
        return self.trial.run(self.generated(number), Place(number)) | stopped

    def _given(self, instance: Instance) -> Result:
        """A solver's trial repeats only the call, which is quicker than repeating the trial."""
        for _ in range(1 if isinstance(self.trial, SolverTrial) else self.repeat or 1):
            if (result := self.trial.run(instance, None))["findings"]:
                break
        return result
