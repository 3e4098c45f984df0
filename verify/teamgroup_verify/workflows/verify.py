"""``verify``: run a campaign, which observes one subject on many cases and shrinks its failures."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict, replace
from pathlib import Path

from teamgroup_generators.variants import Variants
from teamgroup_ref.decimals import Number
from teamgroup_ref.errors import InputError, one_of
from teamgroup_ref.io.atomic import StrPath
from teamgroup_ref.model import Instance
from teamgroup_ref.paper.oracles.supplied import OracleFunction
from teamgroup_ref.solving import LP_METHODS
from teamgroup_verify.campaign.cases import Cases
from teamgroup_verify.campaign.failures import Failures
from teamgroup_verify.campaign.replay import replay_options, with_replay
from teamgroup_verify.campaign.report import Report, what_is_unconfirmed
from teamgroup_verify.campaign.tally import Tally
from teamgroup_verify.campaign.work import CampaignWork
from teamgroup_verify.claims.claim import Claim
from teamgroup_verify.claims.private import with_meta_of
from teamgroup_verify.harness.solver import Solver, share
from teamgroup_verify.reports.verify_files import OUTPUTS, write_outputs
from teamgroup_verify.runs.job import Ending, Job, RunOptions, run
from teamgroup_verify.runs.work import Progress, Result
from teamgroup_verify.subjects.choice import subject_for
from teamgroup_verify.subjects.observation import Observation
from teamgroup_verify.subjects.subject import SECONDS_PER_GIVEN_INSTANCE, Setup, Subject

_EVERYTHING = Variants()


def verify(
    given: Sequence[Instance] = (),
    *,
    instances: int = 1000,
    max_people: int | None = None,
    random_people: int | None = None,
    variants: Variants = _EVERYTHING,
    seed: int = 0,
    claims: Sequence[Claim | str] | None = None,
    solver: Solver | None = None,
    oracle: OracleFunction | str | None = None,
    mu: Number | None = None,
    in_expectation: bool = False,
    hash_seed: int | None = None,
    repeat: int | None = None,
    engine: bool = False,
    lp: str = "column-generation",
    time_limit: float | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    out: StrPath | None = None,
    fresh: bool = False,
    resume: bool = False,
    failures_in: StrPath | None = None,
    command: str = "",
    progress: Progress | None = None,
) -> Report:
    """Test the paper's algorithms and claims, or your own solver, oracle or claims.

    Each answer is checked, and compared with an exact optimum. On generated instances, a promise
    of your own also meets a short run of the search of ``falsify``. Each failure is shrunk.

    Args:
        given: The instances to use. With none, they are generated.
        instances: How many to generate. Up to half are large, with a planted optimum.
        max_people: The most people in a generated instance; by default 2,500, or 10,000 in a run
            of 2,000 instances or more.
        random_people: The most people in the other, random instances; by default 16.
        variants: The parts of the model to generate. Your own code meets ``max_size`` and
            ``apart`` only if they are set to ``True`` here.
        seed: One seed gives one campaign.
        claims: The claims to judge, by default all of ``CLAIMS``. Each is a ``Claim``, the id of
            a built-in one, or ``module:name``.
        solver: A solver to hold to its guarantee, in place of the claims.
        oracle: A function as for ``solve``, or its ``module:name``. Its answers are checked, and
            the claims are judged with it.
        mu: The μ to hold that oracle to.
        in_expectation: Take the solver's guarantee, or the claims, to be about the mean over seeds.
        hash_seed: The only ``PYTHONHASHSEED`` to run your code under, in place of several.
        repeat: How often to try a given instance, for a fault that comes only now and then. By
            default a solver is called a few dozen times, if that is quick.
        engine: Also check our compiled solver, which is compiled first if need be.
        lp: How to solve the paper's LP: ``column-generation`` or ``ellipsoid``.
        time_limit: Seconds for each call of your code, or for each instance of ours. By default
            that is 120 on given instances; on generated ones it is 10 for your code.
        jobs: How many processes work side by side; by default one for each core.
        scheduler: The address of a Dask cluster to work on instead.
        out: A folder in which results are recorded as they arrive, and reports are written. The
            failures that are saved there are replayed first. The same call goes on with an
            unfinished run.
        fresh: Start anew, and move an earlier run in ``out`` aside.
        resume: Go on with an unfinished run of your own code, which you know to be unchanged.
        failures_in: Without ``out``, a folder in which to save the failing instances.
        command: The command line for the reports to show.
        progress: Is told how many cases are done, and of how many.

    Returns:
        The report. After Ctrl-C it holds what was found so far, and ``interrupted`` is set.

    Raises:
        InputError: The arguments do not go together, your code cannot be loaded, a claim's bound
            gives no number, or ``out`` holds another run.
    """
    one_of(LP_METHODS, lp, "LP method")
    if repeat is not None and repeat < 1:
        raise InputError("repeat must be at least 1")
    limit = SECONDS_PER_GIVEN_INSTANCE if given and time_limit is None else time_limit
    setup = Setup(variants, seed, lp, limit, hash_seed, repeat, bool(given))
    subject = subject_for(setup, claims, solver, oracle, mu, in_expectation, engine)
    cases = Cases(subject, given, instances, max_people, random_people)
    # A failure is replayed as a given instance, which by default would have a longer limit.
    replay_limit = setup.call_limit if subject.callers and not given else time_limit
    settings = {"seed": seed, "lp": lp, "engine": engine, "mu": mu, "time-limit": replay_limit}
    settings["in-expectation"] = in_expectation or bool(solver and solver.in_expectation)
    campaign = _Campaign(
        subject,
        cases,
        Failures(subject, failures_in if out is None else Path(out, "failures")),
        replay_options(claims or (), solver, oracle, variants, settings),
        replays_saved_failures=out is not None,
        claims_were_chosen=claims is not None or solver is not None,
        mu=float(share(solver.mu)) if solver else 1.0,
    )
    with subject.opened():
        return run(campaign, RunOptions(jobs, scheduler, out, fresh, resume, command, progress))


class _Campaign(Job[Report]):
    """Replays saved failures, observes every case, and then shrinks what failed."""

    outputs = OUTPUTS
    work: CampaignWork

    def __init__(
        self,
        subject: Subject,
        cases: Cases,
        failures: Failures,
        replay_options: Sequence[str] | None,
        *,
        replays_saved_failures: bool,
        claims_were_chosen: bool,
        mu: float,
    ) -> None:
        self._subject, self._cases, self._failures = subject, cases, failures
        self._replay_options, self._chosen, self._mu = replay_options, claims_were_chosen, mu
        self._saved = failures.saved_earlier() if replays_saved_failures else []
        self._tally = Tally(subject.row, keep_instances=bool(cases.given))
        self._other_instances: dict[int, Instance] = {}
        """By case, where an observation is about another instance than the case's own."""
        self.work, self.total = CampaignWork(subject, cases.generated), cases.total
        has_predicate = any(one.compatibility.predicate for one in cases.given)
        self.has_users_code = subject.is_users_code or has_predicate
        # These run in the process that judges, so a worker has to take the blow if they crash.
        self.needs_workers = subject.has_users_claims or has_predicate
        setup, hash_seeds = subject.setup, list(subject.hash_seeds)
        self.settings = {
            "command": "verify",
            **cases.settings,
            "variants": asdict(subject.variants),
            "seed": setup.seed,
            "lp": setup.lp,
            "engine": subject.conditions.engine,
            "repeat": setup.repeat,
            "time_limit": setup.time_limit,
            **subject.settings(),
            **({"hash_seeds": hash_seeds} if hash_seeds else {}),
        }

    def rounds(self) -> Iterator[Cases]:
        for instance in self._saved:
            self._failures.add(instance, self.work.observe(instance), -1)
        yield self._cases
        self._failures.shrink()

    def add(self, key: str, result: Result) -> None:
        number, seen, given = int(key), Observation.from_result(result), self._cases.given
        self._cases.note(number, seen)
        if (other := seen.instance) is not None:
            self._other_instances[number] = with_meta_of(given[number], other) if given else other
        self._tally.add(number, seen)
        if seen.findings:
            self._failures.add(self._instance_at(number), seen, number)

    def lose(self, key: str) -> str:
        self._cases.note(number := int(key), None)
        return "a search" if number in self._cases.searches else self._instance_at(number).name

    def _instance_at(self, number: int) -> Instance:
        return self._other_instances.get(number) or self._cases.instance_at(number)

    def outcome(self, ending: Ending) -> Report:
        failures = (with_replay(one, self._replay_options) for one in self._failures.results())
        report = replace(
            self._tally.report(
                self._subject.claims,
                self._instance_at,
                seed=self._subject.setup.seed,
                failures=tuple(failures),
                interrupted=ending.interrupted,
                lost=ending.lost,
            ),
            replayed=len(self._saved),
            reach=self._cases.sweeps.reach(),
            reused=len(ending.reused.difference(map(str, self._cases.searches))),
        )
        given = bool(self._cases.given)
        return replace(
            report, unconfirmed=what_is_unconfirmed(report, given=given, chosen=self._chosen)
        )

    def write(self, outcome: Report, folder: Path, command: str) -> None:
        claims, sizes = self._subject.claims, self._tally.sizes(self._mu)
        write_outputs(folder, outcome, claims, self._tally.points, sizes, command)
