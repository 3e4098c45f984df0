"""Rows that are nobody: totals, notes, and a form's earlier responses."""

import re
from collections.abc import Iterator, Sequence

from teamgroup_ref.io.tables.cells import FOOTER
from teamgroup_ref.io.tables.sheets import Cell

_FIGURE = (
    r"(sub)?totals?|sum(me)?|averages?|avg|mean|median|(min|max)imum|targets?|goals?|benchmark|"
    r"count|gaps?|coverage|required|needed|std|stdev|deviation|gesamt|durchschnitt|moyenne|promedio"
)
_FILLER = (
    r"team|group|class|dept|department|overall|grand|skills?|levels?|scores?|ratings?|of|per|the|"
    r"all|people|staff|standard|dev|min|max|current|our|\d+|[a-z]"
)
_SUMMARY = re.compile(
    rf"(({_FILLER}) )*({_FIGURE})( ({_FILLER}|{_FIGURE}))*|(min|max) (level|score)s?"
)
_EXTREME = re.compile(r"(?i)(min|max)\W*")
_NOTE = re.compile(
    r"(?is)[*†‡©].*|(notes?|sources?|updated|last updated)\b.*[:\d].*|\w{1,3} ?= ?\w.*"
)
_LEGEND = re.compile(r"(?is)(legend|key|notes?|(rating )?scale)( ?:.*)?")
_WORDS_IN_A_SENTENCE = 7  # fewer takes long names for notes
_ROUNDING = 0.051  # of a mean that is shown to one decimal


def is_summary(label: Cell) -> bool:
    words = " ".join(re.findall(r"[^\W_]+", str(label)[:80].casefold()))
    return bool(FOOTER.fullmatch(str(label)) or _SUMMARY.fullmatch(words))


def _numbers(cells: Sequence[Cell]) -> list[float] | None:
    try:
        return [float(str(cell).replace(",", ".") or 0) for cell in cells]
    except ValueError:
        return None


def _is_mean_or_sum(columns: Sequence[Sequence[Cell]], last: int) -> bool:
    """Of the rows above it, whatever its label; and no person could have such levels."""
    grid = [_numbers(column[: last + 1]) for column in columns]
    pairs = [(own[-1], own[:-1]) for own in grid if own]
    if len(pairs) < max(2, len(columns)) or last < 2:
        return False
    top = max(max(above) for _, above in pairs)
    if all(value == sum(above) for value, above in pairs):
        return any(value > top for value, _ in pairs) and last > 2
    whole = all(one.is_integer() for _, above in pairs for one in above)
    means = all(abs(value - sum(above) / last) < _ROUNDING for value, above in pairs)
    return whole and means and not all(value.is_integer() for value, _ in pairs)


def nobodies(
    labels: Sequence[str], alone: Sequence[bool], listed: Sequence[bool], matrix: list[list[Cell]]
) -> Iterator[tuple[int, str]]:
    """Each such row's place, and what it is taken for.

    A label may stand ``alone`` in its row. A row that has skills ``listed`` is always somebody.
    """
    legend, summaries = False, {at for at, label in enumerate(labels) if is_summary(label)}
    for at, label in enumerate(labels):
        if listed[at] and not legend:
            continue
        legend |= at > 0 and alone[at] and bool(_LEGEND.fullmatch(label)) and not any(listed[at:])
        beside = _EXTREME.fullmatch(label) and {at - 2, at - 1, at + 1} & summaries
        if at in summaries or (beside and len(labels) - at <= len(summaries) + 2):
            yield at, "a total or a target"
        elif legend or (
            alone[at] and (_NOTE.fullmatch(label) or len(label.split()) >= _WORDS_IN_A_SENTENCE)
        ):
            yield at, "a note"
        elif at == len(labels) - 1 and _is_mean_or_sum(matrix, at):
            yield at, "the mean or the sum of the others"


def superseded(names: Sequence[Cell], emails: Sequence[Cell]) -> Iterator[tuple[int, int]]:
    """Each response, and the later one from the same address or, failing that, the same name."""
    last: dict[str, int] = {}
    for at in reversed(range(len(names))):
        who = " ".join(str(emails[at] if "@" in str(emails[at]) else names[at]).casefold().split())
        if who and last.setdefault(who, at) != at:
            yield at, last[who]
