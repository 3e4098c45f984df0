"""A stored run of ``verify``."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction
from typing import Any, NamedTuple

from teamgroup_ref.io.files import read_instance
from teamgroup_ref.io.json_files.text import loads
from teamgroup_verify.campaign.failures import ENGINE_PREFIX, label_of
from teamgroup_verify.campaign.report import Failure, Report, lost_cases
from teamgroup_verify.campaign.tally import Sizes, Tally
from teamgroup_verify.claims.claim import Claim
from teamgroup_verify.claims.ledger import CLAIMS
from teamgroup_verify.json_data import NOT_STORED, from_data
from teamgroup_verify.masking import masked
from teamgroup_verify.runs.folder import JOURNAL
from teamgroup_verify.stored.run import StoredRun
from teamgroup_verify.subjects.observation import Observation
from teamgroup_verify.subjects.solver import SOLVER


class StoredCampaign(NamedTuple):
    """The report of a stored run, and what its page needs."""

    report: Report
    claims: list[Claim]
    tally: Tally
    sizes: Sizes


def read_campaign(run: StoredRun) -> StoredCampaign:
    """Read a run of any release. One that was killed has no report, and is tallied anew."""
    with run.reading("run.json"):
        solver, claims = run.manifest.get("solver"), _claims(run.manifest)
        subject = SOLVER if solver else run.manifest.get("algorithm", "approx-tg")
        tally = Tally(subject, keep_instances=isinstance(run.manifest["instances"], list))
        mu = Fraction(run.manifest.get("mu") or _mu(solver[1] if solver else ""))
    with run.reading(JOURNAL):
        results = {at: Observation.from_result(result) for at, result in run.results().items()}
        for number, seen in results.items():
            tally.add(number, seen)
    if not (run.folder / "report.json").exists():
        report = _unfinished(run, results, tally, claims)
    else:
        with run.reading("report.json") as path:
            report = from_data(Report, loads(path.read_text("utf-8")))
    if report.lost and not report.incomplete:  # the first release let that pass
        report = _marked_incomplete(report)
    # The folder may have been moved since, and earlier releases masked no secret.
    failures = (
        replace(
            f,
            replay=None,
            message=masked(f.message, run.manifest.get("solver_command") or ()),
            instance_file=f.instance_file and run.folder / "failures" / f.instance_file.name,
        )
        for f in report.failures
    )
    sizes = tally.sizes(float(mu))
    return StoredCampaign(replace(report, failures=tuple(failures)), claims, tally, sizes)


def _claims(manifest: Mapping[str, Any]) -> list[Claim]:
    if "solver" in manifest:
        return [Claim(id="guarantee", statement=manifest["solver"][1], bound=lambda facts: 0)]
    ids = (entry.rpartition(" ")[0] for entry in manifest["claims"])
    return [CLAIMS.get(id) or Claim(id=id, bound=lambda facts: 0, algorithm="") for id in ids]


def _mu(statement: str) -> Fraction:
    """Read μ from the statement of a guarantee, where alone earlier releases recorded it."""
    _, stated, mu = statement.rpartition("μ = ")
    return Fraction(mu if stated else 1)


def _marked_incomplete(report: Report) -> Report:
    claims = (replace(c, verdict="undecided") if c.verdict == "holds" else c for c in report.claims)
    return replace(report, claims=tuple(claims), incomplete=lost_cases(len(report.lost)))


def _unfinished(
    run: StoredRun, results: Mapping[int, Observation], tally: Tally, claims: list[Claim]
) -> Report:
    messages = defaultdict(list)
    for _, seen in sorted(results.items()):
        for property, message in dict(reversed(seen.findings)).items():
            messages[property].append(message)
    failures, prefix = [], ENGINE_PREFIX * run.manifest.get("engine", False)
    for property, found in sorted(messages.items()):
        file = min(
            run.folder.glob(f"failures/{prefix}{label_of(property)}-{'?' * 8}.json"), default=None
        )
        instance = read_instance(file) if file else NOT_STORED
        message = f"it was not yet shrunk; on the first to fail, {found[0]}"
        failures.append(Failure(property, message, len(found), instance, file))
    return tally.report(
        claims,
        lambda number: replace(NOT_STORED, name=results[number].name),
        seed=run.manifest["seed"],
        failures=tuple(failures),
        interrupted=True,
    )
