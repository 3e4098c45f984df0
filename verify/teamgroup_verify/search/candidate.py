"""An instance that a search has tried, with how the subject did on it."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import inf

from teamgroup_ref.model import Instance, Solution, Team
from teamgroup_verify.claims.expectation import MeanRatio
from teamgroup_verify.subjects.observation import Finding, Observation

TELLING_DELTA = 3
"""With a smaller Δ many bounds are met exactly, which says little about them."""


@dataclass(frozen=True)
class Candidate:
    """One evaluated instance. For an oracle the ratio is its μ, and the groupings are one team."""

    instance: Instance
    seen: Observation
    goal: str
    """The id of the claim that the search tries to refute."""
    ratio: float
    bound: float
    misses_bound: bool
    answer: Solution
    best: Solution
    """An optimal grouping."""
    delta: int = 0
    """Δ, in a search against a claim."""
    skills: int = 0
    """The skills of the one task, in a search against an oracle."""
    choices: str = ""
    """An oracle's name, or ``LEGAL`` and the seed of a run, which is in the instance's ``meta``."""
    earned: float = 0.0
    passed_over: tuple[Team, ...] = ()
    """A team for each task that can be done, and that neither grouping does."""

    mean: MeanRatio | None = None
    """For a claim in expectation."""

    @property
    def draws(self) -> int:
        """How many further calls the test of the mean took."""
        return self.mean.draws if self.mean else 0

    @property
    def people(self) -> int:
        """How many people the instance has."""
        return len(self.instance.people)

    @property
    def fault(self) -> Finding | None:
        """A crash, an infeasible answer or a false statement, which refutes any promise."""
        return next((one for one in self.seen.findings if one.property != self.goal), None)

    @property
    def refutes(self) -> bool:
        """Whether the subject broke its promise here."""
        return self.misses_bound or self.fault is not None

    @property
    def score(self) -> tuple[float, float]:
        """The ratio over the bound, and then the ratio. Lower is worse for the subject."""
        return self.ratio / self.bound if self.bound > 0 else inf, self.ratio


def closest(found: Sequence[Candidate]) -> Candidate | None:
    """The one to show: a refutation, or else the closest approach, with a telling Δ if any has."""

    def distance(one: Candidate) -> tuple[bool, bool, tuple[float, float], int]:
        says_little = one.bound > 0 and one.delta < TELLING_DELTA
        return not one.refutes, says_little, one.score, one.people

    return min(found, key=distance, default=None)
