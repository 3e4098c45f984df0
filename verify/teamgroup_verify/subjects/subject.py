"""What every subject has in common, and the case that it is asked to observe."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field, replace
from random import Random
from typing import Any, Self

from teamgroup_generators.variants import Variants, with_quota_defaults
from teamgroup_ref.model import Instance, Solution
from teamgroup_verify.claims.claim import Claim
from teamgroup_verify.claims.evidence import Conditions, Evidence
from teamgroup_verify.claims.expectation import BRIEF, CAREFUL, Sampling
from teamgroup_verify.claims.ledger import CLAIMS
from teamgroup_verify.claims.private import stored_seed, without_meta
from teamgroup_verify.harness.caller import SECONDS_PER_CALL, SEED_BITS, Caller
from teamgroup_verify.runs.digests import digest, instance_digest
from teamgroup_verify.subjects.observation import Observation

SECONDS_PER_GIVEN_INSTANCE = 120.0


@dataclass(frozen=True)
class Setup:
    """How a subject is to be tested. The fields are the arguments of ``verify`` by that name."""

    variants: Variants = field(default_factory=Variants)
    seed: int = 0
    lp: str = "column-generation"
    time_limit: float | None = None
    hash_seed: int | None = None
    repeat: int | None = None
    given: bool = False
    """Whether the instances are the user's own, and not generated."""

    @property
    def call_limit(self) -> float:
        """The seconds that one call of a user's code may take."""
        return SECONDS_PER_CALL if self.time_limit is None else self.time_limit


@dataclass(frozen=True)
class Case:
    """One instance to observe, with all that is known about it."""

    evidence: Evidence
    number: int | None = None
    """Its place in a generated campaign. It decides which of the costly checks take their turn."""
    planted: bool = False
    """Whether it belongs to a size sweep, and so may be large."""
    only: str | None = None
    """The one property that is of interest, as in shrinking and searching; ``None`` for all."""
    oracle: str | None = None
    """With ``only`` a claim: the one oracle to judge it with."""
    answer: Solution | None = None
    """An answer that a user's code has already given, to be judged in place of a new one."""
    seed: int = 0
    """For a user's code that takes one."""

    @property
    def instance(self) -> Instance:
        """The instance itself."""
        return self.evidence.instance


class Subject(ABC):
    """Some code under test, with the claims that it is held to.

    A new kind of subject implements ``observe``, and gets a line in ``choice.subject_for``.
    Campaigns, searches, shrinking and reports need nothing else from it.
    """

    row = "approx-tg"
    """The algorithm that reports list first and plot."""
    is_users_code = True
    corpus_first = True
    """Whether a campaign starts with the known counterexamples and tight cases of bounds."""
    calls_per_instance = 3.0
    """How many calls a campaign's search makes, for each instance of the campaign."""

    def __init__(self, claims: Sequence[Claim], setup: Setup) -> None:
        self.claims, self.setup = claims, setup
        self.goals = claims
        """The claims that a search may try to refute."""
        self.callers = [one.algorithm for one in claims if isinstance(one.algorithm, Caller)]
        """Whatever calls a user's code."""
        self.repeat = setup.repeat or 1
        """How often a given instance is observed before it passes."""
        # Users' code may not support max_size and apart, so those are generated only on request.
        self.variants = with_quota_defaults(
            setup.variants, quotas=setup.given or not self.is_users_code
        )
        # A short limit on a user's code must not also hurry the judge.
        judging = max(SECONDS_PER_GIVEN_INSTANCE, setup.call_limit) if setup.given else None
        self.conditions = Conditions(setup.seed, setup.lp, judging)

    @abstractmethod
    def observe(self, case: Case) -> Observation:
        """Run the code on the case's instance, and judge what it does."""

    def case(
        self,
        instance: Instance,
        number: int | None = None,
        *,
        planted: bool = False,
        only: str | None = None,
        seed: int | None = None,
        sampling: Sampling | None = None,
    ) -> Case:
        """A case under this subject's limits. The arguments are as in ``Case`` and ``Conditions``.

        By default the seed is the one in the instance's ``meta``, or else one of the case's own.
        """
        seed = stored_seed(instance) if seed is None else seed
        if seed is None and any(caller.takes_seed for caller in self.callers):
            own = instance_digest(without_meta(instance)) if number is None else number
            seed = Random(f"solver/{self.setup.seed}/{own}").getrandbits(SEED_BITS)
        sampling = sampling or (CAREFUL if number is None else BRIEF)
        evidence = Evidence(instance, replace(self.conditions, sampling=sampling))
        return Case(evidence, number, planted, only, seed=seed or 0)

    def claim(self, id: str | None) -> Claim | None:
        """The claim with this id, if it has one."""
        return next((claim for claim in self.claims if claim.id == id), None)

    def settings(self) -> dict[str, Any]:
        """What ``run.json`` says about the subject."""
        return {"claims": [f"{claim.id} {digest(claim.statement)}" for claim in self.claims]}

    @property
    def has_users_claims(self) -> bool:
        """Whether judging runs a user's ``bound`` or ``requires``."""
        return any(claim not in CLAIMS.values() for claim in self.claims)

    @property
    def hash_seeds(self) -> Sequence[int]:
        """The values of ``PYTHONHASHSEED`` that a user's code is tried under; none for ours."""
        return self.callers[0].hash_seeds if self.callers else ()

    @property
    def hash_seed(self) -> int | None:
        """The one that is now in use."""
        return self.callers[0].hash_seed if self.callers else None

    def use_hash_seed(self, hash_seed: int | None) -> None:
        """Make the next calls of a user's code under this ``PYTHONHASHSEED``."""
        for caller in self.callers:
            if hash_seed is not None:
                caller.use(hash_seed)

    @contextmanager
    def opened(self) -> Iterator[Self]:
        """Load a user's code, or raise ``InputError``. None of its processes outlives the block."""
        with ExitStack() as stack:
            for caller in self.callers:
                stack.enter_context(caller.opened())
            yield self
