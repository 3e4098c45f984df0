"""``falsify``: search for the instance that is worst for a claim, a solver or an oracle."""

from collections.abc import Callable
from contextlib import closing

from teamgroup_generators.variants import Variants
from teamgroup_ref.decimals import Number
from teamgroup_ref.errors import InputError
from teamgroup_ref.paper.oracles.supplied import OracleFunction
from teamgroup_verify.claims.claim import Claim
from teamgroup_verify.claims.ledger import find_claim
from teamgroup_verify.harness.caller import SECONDS_PER_CALL
from teamgroup_verify.harness.solver import Solver
from teamgroup_verify.runs.local import run_locally
from teamgroup_verify.runs.work import Lost, Progress, WorkItem
from teamgroup_verify.search.limits import Limits
from teamgroup_verify.search.results import Falsification, combined, run_to_the_end, search_against
from teamgroup_verify.search.search import MOST_PEOPLE
from teamgroup_verify.subjects.choice import subject_for
from teamgroup_verify.subjects.subject import Setup

_EVERYTHING = Variants()


def falsify(
    claim: Claim | str | None = None,
    *,
    solver: Solver | None = None,
    oracle: OracleFunction | str | None = None,
    mu: Number | None = None,
    in_expectation: bool = False,
    variants: Variants = _EVERYTHING,
    time_limit: float | None = 60,
    instances: int | None = None,
    max_people: int = MOST_PEOPLE,
    min_skills: int = 1,
    call_limit: float = SECONDS_PER_CALL,
    seed: int = 0,
    jobs: int = 1,
    progress: Progress | None = None,
) -> Falsification:
    """Search for a counterexample to a claim, to a solver's guarantee, or to an oracle's μ.

    Give one of ``claim``, ``solver`` and ``oracle``. The search ends at the first counterexample,
    or at its limit.

    Args:
        claim: A ``Claim``, the id of a built-in one, or ``module:name``.
        solver: With no guarantee, the search shows how low its ratio can get.
        oracle: A function as for ``solve``, or its ``module:name``.
        mu: The μ to hold the oracle to.
        in_expectation: Take the solver's guarantee, or the claims, to be about the mean over seeds.
        variants: The parts of the model that the solver or the oracle supports.
        time_limit: Seconds for the search and the shrinking; ``None`` for no limit.
        instances: A limit on the calls of the algorithm. With no time limit, the result repeats.
        max_people: The most people in an instance.
        min_skills: The fewest skills in an instance.
        call_limit: Seconds for each call of your code. A slower call counts for nothing.
        seed: Seeds the search.
        jobs: How many searches run side by side, from different seeds.
        progress: Is told how much is done, and of how much.

    Returns:
        The verdict, with the shrunk instance. If no instance could be judged, it is "undecided".

    Raises:
        InputError: The arguments do not go together, your code cannot be loaded, or a claim's
            bound gives no number.
    """
    if [claim, solver, oracle].count(None) != 2:
        raise InputError("give either a claim or a solver, or else an oracle")
    if claim is not None and variants != _EVERYTHING:
        raise InputError("a claim has premises of its own, so variants apply only to a solver")
    if time_limit is None and instances is None:
        raise InputError("give a time limit or a number of instances")
    if min(max_people, min_skills, jobs, 1 if instances is None else instances) < 1:
        raise InputError("instances, max_people, min_skills and jobs must be at least 1")
    claims = None if claim is None else [find_claim(claim)]
    setup = Setup(claims[0].premises if claims else variants, time_limit=call_limit)
    subject = subject_for(setup, claims, solver, oracle, mu, in_expectation)
    if subject.goals[0].expected == "untestable":
        return Falsification("untestable")

    def search(seed: int, progress: Progress | None = None) -> Falsification:
        with subject.opened():
            one = search_against(subject, subject.goals[0], max_people, min_skills, seed)
            return run_to_the_end(one, Limits(time_limit, instances, progress))

    if jobs == 1:
        return search(seed, progress)
    return _side_by_side(search, range(seed * jobs, (seed + 1) * jobs), in_order=time_limit is None)


def _side_by_side(
    search: Callable[[int], Falsification], seeds: range, in_order: bool
) -> Falsification:
    """Run a search for each seed, until one refutes the goal.

    ``in_order``, a refutation waits for the seeds before it, so that the result repeats.
    """
    ended: dict[int, Falsification | None] = {}
    items = (WorkItem(str(seed), seed) for seed in seeds)
    with closing(run_locally(lambda seed: vars(search(seed)), items, len(seeds))) as results:
        for key, result in results:
            ended[int(key)] = None if isinstance(result, Lost) else Falsification(**result)
            for seed in seeds:
                if in_order and seed not in ended:
                    break
                if (one := ended.get(seed)) and one.verdict == "refuted":
                    return one
    found = [one for seed in seeds if (one := ended[seed])]
    return combined(found, all_ended=len(found) == len(seeds))
