"""A stored run of ``verify``."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import is_dataclass, replace
from decimal import Decimal
from fractions import Fraction
from pathlib import Path
from types import UnionType
from typing import Any, NamedTuple, get_args, get_origin, get_type_hints

from teamgroup_ref.io.files import read_instance
from teamgroup_ref.io.json_files.instance import instance_from_data
from teamgroup_ref.io.json_files.solution import solution_from_data
from teamgroup_ref.io.json_files.text import loads
from teamgroup_ref.model import Instance, Solution
from teamgroup_verify.campaign.failures import ENGINE_PREFIX, label_of
from teamgroup_verify.campaign.report import Failure, Report, lost_cases
from teamgroup_verify.campaign.tally import Sizes, Tally
from teamgroup_verify.campaign.trials import SOLVER
from teamgroup_verify.claims.claim import Claim
from teamgroup_verify.claims.ledger import CLAIMS
from teamgroup_verify.masking import masked
from teamgroup_verify.runs.cases import Result
from teamgroup_verify.runs.folder import JOURNAL
from teamgroup_verify.stored.run import StoredRun

_NOT_STORED = Instance([], [], name="(an instance that was not stored)")


class StoredCampaign(NamedTuple):
    report: Report
    claims: list[Claim]
    tally: Tally
    sizes: Sizes


def read_campaign(run: StoredRun) -> StoredCampaign:
    """The verdicts are the stored ones. A run that was killed is tallied from its results."""
    results = run.results()
    with run.reading("run.json"):
        solver, claims = run.manifest.get("solver"), _claims(run.manifest)
        subject = SOLVER if solver else "approx-tg"
        tally = Tally(subject, keep_instances=isinstance(run.manifest["instances"], list))
        mu = Fraction(run.manifest.get("mu") or _mu(solver[1] if solver else ""))
    with run.reading(JOURNAL):
        for number, result in results.items():
            tally.add(number, {"basic": False} | result)  # the first release did not record it
    if not (run.folder / "report.json").exists():
        report = _unfinished(run, results, tally, claims)
    else:
        with run.reading("report.json") as path:
            report = _restored(Report, loads(path.read_text("utf-8")))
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
    """Earlier releases recorded it only there."""
    _, stated, mu = statement.rpartition("μ = ")
    return Fraction(mu if stated else 1)


def _marked_incomplete(report: Report) -> Report:
    claims = (replace(c, verdict="undecided") if c.verdict == "holds" else c for c in report.claims)
    return replace(report, claims=tuple(claims), incomplete=lost_cases(len(report.lost)))


def _restored(kind: Any, value: Any) -> Any:
    """The reverse of ``Report.to_data``. Fields that a release did not write keep their default."""
    if kind is Instance:
        return _NOT_STORED if value is None else instance_from_data(value)
    if kind is Solution:
        return solution_from_data(value)
    if isinstance(kind, UnionType):
        return None if value is None else _restored(get_args(kind)[0], value)
    if isinstance(kind, type) and is_dataclass(kind):
        hints = get_type_hints(kind).items()
        return kind(**{name: _restored(hint, value[name]) for name, hint in hints if name in value})
    if get_origin(kind) is tuple:
        return tuple(_restored(get_args(kind)[0], item) for item in value)
    if get_origin(kind) is Mapping:
        return {key: _restored(get_args(kind)[1], item) for key, item in value.items()}
    return kind(value) if kind in (int, float, Decimal, Path) else value


def _unfinished(
    run: StoredRun, results: Mapping[int, Result], tally: Tally, claims: list[Claim]
) -> Report:
    messages = defaultdict(list)
    for _, result in sorted(results.items()):
        for property, message in dict(reversed(result["findings"])).items():
            messages[property].append(message)
    failures, prefix = [], ENGINE_PREFIX * run.manifest.get("engine", False)
    for property, found in sorted(messages.items()):
        file = min(
            run.folder.glob(f"failures/{prefix}{label_of(property)}-{'?' * 8}.json"), default=None
        )
        instance = read_instance(file) if file else _NOT_STORED
        message = f"it was not yet shrunk; on the first to fail, {found[0]}"
        failures.append(Failure(property, message, len(found), instance, file))
    return tally.report(
        claims,
        lambda number: replace(_NOT_STORED, name=results[number]["name"]),
        seed=run.manifest["seed"],
        failures=tuple(failures),
        interrupted=True,
    )
