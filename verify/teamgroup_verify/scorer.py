"""``Scorer``: score thousands of candidate solvers on the same instances, in this process."""

from collections.abc import Iterable
from dataclasses import dataclass
from statistics import fmean

from teamgroup_ref.errors import InputError
from teamgroup_ref.model import Instance
from teamgroup_verify.claims.evidence import Conditions, Evidence
from teamgroup_verify.harness.caller import Caller
from teamgroup_verify.harness.replies import describe
from teamgroup_verify.harness.solver import SolverError, SolverFunction
from teamgroup_verify.judge.checking.feasibility import shown
from teamgroup_verify.subjects.answers import findings_in
from teamgroup_verify.subjects.observation import AlgorithmRow

_WORST_SHOWN = 3  # instances in the feedback
# Δ is not needed, so the teams are listed only where that is quicker than a certificate.
_LISTING_STEPS = 50_000


@dataclass(frozen=True)
class Score:
    """How one solver did on the instances of a ``Scorer``.

    Args:
        ratios: ALG/OPT on each instance, as the checker recomputed it. It is 0 for a fault.
        mean: Their mean.
        faults: The instances on which it raised, was infeasible, or stated something false.
        feedback: A few lines on the mean, the faults and the worst instances, for a person or a
            language model to read.
    """

    ratios: tuple[float, ...]
    mean: float
    faults: int
    feedback: str


class Scorer:
    """Finds the optima of some instances once, and then scores any number of solvers against them.

    A solver runs in this process, which is quick, but nothing stops one that hangs or ends the
    process. To test a solver that you do not trust, use ``verify``.

    Args:
        instances: The instances to score on.
        time_limit: Roughly the most seconds to spend on each optimum. Where it is then not proven,
            the ratio is to a proven upper bound, and ``proven`` says so.

    Raises:
        InputError: There are no instances.
    """

    def __init__(self, instances: Iterable[Instance], *, time_limit: float | None = 60) -> None:
        conditions = Conditions(time_limit=time_limit, listing_steps=_LISTING_STEPS)
        self._evidence = [Evidence(instance, conditions) for instance in instances]
        if not self._evidence:
            raise InputError("a Scorer needs at least one instance")
        self.proven = tuple(one.optimum.low == one.optimum.high for one in self._evidence)
        """For each instance, whether its optimum is proven."""

    def __call__(self, solver: SolverFunction, *, seed: int = 0) -> Score:
        """Run a solver on every instance, and check each answer.

        Args:
            solver: A function as for ``Solver``.
            seed: If the solver takes a ``seed``, it gets this one plus the instance's place.
        """
        caller, ratios, faults, lines = Caller(solver), list[float](), list[str](), list[str]()
        for place, evidence in enumerate(self._evidence):
            name = evidence.instance.name or f"instance {place}"
            row, fault = _scored(caller, evidence, seed + place)
            ratios.append(row.ratio if row else 0.0)
            faults += [f"on {name}, {fault}"] * bool(fault)
            best = f"{'' if self.proven[place] else 'at most '}{shown(evidence.optimum.high)}"
            lines.append(
                f"on {name} it earns {row.profit}, and the optimum is {best}" if row else ""
            )
        worst = sorted((ratio, line) for ratio, line in zip(ratios, lines, strict=True) if line)
        feedback = [
            f"mean ratio {fmean(ratios):.4f} on {len(ratios)} instance(s); {len(faults)} fault(s)",
            *faults[:_WORST_SHOWN],
            *(f"ratio {ratio:.4f}: {line}" for ratio, line in worst[:_WORST_SHOWN] if ratio < 1),
        ]
        return Score(tuple(ratios), fmean(ratios), len(faults), "\n".join(feedback))


def _scored(caller: Caller, evidence: Evidence, seed: int) -> tuple[AlgorithmRow | None, str]:
    """The checked result of one call, or else its fault."""
    try:
        solution = caller(evidence.instance, seed)
    except SolverError as error:
        return None, str(error)
    except (Exception, SystemExit) as error:
        return None, f"the solver raised {describe(error)}"
    if findings := findings_in(solution, evidence):
        return None, f"{findings[0].property}: {findings[0].message}"
    return AlgorithmRow.of(evidence.checked(solution), evidence.optimum), ""
