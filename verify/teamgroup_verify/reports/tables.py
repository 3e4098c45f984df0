"""Turn the report of ``verify`` into tables and sentences, for the terminal and for files."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from typing import NamedTuple

from teamgroup_verify.campaign.report import ClaimResult, Report
from teamgroup_verify.claims.ledger import FEASIBLE

_CHECKED = "Each answer was checked for feasibility and for false statements"


class Table(NamedTuple):
    """A table in no particular format. ``numeric`` names the columns to align to the right."""

    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[object]]
    numeric: Sequence[str]


def figure(value: float | None) -> str:
    """Format a ratio with three decimals, or as a dash if there is none."""
    return "-" if value is None else f"{value:.3f}"


def _interval(low: Decimal, high: Decimal) -> str:
    return f"{low:,f}" if low == high else f"{low:,f} to {high:,f}"


def headline(report: Report) -> str:
    """Say how many instances were tested, and what was checked on them."""
    line = f"{report.instances:,} instance(s), {report.proven:,} with a proven optimum"
    if _feasibility_only(report):
        line = f"{report.instances:,} instance(s)"
    replays = f"; {report.replayed} saved failure(s) replayed first" if report.replayed else ""
    reused = f"; {report.reused:,} result(s) reused from the earlier run" if report.reused else ""
    line = f"{line}; seed {report.seed}{replays}{reused}."
    if _feasibility_only(report):
        return f"{line} {_CHECKED}, and not for how much it earns: no guarantee was given."
    if [claim.id for claim in report.claims] == ["guarantee"]:
        return f"{line} {_CHECKED}, and against the guarantee: {report.claims[0].statement}."
    return line


def _feasibility_only(report: Report) -> bool:
    return [claim.statement for claim in report.claims] == [FEASIBLE]


def conclusion(report: Report) -> str:
    """Give the verdict on the whole run in one line, which starts with a word such as OK."""
    if report.failures:
        return f"FAILED: {', '.join(failure.property for failure in report.failures)}"
    if report.interrupted:
        return "INTERRUPTED: nothing had failed so far"
    if report.incomplete:
        return f"INCOMPLETE: {report.incomplete}"
    if report.unconfirmed:
        return f"UNCONFIRMED: no failures, but {report.unconfirmed}"
    if report.unsettled and any(one.stated_mu for one in report.oracles):
        return "OK: no failures, but the stated μ is undecided"
    if [(claim.id, claim.verdict) for claim in report.claims] == [("guarantee", "undecided")]:
        return "OK: no failures, but the guarantee is undecided"
    if report.earned_nothing:
        return "OK: no failures, but the solver earned nothing on any instance"
    return "OK: no failures"


def _claim_row(claim: ClaimResult) -> list[object]:
    closest = claim.closest
    near = f"{closest.ratio:.3f} / {closest.bound:.3f}" if closest and closest.bound else "-"
    known = " (known)" if claim.verdict == claim.expected == "refuted" else ""
    known += " (legal run)" * (claim.refuted_on == "a legal run")
    worst = figure(claim.worst_ratio)
    return [claim.id, claim.verdict + known, f"{claim.checked:,}", claim.undecided, worst, near]


def tables(report: Report, statements: bool = False) -> Iterator[Table]:
    """Yield the tables that apply to this run. ``statements`` adds the text of each claim."""
    if report.given:
        header = ["instance", "people", "tasks", "OPT", "LP", "Δ", "approx-tg"]
        rows: list[Sequence[object]] = [
            [
                one.name,
                f"{one.people:,}",
                f"{one.tasks:,}",
                _interval(one.optimum_low, one.optimum_high),
                " to ".join(dict.fromkeys(f"{v:,.7g}" for v in (one.lp_value, one.lp_bound))),
                one.delta if one.delta_exact else f"≥ {one.delta}",
                f"{one.profits['approx-tg']:,f}",
            ]
            for one in report.given
        ]
        yield Table("Instances", header, rows, header[1:])

    timed = any(one.mean_seconds is not None for one in report.algorithms)
    header = ["algorithm", "feasible", "worst ratio", "mean ratio", *["mean ms"] * timed]
    rows = [
        [
            one.name,
            f"{one.feasible:,}/{one.runs:,}",
            figure(one.worst_ratio),
            figure(one.mean_ratio),
        ]
        + [f"{1000 * (one.mean_seconds or 0):,.2f}"] * timed
        for one in report.algorithms
    ]
    if rows:
        yield Table("Algorithms", header, rows, header[1:])

    header = ["claim", "verdict", "checked", "undecided", "worst", "closest / bound"]
    rows = [_claim_row(claim) + [claim.statement] * statements for claim in report.claims]
    if not _feasibility_only(report):
        yield Table("Claims", header + ["statement"] * statements, rows, header[2:])

    if report.oracles:
        ours = report.oracles[0].proven_mu is not None
        header = ["oracle", "checked", "measured μ", "proven μ" if ours else "stated μ"]
        rows = [
            [o.name, f"{o.checked:,}", figure(o.measured_mu), figure(o.proven_mu or o.stated_mu)]
            for o in report.oracles
        ]
        yield Table("Oracles", header, rows, header[1:])

    if report.reach:
        short = any(one.ended for one in report.reach)
        header = ["dimension", "reached", *["of", "sweeps that ended early"] * short]
        rows = [
            [one.dimension, f"{one.reached:,}", *[f"{one.aim:,}", "; ".join(one.ended)] * short]
            for one in report.reach
        ]
        yield Table("Sizes reached", header, rows, ["reached", "of"])


def remarks(report: Report) -> Iterator[str]:
    """Yield the notes that a reader needs in order to understand the tables."""
    for claim in report.claims:
        if claim.verdict == "refuted" and claim.expected == "refuted" and claim.counterexample:
            where = f"{claim.refuted_on or 'our run'} of {claim.counterexample.name}"
            yield f"{claim.id} is false as printed, on {where}. {claim.note}"
        elif claim.verdict == "holds" and claim.expected == "refuted":
            yield f"{claim.id} is known to be false, though none of these instances shows it."
        elif claim.id == "theorem-2" and claim.verdict == "undecided" and not report.lost:
            yield "theorem-2 is an equality when μ = 1, so it needs an LP of up to 80 rows."
        elif claim.verdict == "untestable":
            yield f"{claim.id}: {claim.note}"
        if claim.closest and claim.closest.mean:
            yield (
                f"{claim.id} was tested in expectation, with {claim.draws:,} draws in all. It came "
                f"closest on {claim.closest.instance}: the mean ratio is {claim.closest.mean}, and "
                f"the bound {claim.closest.bound:.3f}."
            )
    if legal := max((claim.legal_runs for claim in report.claims), default=0):
        yield (
            f"On {legal:,} instance(s) the claims were also judged on a legal run: one with other "
            "dual solutions, tie-breaks and oracle answers than ours, which the paper also allows."
        )
    if any(one.proven_mu is None for one in report.oracles):
        yield (
            "The measured μ is the lowest seen, and the true one may be lower. Claims are judged "
            "with the stated μ, or else with the one measured on that instance."
        )
    for search in report.searches:
        skipped = f"; {search.skipped:,} were refused or timed out" * bool(search.skipped)
        yield (
            f"A search for the worst case of {search.claim} judged {search.tried:,} more "
            f"instance(s), of up to {search.largest} people{skipped}"
            f"{'; slow calls ended it early' * search.slowed}. "
            "teamgroup falsify searches for longer."
        )
    if _feasibility_only(report):
        yield (
            "These instances are fixed in advance. To search for one on which your solver does "
            "badly, use teamgroup falsify."
        )
    elif any(claim.verdict == "holds" for claim in report.claims):
        yield '"holds" means no counterexample among the instances checked; it is not a proof.'
    if any(claim.verdict == "undecided" for claim in report.claims):
        yield (
            '"undecided": no instance met the premises, an instance gave no result, or OPT is not '
            "known closely enough to compare a ratio with its bound."
        )
    if any(not end.startswith("failed") for one in report.reach for end in one.ended):
        yield "A time-out or a refusal is not a failure, but no larger size was tried after it."
    runs = {one.runs for one in report.algorithms if one.mean_seconds is not None}
    if len(runs) == 1 and min(runs) < report.instances:
        yield f"The algorithms are compared on the first {min(runs)} instances, which each one ran."
    if report.proven + report.optimum_not_needed < report.instances:
        yield "Where OPT is not proven, ratios are to its upper bound, so they may be too low."
    if report.pool_delta:
        yield (
            f"On {report.pool_delta:,} instance(s) the teams were too many to list, so Δ is taken "
            "to be the size of the largest team in the LP's pool. That can only raise the bounds."
        )
    if report.unsettled and report.oracles:
        yield f"On {report.unsettled:,} instance(s) the cheapest team, and so μ, is not known."
    elif report.unsettled:
        yield (
            f"On {report.unsettled:,} instance(s) the solver's stated bound or optimality was "
            "not checked, because OPT is not known closely enough."
        )
    for case in report.lost:
        yield f"No result for {case}."
