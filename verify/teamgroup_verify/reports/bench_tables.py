"""A scoreboard as tables and sentences, for the terminal, Markdown and the page alike."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from math import ceil, floor
from statistics import fmean

from teamgroup_verify.benchmarking.baseline import Regression
from teamgroup_verify.benchmarking.pairs import WHOLE_SET, Change, Ratio
from teamgroup_verify.benchmarking.records import BROKEN, FilesRun
from teamgroup_verify.benchmarking.scores import RunScore, Scoreboard
from teamgroup_verify.reports.tables import Table

_INFINITE = 1e6  # a larger ratio is one to an old figure of 0
_MOST_LISTED = 12  # files or undecided figures; the rest are only counted
# An undecided figure gets a line of its own if its profit is below this factor, or its time or
# memory above that one. Factors nearer to 1 show smaller possible losses, among more noise.
_NOTABLE_LOSS, _NOTABLE_RISE = 0.995, 1.05


def _ratio(value: float | None) -> str:
    """Format a ratio, without ever rounding one that is below 1 up to 1."""
    return "-" if value is None else f"{value if value >= 1 else min(value, 0.9999):.4f}"


def headline(board: Scoreboard) -> str:
    """One line on what was run: the instances, the seeds and the limit."""
    of = f" ({board.set} set)" if board.set else ""
    reused = f"; {board.reused:,} run(s) reused from the earlier run" if board.reused else ""
    limits = f"{board.seeds} seed(s), {board.time_limit:g} s a run"
    return f"{len(board.instances):,} instance(s){of}, {limits}{reused}."


def solver_table(board: Scoreboard) -> Table:
    """The table with a row of scores for each solver."""
    header = ["solver", "answered", "best", "mean ratio", "worst", "to bound"]
    header += ["primal integral", "mean s", "peak MiB"]
    rows = [
        [
            one.name + " (disqualified)" * one.disqualified,
            f"{one.answered}/{one.runs}",
            one.best,
            _ratio(one.mean_ratio),
            _ratio(one.worst_ratio),
            _ratio(one.mean_ratio_to_bound),
            f"{one.primal_integral:.4f}",
            f"{one.mean_seconds:,.3f}",
            f"{one.peak_mib:,.0f}",
        ]
        for one in board.solvers
    ]
    return Table("Solvers", header, rows, header[1:])


def instance_table(board: Scoreboard) -> Table:
    """The table of each solver's mean ratio on each instance, or of why it has none."""
    runs = defaultdict(list)
    for run in board.runs:
        runs[run.instance, run.solver].append(run)

    def cell(own: list[RunScore]) -> str:
        if own and not any(run.profit or run.outcome == "answered" for run in own):
            return own[0].outcome
        return _ratio(fmean(run.ratio for run in own) if own else None)

    names = [solver.name for solver in board.solvers]
    rows = [
        [
            one.name,
            f"{one.best:,f}",
            "-" if one.bound is None else "optimal" if one.bound == one.best else f"{one.bound:,f}",
            *(cell(runs[one.name, name]) for name in names),
        ]
        for one in board.instances
    ]
    header = ["instance", "best known", "bound", *names]
    return Table("Ratio to the best known", header, rows, header[1:])


def ratio_tables(board: Scoreboard) -> Iterator[Table]:
    """For each solver that ran in pairs, a table of its figures over the old side's."""

    def cell(one: Ratio | None) -> str:
        if one is None:
            return "-"
        digits = 3 if one.measure == "profit" else 2
        ends, unit = "", 10**digits
        if one.low is not None and one.high is not None:  # rounded outwards, never to a point
            low, high = floor(one.low * unit) / unit, ceil(one.high * unit) / unit
            ends = f" ({low:.{digits}f}–{high:.{digits}f})"
        return f"{one.ratio:,.{digits}f}{ends}" if one.ratio < _INFINITE else "∞"

    for solver in board.solvers:
        own = {(r.instance, r.measure): r for r in board.ratios if r.solver == solver.name}
        measures = list(dict.fromkeys(measure for _, measure in own))
        names = [*(one.name for one in board.instances), *[WHOLE_SET] * (len(board.instances) > 1)]
        rows = [[name, *(cell(own.get((name, m))) for m in measures)] for name in names]
        if own:
            title = f"{solver.name} over {board.against}, with 95% confidence intervals"
            yield Table(title, ["instance", *measures], rows, measures)


def _change(one: Regression) -> str:
    """Describe a loss or a gain in words, with its figures."""
    where = f"{one.solver} on {one.instance}"
    if isinstance(one, Change) or one.kind == "larger":
        measure = one.measure if isinstance(one, Change) else "peak memory"
        form = {"slower": "{:,.5g} s", "poorer": "{:,.7g}", "larger": "{:,.5g} MiB"}[one.kind]
        figures = f": {form.format(one.after)} against {form.format(one.before)}"
        if one.instance == WHOLE_SET:
            # Each instance counts alike, so no sum of profits would agree with the share.
            figures = " on average" + figures * (one.kind != "poorer")
        share = f"{abs(one.factor - 1):.1%} " * (one.factor < _INFINITE)
        change = share + ("more" if one.factor > 1 else "less")
        return f"{where} has {change} {measure}{figures}, over {one.rounds} rounds"
    if one.kind == "slower":
        return (
            f"{where} is {one.factor:.2f} times slower: {one.after:.4g} s against "
            f"{one.before:.4g} s at this machine's speed, over {one.rounds} rounds"
        )
    return (
        f"{where} earns {1 - one.factor:.1%} less: {one.after:,.10g} against {one.before:,.10g}, "
        f"over {one.rounds} rounds"
    )


def failures(board: Scoreboard) -> Iterator[str]:
    """Yield a line for each solver's first fault of each kind, and for every regression."""
    times = Counter((run.solver, run.outcome) for run in board.faults)
    for run in board.faults:
        if count := times.pop((run.solver, run.outcome), 0):
            label = "BROKEN" if run.outcome in BROKEN else "DISQUALIFIED"
            yield (
                f"{label}: {run.solver}, {run.outcome} in {count} run(s). "
                f"On {run.instance} with seed {run.seed}: {run.message}"
            )
    for name in board.answered_nothing:
        yield f"FAILED: {name} timed out or declined in every run."
    for one in board.regressions:
        yield f"REGRESSION: {_change(one)}"


def _seems_worse(one: Regression) -> bool:
    """Whether an undecided figure looks bad enough to be worth a line of its own."""
    return one.factor < _NOTABLE_LOSS if one.kind == "poorer" else one.factor > _NOTABLE_RISE


def _files_run(files: FilesRun, against: str | None) -> Iterator[str]:
    for side, names in ((f"At {against}", files.old), ("In the work tree", files.new)):
        names = sorted(names, key=lambda name: name not in files.changed)
        shown = [name + " (differs)" * (name in files.changed) for name in names[:_MOST_LISTED]]
        more = f" and {len(names) - len(shown):,} more" * (len(names) > len(shown))
        yield f"{side}, {files.solver} ran these files: {', '.join(shown) or 'none'}{more}."
    if not files.changed:
        yield f"No file that {files.solver} ran differs between the two sides."


def remarks(board: Scoreboard) -> Iterator[str]:
    """Yield the notes that go under the tables: gains, doubts, and what was not compared."""
    for one in board.improvements:
        kept = f" It is saved as {one.file}." if one.file else ""
        yield (
            f"NEW BEST: {one.solver} earns {one.profit:,f} on {one.instance}, which beats the best "
            f"known, {one.best_known:,f}.{kept}"
        )
    if not board.set:
        yield "The best known is the best of this run and of one more by price-and-dive."
    for change in board.gains:
        yield f"GAIN: {_change(change)}."
    for name in board.new_solvers:
        yield f"{name} does not exist at {board.against}, so it is new, and is not compared."
    if board.broken_base and (board.failed or not board.comparison_error):
        base = board.baseline or board.against
        yield f"{base} is broken, and those runs are not compared: {board.broken_base}"
    for files in board.files_run:
        yield from _files_run(files, board.against)
    seem_worse = [one for one in board.undecided if _seems_worse(one)]
    for change in seem_worse[:_MOST_LISTED]:
        yield f"Undecided: {_change(change)}."
    if rest := len(board.undecided) - len(seem_worse[:_MOST_LISTED]):
        yield (
            f"{rest} {'more ' * bool(seem_worse)}figure(s) are undecided: the runs are too few or "
            "too noisy to rule out a loss. The intervals show how large."
        )
    if board.not_compared:
        yield f"{board.not_compared} pair(s) of a solver and an instance were not compared."
    if board.unconfirmed:
        yield (
            f"In {board.unconfirmed} run(s), a stated bound or optimality was neither confirmed "
            "nor refuted; no figure here rests on it."
        )
    for name in board.timed_cold:
        yield f"{name} did not get through its warm-up, so its times include that."
    if refusal := next((run for run in board.runs if run.outcome == "refused"), None):
        yield f"{refusal.solver} refused {refusal.instance}: {refusal.message}"
    for case in board.lost:
        yield f"No result for {case}."


def conclusion(board: Scoreboard) -> str:
    """The report's last line, which says whether the benchmark passed, and if not, why."""
    base = board.baseline or board.against
    if board.failed:
        kinds = [run.outcome for run in board.faults] + [one.kind for one in board.regressions]
        kinds += ["no answer"] * len(board.answered_nothing)
        return f"FAILED: {', '.join(dict.fromkeys(kinds))}"
    if board.comparison_error:
        return f"NOT COMPARED: {base} is broken: {board.comparison_error}"
    if not board.ok:
        return f"{'INTERRUPTED' if board.interrupted else 'INCOMPLETE'}: some runs are missing"
    line = "OK: no wrong answer"
    if board.never_compared:
        line += f", but {', '.join(board.never_compared)} was NOT compared with {base}"
    elif base:
        line += f", and no {'significant ' * bool(board.undecided)}regression from {base}"
        line += f"; {len(board.undecided)} figure(s) are undecided" * bool(board.undecided)
    if silent := sum(one.runs - one.answered for one in board.solvers):
        line += f"; {silent} run(s) timed out or were refused, and count as 0"
    return line
