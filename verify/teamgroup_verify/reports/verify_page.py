"""The page of a campaign."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from math import ceil
from textwrap import dedent
from typing import NamedTuple

from teamgroup_ref.io.json_files.instance import instance_to_json
from teamgroup_ref.model import Instance, Solution
from teamgroup_ref.paper.oracles.registry import oracles_for
from teamgroup_ref.solving import ALGORITHMS, ROUNDINGS, solve
from teamgroup_verify.campaign.report import Report
from teamgroup_verify.campaign.tally import Sizes
from teamgroup_verify.claims.claim import Claim
from teamgroup_verify.claims.evidence import LEGAL, Evidence
from teamgroup_verify.claims.private import without_meta
from teamgroup_verify.judge.baselines.exact import solve_exact
from teamgroup_verify.judge.rules import Rules
from teamgroup_verify.legal.storing import has_run
from teamgroup_verify.reports import tables
from teamgroup_verify.reports.bound_plot import bound_plot
from teamgroup_verify.reports.drawing import canvas, data_uri, label, rendered
from teamgroup_verify.reports.failures import account
from teamgroup_verify.reports.grouping_plot import MOST_PEOPLE_WHOLE, draw_whole
from teamgroup_verify.reports.pages import page

Points = Mapping[str, Collection[tuple[float, float]]]
_COLUMNS = 4


class _Exhibit(NamedTuple):
    title: str
    caption: str
    image: str
    source: str
    details: str = ""
    """Of a failure: its instance, the answer, and the command that repeats it."""


def verify_page(
    report: Report, claims: Sequence[Claim], points: Points, sizes: Sizes, origin: Mapping[str, str]
) -> str:
    return page(
        "verify.html",
        seed=report.seed,
        origin=origin,
        title="teamgroup verify",
        ok=report.ok and not report.unconfirmed,
        conclusion=tables.conclusion(report),
        headline=tables.headline(report),
        tables=list(tables.tables(report, statements=True)),
        remarks=list(tables.remarks(report)),
        ratios=_ratio_plots({c.id: points[c.id] for c in report.claims if points.get(c.id)}),
        sizes=data_uri(bound_plot(sizes, "svg")) if sizes.points else "",
        failed=bool(report.failures),
        exhibits=list(_exhibits(report, {claim.id: claim for claim in claims})),
    )


def _ratio_plots(points: Points) -> str:
    if not points:
        return ""
    columns, rows = min(_COLUMNS, len(points)), ceil(len(points) / _COLUMNS)
    with canvas(max(4, 2.7 * columns), max(3.6, 2.5 * rows)) as figure:
        for number, (id, pairs) in enumerate(points.items(), 1):
            axes = figure.add_subplot(rows, columns, number)
            bounds, ratios = zip(*sorted(pairs), strict=True)
            right = max(1.05, *bounds)
            axes.fill_between([0, right], 0, [0, right], color="#fbe9e7")
            axes.plot([0, right], [0, right], color="#b3261e", linewidth=0.8)
            colours = [
                "#b3261e" if r < b else "#2456a6" for b, r in zip(bounds, ratios, strict=True)
            ]
            axes.scatter(bounds, ratios, s=9, c=colours, alpha=0.6, linewidths=0, clip_on=False)
            axes.set(
                xlim=(0, right), ylim=(0, 1.05), title=label(id, 30), xlabel="bound", ylabel="ratio"
            )
        return data_uri(rendered(figure, "svg"))


def _exhibits(report: Report, claims: Mapping[str, Claim]) -> Iterator[_Exhibit]:
    for failure in report.failures:
        claim = claims.get(failure.property)
        caption, *details = account(replace(failure, instance=without_meta(failure.instance)))
        exhibit = _exhibit(failure.property, caption, failure.instance, claim)
        yield exhibit._replace(source="", details=dedent("\n".join(details)))
    for result in report.claims:
        if result.counterexample is not None and result.expected == "refuted":
            caption = (
                f"{result.statement}. This fails on {result.counterexample.name}. {result.note}"
            )
            yield _exhibit(result.id, caption, result.counterexample, claims.get(result.id))


def _exhibit(title: str, caption: str, instance: Instance, claim: Claim | None) -> _Exhibit:
    if not instance.people:
        return _Exhibit(title, caption, "", "")
    if len(instance.people) > MOST_PEOPLE_WHOLE:
        return _Exhibit(title, f"{caption} It is too large to draw.", "", "")
    best = solve_exact(instance, work_limit=5)
    groupings: dict[str, Solution] = {}
    if claim is not None and claim.id != "guarantee" and claim.algorithm in ALGORITHMS:
        name, named = str(claim.algorithm), [claim.oracle] if claim.oracle else None
        oracles = (named or oracles_for(instance)) if name in ROUNDINGS else ["exact"]
        answers = (solve(instance, name, oracle=oracle, work_limit=5) for oracle in oracles)
        groupings[name] = min(answers, key=lambda answer: answer.profit or 0)
        if name in ROUNDINGS and has_run(instance):
            groupings["the legal run"] = Evidence(instance).run(name, LEGAL).solution
    groupings["the optimum" if best.status == "optimal" else "the best found"] = best
    with canvas(5 * len(groupings), 4.4) as figure:
        for number, (name, solution) in enumerate(groupings.items(), 1):
            draw_whole(
                figure.add_subplot(1, len(groupings), number), Rules(instance), solution, name
            )
        image = data_uri(rendered(figure, "svg"))
    source = "" if instance.compatibility.predicate else instance_to_json(without_meta(instance))
    return _Exhibit(title, caption, image, source)
