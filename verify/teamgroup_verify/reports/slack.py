"""How far practice is from the bounds: ``claims.csv``, and the figure of the slack."""

import re
from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import Literal, NamedTuple

from teamgroup_generators.hard import HARD
from teamgroup_generators.registry import FAMILIES
from teamgroup_ref.io.atomic import write_atomically
from teamgroup_ref.io.tables.cells import to_cell
from teamgroup_ref.io.tables.sheets import csv_text
from teamgroup_verify.claims.evidence import LEGAL
from teamgroup_verify.claims.ledger import CLAIMS
from teamgroup_verify.corpus import corpus
from teamgroup_verify.runs.folder import JOURNAL, read_journal
from teamgroup_verify.subjects.observation import SlackRow

OUTPUTS = ("claims.csv", "slack.png")
Built = Literal["ordinary", "tight", "constructed"]
"""Whether an instance is random or given, built to be tight, or built to test something else."""
_Dots = dict[str, dict[tuple[str, str], set[tuple[int, float]]]]
"""By oracle and then by family, the people and the slack of each instance."""
_HEADER = "instance family built claim oracle verdict m delta delta_exact mu ratio bound slack"
_NUMBERS_IN_A_NAME = re.compile(r"-\d+-(none|connected|diameter)-seed-?\d+$|--?\d+--?\d+$")
_BUILT_TIGHT = re.compile(
    r"(tight-(delta|candidate-2|greedy-cover)|projective-plane|worst-for-.*|search|decoys)$"
)
# The bound of Approx-TG is the first of these whose premises an instance meets.
_OF_APPROX_TG = ("theorem-3", "theorem-6-corrected", "theorem-7")


class _Instance(NamedTuple):
    name: str
    family: str
    built: Built
    people: int
    rows: list[SlackRow]


@cache
def _other_tight_families() -> set[str]:
    return {*HARD, *(instance.name for instance in corpus())}


def _instances(folder: Path, generated: bool) -> Iterator[tuple[int, _Instance]]:
    for key, result in read_journal(folder / JOURNAL):
        if rows := [SlackRow(*row) for row in result.get("slack", ())]:
            name = result.get("name", "")
            family = "decoys" if name.startswith("decoys-") else _NUMBERS_IN_A_NAME.sub("", name)
            built: Built = "ordinary" if family in FAMILIES or not generated else "constructed"
            is_tight = _BUILT_TIGHT.match(family) or family in _other_tight_families()
            built = "tight" if is_tight else built
            yield int(key), _Instance(name, family, built, result.get("people", 0), rows)


def write_slack(folder: Path, *, generated: bool) -> str:
    """Write the files in ``OUTPUTS`` from a run's recorded results, if those judge any bound.

    They are read back from the folder, because a long run has too many to keep in memory.

    Args:
        folder: The run folder.
        generated: Whether the instances are a campaign's, among which some are constructed.

    Returns:
        The figure as a data URI for the page, or an empty string if there is none.
    """
    lines, dots = {}, defaultdict[str, _Dots](lambda: defaultdict(lambda: defaultdict(set)))
    for number, one in _instances(folder, generated):
        start = [to_cell(one.name or "instance"), to_cell(one.family or "instance"), one.built]
        cells = []
        main = next((id for id in _OF_APPROX_TG if any(row.claim == id for row in one.rows)), None)
        for row in one.rows:
            slack = row.ratio / row.bound if row.bound > 0 else None
            cells.append([*start, to_cell(row.claim), *row[1:3], one.people, *row[3:], slack])
            if slack is not None and row.oracle != LEGAL and one.people:
                family = "planted and corner cases" if one.built == "constructed" else one.family
                claim = "Approx-TG" if row.claim == main else row.claim
                dots[claim][row.oracle][one.built, family].add((one.people, float(f"{slack:.3g}")))
        lines[number] = csv_text(cells)
    if lines:
        rows = (lines[number] for number in sorted(lines))
        write_atomically(folder / "claims.csv", csv_text([_HEADER.split()]) + "".join(rows))
    if not dots:
        return ""
    from teamgroup_verify.reports.slack_plot import plot_slack  # matplotlib is slow to import

    own = sorted(dots.keys() - CLAIMS.keys() - {"Approx-TG"})
    claim = own[0] if own else "Approx-TG" if "Approx-TG" in dots else min(dots)
    return plot_slack(claim, dots[claim], folder / "slack.png")
