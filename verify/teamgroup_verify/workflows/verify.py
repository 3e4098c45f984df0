"""The campaign itself."""

from collections.abc import Sequence
from contextlib import ExitStack, closing
from dataclasses import asdict, replace
from functools import partial
from itertools import chain
from pathlib import Path
from typing import Any

from teamgroup_generators.planted.families import MOST_PEOPLE, USUAL_PEOPLE, plant, size_sweeps
from teamgroup_generators.sampling import random_size
from teamgroup_generators.variants import Variants, settled
from teamgroup_ref.decimals import Number
from teamgroup_ref.errors import InputError, one_of
from teamgroup_ref.io.atomic import StrPath
from teamgroup_ref.io.json_files.instance import instance_from_json
from teamgroup_ref.model import Instance
from teamgroup_ref.paper.oracles.supplied import OracleFunction
from teamgroup_ref.solving import LP_METHODS
from teamgroup_verify.campaign.climbs import Climbs
from teamgroup_verify.campaign.failures import Failures, saved_failures
from teamgroup_verify.campaign.oracle_trial import OracleTrial
from teamgroup_verify.campaign.replay import replay_options, with_replay
from teamgroup_verify.campaign.report import Report, what_is_unconfirmed
from teamgroup_verify.campaign.searches import hunts, oracle_hunts
from teamgroup_verify.campaign.source import Generated
from teamgroup_verify.campaign.tally import Tally
from teamgroup_verify.campaign.trials import SOLVER, ReferenceTrial, SolverTrial, Trial
from teamgroup_verify.campaign.work import CampaignWork
from teamgroup_verify.claims.claim import Claim, uses_lp
from teamgroup_verify.claims.evidence import Conditions
from teamgroup_verify.claims.ledger import CLAIMS, find_claim
from teamgroup_verify.claims.private import with_meta_of
from teamgroup_verify.conformance.examination import promised
from teamgroup_verify.harness.oracle_session import OracleSession, stated_mu
from teamgroup_verify.harness.session import SECONDS_A_CALL, Session
from teamgroup_verify.harness.solver import Solver, share
from teamgroup_verify.masking import masked_arguments
from teamgroup_verify.reports.verify_files import OUTPUTS, write_outputs
from teamgroup_verify.runs.cases import Case, Lost
from teamgroup_verify.runs.digests import digest, instance_digest
from teamgroup_verify.runs.execute import Agenda, Progress, execute
from teamgroup_verify.runs.folder import RunFolder, starts_anew

_EVERYTHING = Variants()
_SECONDS_A_GIVEN_INSTANCE = 120.0
_LONG_RUN = 2000  # instances, from which the largest rungs are a small share of the time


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
    """Judge the reference and its claims, or else a ``solver``, on given or generated instances.

    Each of the ``claims`` is a ``Claim``, an id, or ``module:name``. With ``engine``, our compiled
    solver is checked too, and is compiled if need be.

    With an ``oracle``, which is a function as for ``solve`` or its ``module:name``, it checks that
    oracle's answers, holds it to ``mu`` if that is given, and judges the claims with it.

    Of the ``instances``, up to half are grown large with a known optimum. None has more than
    ``max_people``; the random ones have up to ``random_people``, by default 16. They have a
    ``max_size`` or pairs ``apart`` only if ``variants`` asks, or the solver and claims are ours.
    A guarantee, or a claim of your own, also meets the search of ``falsify``.

    A solver or oracle runs under several values of ``PYTHONHASHSEED``, or under ``hash_seed``
    alone. A given instance is tried ``repeat`` times, for a fault that comes only now and then; by
    default a solver is called a few dozen times, if that is quick.

    ``time_limit`` is for each instance, or each call of the solver. With ``out``, results are
    recorded there as they arrive, and its saved failures are replayed first. The same call goes on
    with an unfinished run; one of your own code only with ``resume``. Without ``out``,
    failing instances are saved only if ``failures_in`` names a folder.
    Ctrl-C ends the run with what was found, and ``interrupted`` set.
    """
    one_of(LP_METHODS, lp, "LP method")
    if any(n is not None and n < 1 for n in (instances, max_people, random_people, repeat)):
        raise InputError("instances, max_people, random_people and repeat must be at least 1")
    if unfit := [instance.name for instance in given if not variants.admits(instance)]:
        raise InputError(f"{unfit[0]}: uses a variant that the options rule out")
    if solver is not None and claims is not None:
        raise InputError("a solver is held to its guarantee, so claims cannot be chosen as well")
    if engine and (solver or oracle):
        raise InputError("--engine checks our own compiled code, so it takes no solver or oracle")
    chosen = claims is not None or solver is not None
    judged = [find_claim(one) if isinstance(one, str) else one for one in claims or ()]
    options = replay_options(
        claims or (),
        solver,
        oracle,
        variants,
        {
            "seed": seed,
            "lp": lp,
            "engine": engine,
            "mu": mu,
            # A replay is a given instance, which would have a longer limit.
            "time-limit": time_limit
            or (SECONDS_A_CALL if (solver or oracle) and not given else None),
        },
    )
    stated = stated_mu(oracle, mu, solver)
    only_our_claims = all(claim in CLAIMS.values() for claim in judged)
    # Whoever wrote a solver, an oracle or a claim vouches for no rule that they did not ask for.
    ours = not (solver or oracle) and only_our_claims
    variants = settled(variants, quotas=ours or bool(given))
    # These run in the process that judges them, so a worker has to take the blow if they crash.
    isolated = any(one.compatibility.predicate for one in given) or not only_our_claims
    users_code = isolated or not ours
    fresh = starts_anew(out, "verify", users_code=users_code, fresh=fresh, resume=resume)
    small, large = _sizes(instances, max_people, random_people)
    total, carried = len(given) or instances, dict[int, Instance]()
    ladders = Climbs(() if given else size_sweeps(seed, variants, large), total)
    generated = Generated(seed, small, variants, ladders.first_place, not (solver or oracle))

    def instance_at(number: int) -> Instance:
        if number in carried:
            return carried[number]
        if given:
            return given[number]
        rung = ladders.rung_at(number)
        return generated(number) if rung is None else plant(rung).instance

    limit = _SECONDS_A_GIVEN_INSTANCE if given and time_limit is None else time_limit
    call_limit = SECONDS_A_CALL if limit is None else limit
    settings: dict[str, Any] = {
        "command": "verify",
        "instances": [instance_digest(instance) for instance in given] or instances,
        "max_people": large,
        "random_people": small,
        "variants": asdict(variants),
        "seed": seed,
        "lp": lp,
        "engine": engine,
        "repeat": repeat,
        "time_limit": limit,
    }

    with ExitStack() as stack:
        trial: Trial
        session: Session | None = None
        judging = max(_SECONDS_A_GIVEN_INSTANCE, call_limit) if given else None
        conditions = Conditions(seed, lp, judging)
        if oracle is not None:
            judged = _about_any_oracle(judged)
            session = asked = stack.enter_context(
                OracleSession(oracle, call_limit, hash_seed).opened()
            )
            trial = OracleTrial(asked, stated, judged, variants, conditions, call_limit)
            settings["oracle"] = [asked.name]
            settings["mu"] = stated and str(stated)
        elif solver is None:
            judged = list(CLAIMS.values()) if claims is None else judged
            trial = ReferenceTrial(judged, Conditions(seed, lp, limit, engine))
        else:
            judged = [promised(solver.guarantee, solver.mu)]
            session = stack.enter_context(Session(solver, call_limit, hash_seed).opened())
            trial = SolverTrial(session, solver.guarantee, solver.mu, variants, conditions, repeat)
            settings["solver"] = [solver.name, judged[0].statement]
            settings |= {
                "solver_command": masked_arguments(solver.arguments) or None,
                "guarantee": str(solver.guarantee),
                "mu": str(share(solver.mu)),
            }
        if session is not None:
            settings["hash_seeds"] = list(session.hash_seeds)
        if solver is None:
            settings["claims"] = [f"{c.id} {digest(c.statement)}" for c in judged]
        folder = None
        if out is not None:
            folder = stack.enter_context(RunFolder(Path(out), settings, OUTPUTS, fresh, command))
        saved_in = failures_in if out is None else Path(out, "failures")
        saved = saved_failures(Path(out, "failures"), engine) if out is not None else []
        replays = [instance for instance in saved if variants.admits(instance)]

        terms: dict[str, Any] = {
            "instances": instances,
            "max_people": large,
            "seed": seed,
            "call_limit": call_limit,
        }
        hunted = oracle_hunts if oracle else partial(hunts, judged, solver)
        searches = dict(enumerate(() if given else hunted(variants, **terms), total))
        work = CampaignWork(trial, generated, session, repeat)
        subject = "approx-tg" if solver is None else SOLVER
        tally = Tally(subject, keep_instances=bool(given))
        failures, lost, interrupted = Failures(saved_in, session, engine), {}, False
        try:
            for replay in replays:
                replayed = work(replay)
                for property, message in replayed["findings"]:
                    failures.add(property, message, replay, -1, replayed.get("hash_seed"))
            rest = (
                Case(str(n), given[n] if given else (n, None)) for n in range(ladders.first_place)
            )
            agenda = Agenda(
                chain(ladders.starts(), (Case(str(n), one) for n, one in searches.items()), rest)
            )
            results = execute(
                work, agenda, jobs=jobs, scheduler=scheduler, folder=folder, isolated=isolated
            )
            for done, (key, result) in enumerate(stack.enter_context(closing(results)), 1):
                number = int(key)
                if above := ladders.after(number, result):
                    agenda.put_first(above)
                if isinstance(result, Lost):
                    name = "a search" if number in searches else instance_at(number).name
                    lost[number] = f"{name}: {result.reason}"
                else:
                    if "instance" in result:
                        found = instance_from_json(result["instance"])
                        carried[number] = with_meta_of(given[number], found) if given else found
                    tally.add(number, result)
                    for property, message in dict(reversed(result["findings"])).items():
                        failures.add(
                            property, message, instance_at(number), number, result.get("hash_seed")
                        )
                if progress:
                    progress(done, total + len(searches))
            failures.shrink(trial, rename=not given)
        except KeyboardInterrupt:
            interrupted = True

        report = tally.report(
            judged,
            instance_at,
            seed=seed,
            failures=tuple(
                with_replay(one, options) for one in failures.results(solver is not None)
            ),
            interrupted=interrupted,
            lost=tuple(reason for _, reason in sorted(lost.items())),
        )
        reused = len(folder.reused.difference(map(str, searches))) if folder else 0
        report = replace(report, replayed=len(replays), reach=ladders.reach(), reused=reused)
        unconfirmed = what_is_unconfirmed(report, given=bool(given), chosen=chosen)
        report = replace(report, unconfirmed=unconfirmed)
        if folder is not None:
            sizes = tally.sizes(float(share(solver.mu)) if solver else 1.0)
            write_outputs(folder.path, report, judged, tally.points, sizes, command)
        return report


def _about_any_oracle(claims: Sequence[Claim]) -> list[Claim]:
    fitting = [c for c in claims or CLAIMS.values() if uses_lp(c) and c.oracle is None]
    if unfit := [claim.id for claim in claims if claim not in fitting]:
        raise InputError(f"the claim {unfit[0]} takes no oracle of your own")
    return [claim for claim in fitting if claim.expected != "untestable"]


def _sizes(instances: int, max_people: int | None, random_people: int | None) -> tuple[int, int]:
    """The most people in a random instance, and in a grown one."""
    large = max_people or (MOST_PEOPLE if instances >= _LONG_RUN else USUAL_PEOPLE)
    return min(random_people or random_size(large), large), large
