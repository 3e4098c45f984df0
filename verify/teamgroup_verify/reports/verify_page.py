"""The HTML report of ``verify``, with its plots and its drawings of counterexamples."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from math import ceil
from pathlib import Path
from textwrap import dedent
from typing import NamedTuple

from teamgroup_ref.io.atomic import write_atomically
from teamgroup_ref.io.json_files.instance import instance_to_json
from teamgroup_ref.model import Instance, Solution
from teamgroup_ref.paper.end_to_end import ROUNDINGS
from teamgroup_ref.paper.oracles.registry import oracles_for
from teamgroup_ref.solving import ALGORITHMS, solve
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
from teamgroup_verify.reports.drawing import BLUE, PALE_RED, RED, canvas, data_uri, label, rendered
from teamgroup_verify.reports.failures import account
from teamgroup_verify.reports.grouping_plot import MOST_PEOPLE_WHOLE, draw_whole
from teamgroup_verify.reports.pages import page
from teamgroup_verify.reports.slack import write_slack

Points = Mapping[str, Collection[tuple[float, float]]]
_COLUMNS = 4


class _Counterexample(NamedTuple):
    title: str
    caption: str
    image: str
    source: str
    details: str = ""
    """For a failure: its instance, the answer, and the command that repeats it."""


def write_page(
    folder: Path,
    report: Report,
    claims: Sequence[Claim],
    points: Points,
    sizes: Sizes,
    origin: Mapping[str, str],
) -> None:
    """Write ``report.html`` and ``ratios.png``. ``origin`` says how the run was made."""
    content = page(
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
        slack=write_slack(folder, generated=not report.given),
        failed=bool(report.failures),
        counterexamples=list(_counterexamples(report, {claim.id: claim for claim in claims})),
    )
    write_atomically(folder / "report.html", content)
    if sizes.points:
        write_atomically(folder / "ratios.png", bound_plot(sizes, "png"))


def _ratio_plots(points: Points) -> str:
    """Plot each claim's ratios against its bounds, and return the figure as a data URI."""
    if not points:
        return ""
    columns, rows = min(_COLUMNS, len(points)), ceil(len(points) / _COLUMNS)
    with canvas(max(4, 2.7 * columns), max(3.6, 2.5 * rows)) as figure:
        for number, (id, pairs) in enumerate(points.items(), 1):
            axes = figure.add_subplot(rows, columns, number)
            bounds, ratios = zip(*sorted(pairs), strict=True)
            right = max(1.05, *bounds)
            axes.fill_between([0, right], 0, [0, right], color=PALE_RED)
            axes.plot([0, right], [0, right], color=RED, linewidth=0.8)
            colours = [RED if ratio < bound else BLUE for bound, ratio in sorted(pairs)]
            axes.scatter(bounds, ratios, s=9, c=colours, alpha=0.6, linewidths=0, clip_on=False)
            axes.set(xlim=(0, right), ylim=(0, 1.05))
            axes.set(title=label(id, 30), xlabel="bound", ylabel="ratio")
        return data_uri(rendered(figure, "svg"))


def _counterexamples(report: Report, claims: Mapping[str, Claim]) -> Iterator[_Counterexample]:
    for failure in report.failures:
        claim = claims.get(failure.property)
        caption, *details = account(replace(failure, instance=without_meta(failure.instance)))
        drawn = _counterexample(failure.property, caption, failure.instance, claim)
        yield drawn._replace(source="", details=dedent("\n".join(details)))
    for result in report.claims:
        if result.counterexample is not None and result.expected == "refuted":
            instance = result.counterexample
            caption = f"{result.statement}. This fails on {instance.name}. {result.note}"
            yield _counterexample(result.id, caption, instance, claims.get(result.id))


def _counterexample(
    title: str, caption: str, instance: Instance, claim: Claim | None
) -> _Counterexample:
    """Draw the teams that a claim's algorithm forms on an instance, beside those of the optimum."""
    if not instance.people:
        return _Counterexample(title, caption, "", "")
    if len(instance.people) > MOST_PEOPLE_WHOLE:
        return _Counterexample(title, f"{caption} It is too large to draw.", "", "")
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
        panels = figure.subplots(1, len(groupings), squeeze=False)[0]
        for axes, (name, solution) in zip(panels, groupings.items(), strict=True):
            draw_whole(axes, Rules(instance), solution, name)
        image = data_uri(rendered(figure, "svg"))
    source = "" if instance.compatibility.predicate else instance_to_json(without_meta(instance))
    return _Counterexample(title, caption, image, source)
