"""A sweep as tables and sentences, for the terminal, the page and LaTeX."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from pathlib import PurePath

from teamgroup_verify.experiments.results import Mean, Summary, Sweep
from teamgroup_verify.reports.tables import Table
from teamgroup_verify.text import printable

_MOST_FAILURES_SHOWN = 5
_LATEX = {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
_LATEX |= {"<": "$<$", ">": "$>$", "|": "$|$", "[": "{[}", "*": "{*}", "±": r"$\pm$"}
_LATEX |= {"†": r"$^\dagger$", **{sign: f"\\{sign}" for sign in "&%$#_{}"}}


def short_names(solvers: Iterable[str]) -> dict[str, str]:
    """A name for each solver that fits a legend: ``dir/mine.py:solve`` becomes ``mine``."""

    def shortened(name: str) -> str:
        found = re.fullmatch(r"(.+?)(\.py)?:(\w+)", name)
        return name if not found else PurePath(found[1]).name if found[3] == "solve" else found[3]

    short = {name: shortened(name) for name in solvers}
    uses = Counter(short.values())
    return {name: own if uses[own] == 1 else name for name, own in short.items()}


def conclusion(found: Sweep) -> str:
    """The verdict, in a line."""
    if found.failures:
        return f"FAILED: {len(found.failures):,} wrong answer(s) or refuted claim(s)"
    if found.interrupted or found.lost:
        return f"{'INTERRUPTED' if found.interrupted else 'INCOMPLETE'}: some runs are missing"
    return f"OK: {len(found.rows):,} run(s), and no wrong answer"


def _ratio_cell(summary: Summary) -> str:
    ratio = summary.ratio
    interval = "" if ratio.high is None else f" ± {ratio.high - ratio.mean:.3f}"
    return f"{ratio.mean:.3f}{interval}{'†' * bool(summary.to_a_bound)}"


def _time_cell(summary: Summary) -> str:
    milliseconds = 1000 * summary.seconds.mean
    return f"{milliseconds:,.{2 if milliseconds < 10 else 1 if milliseconds < 100 else 0}f}"


def _interval(mean: Mean, form: str) -> str:
    ends = "" if mean.low is None else f" ({mean.low:{form}} to {mean.high:{form}})"
    return f"{mean.mean:{form}}{ends}"


def tables(found: Sweep) -> list[Table]:
    """The ratios and the times at each point, and the solvers compared in pairs."""
    names = short_names(summary.solver for summary in found.summaries)
    several = len({summary.source for summary in found.summaries}) > 1 or not found.varied
    points = defaultdict(list)
    for summary in found.summaries:
        points[*[summary.source] * several, *summary.point.values()].append(summary)
    header = [*["instances"] * several, *found.varied, *names.values()]
    made = [
        Table(
            title, header, [[*at, *map(cell, own)] for at, own in points.items()], header[several:]
        )
        for title, cell in (
            ("Profit over the optimum: mean and 95% interval", _ratio_cell),
            ("Milliseconds for a run: geometric mean", _time_cell),
        )
    ]
    header = ["first", "second", "difference in ratio", "wins", "ties", "losses", "time factor"]
    pairs = [
        [
            *(names[pair.first], names[pair.second], _interval(pair.difference, "+.3f")),
            *(pair.wins, pair.ties, pair.losses, _interval(pair.time_factor, ".3g")),
        ]
        for pair in found.comparisons
    ]
    title = "The first against the second, on the same instances: mean and 95% interval"
    return made + [Table(title, header, pairs, header[2:])] * bool(pairs)


def remarks(found: Sweep) -> Iterator[str]:
    """What a reader needs in order not to misread the tables."""
    yield from found.failures[:_MOST_FAILURES_SHOWN]
    if loose := sum(row.ratio_to == "bound" for row in found.rows):
        yield (
            f"† In {loose:,} run(s) the optimum is not proven, so the ratio is to a proven upper "
            "bound and may be too low. A longer --time-limit proves more."
        )
    elif found.rows:
        yield "Every ratio is to a proven optimum."
    others = Counter((row.solver, row.status) for row in found.rows if row.status != "ok")
    for (solver, status), count in others.items():
        yield f"{solver}: {count:,} run(s) count as 0, with the status {status!r}."
    for case in found.lost:
        yield f"No result for {case}."


def latex(table: Table) -> str:
    """A ``tabular`` that needs no package. Users' text stays text."""

    def line(cells: Iterable[object]) -> str:
        texts = ("".join(_LATEX.get(sign, sign) for sign in printable(str(cell))) for cell in cells)
        return " & ".join(texts) + r" \\"

    columns = "".join("r" if name in table.numeric else "l" for name in table.header)
    lines = [
        f"% {table.title}. A dagger marks a ratio to a bound, where no optimum is proven.",
        *(rf"\begin{{tabular}}{{{columns}}}", r"\hline", line(table.header), r"\hline"),
        *map(line, table.rows),
        *(r"\hline", r"\end{tabular}"),
    ]
    return "\n".join(lines) + "\n"
