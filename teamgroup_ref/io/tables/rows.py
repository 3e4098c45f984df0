"""Rows that are no person and no task: totals, targets, notes and legends."""

import re
from collections.abc import Iterator, Mapping, Sequence

from teamgroup_ref.io.account import ignore_option, quoted, tell, undecided
from teamgroup_ref.io.tables.cells import FOOTER, OUR_HEADERS
from teamgroup_ref.io.tables.levels import level
from teamgroup_ref.io.tables.sheets import text_of
from teamgroup_ref.io.tables.table import Table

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
_ALSO_A_NAME = re.compile(r"(?i)sum|mean|count|gap|(max|min|dev) (sum|mean)")
_NOTE = re.compile(
    r"(?is)[*†‡©].*|(notes?|sources?|updated|last updated)\b.*[:\d].*|\w{1,3} ?= ?\w.*"
    r"|(\S+\s+){6}.+"  # a sentence; fewer words would take long names for notes
)
_LEGEND = re.compile(r"(?is)(legend|key|notes?|(rating )?scale)( ?:.*)?")
_ROUNDING = 0.051  # of a mean that is shown to one decimal
_USUAL_TOP = 5  # of a scale of levels
_LAST_ROWS = 3  # in which a total is looked for, whatever it is called


def drop_nobodies(table: Table, key: str) -> None:
    """Drop the rows that sum up or explain the others, and those that the user has named."""
    table.drop(
        {at for at, id in enumerate(table.texts(table.at[key])) if id in table.options.ignore}
    )
    if table.options.all_rows or table.sheet.noun not in ("row", "column"):
        return
    ids = table.texts(table.at[key])
    # A row that lists skills or members under an id is always somebody.
    listed = {
        at for own in table.lists for at, cell in enumerate(table.texts(own)) if cell and ids[at]
    }
    labels = {
        at: id or "".join(_filled(table, at)[:1]) for at, id in enumerate(ids) if at not in listed
    }
    if tuple(table.header) in OUR_HEADERS.values():  # we put quotes around an id such as Total
        labels = {at: label for at, label in labels.items() if FOOTER.fullmatch(label)}
    notes = set(_notes(table, labels, max(listed, default=0)))
    dropped = sorted(
        {*notes, *_totals(table, {at: labels[at] for at in labels if at not in notes})}
    )
    if dropped:
        tell(
            f"{table.place}: skipped {quoted([labels[at] for at in dropped])}, from "
            f"{table.place_of(dropped[0])}, as totals or notes; --all-rows reads them"
        )
    table.drop(set(dropped))


def _filled(table: Table, at: int) -> list[str]:
    return [text_of(cells[at]) for cells in table.columns if cells[at] != ""]


def _is_summary(label: str) -> bool:
    words = " ".join(re.findall(r"[^\W_]+", label[:80].casefold()))
    return bool(FOOTER.fullmatch(label) or _SUMMARY.fullmatch(words))


def _notes(table: Table, labels: Mapping[int, str], last_listed: int) -> Iterator[int]:
    """A note stands alone in its row, and a legend runs to the end."""
    for at, label in labels.items():
        if at > last_listed and _LEGEND.fullmatch(label) and len(_filled(table, at)) == 1:
            yield from (below for below in labels if below >= at)
        elif _NOTE.fullmatch(label[:500]) and len(_filled(table, at)) == 1:
            yield at


def _totals(table: Table, labels: Mapping[int, str]) -> Iterator[int]:
    """Those that are called like one, and the first or the last rows if their numbers show it."""
    named = {at for at, label in labels.items() if _is_summary(label)}
    for at in list(labels)[-len(named) - 2 :]:
        if _EXTREME.fullmatch(labels[at]) and {at - 2, at - 1, at + 1} & named:
            named.add(at)
    rest = [at for at in labels if at not in named]
    yield from (at for at in named if _is_total(table, labels[at], at, rest))
    sizes = range(min(_LAST_ROWS, len(rest) - 2), 0, -1) if table.matrix else ()
    splits = [(rest[-size:], rest[:-size]) for size in sizes]
    for totals, others in splits + [(rest[:1], rest[1:])] * bool(splits):
        sum_up = all(_sums_up(table, at, others) for at in totals)
        if sum_up and all(_is_no_coincidence(table, labels, at, others) for at in totals):
            yield from totals
            return


def _number(text: str) -> float | None:
    try:
        return float(re.sub("[$€£% ]", "", text).replace(",", ".") or 0)
    except ValueError:
        return None


def _values(table: Table, column: int, rows: Sequence[int]) -> list[float]:
    texts = (text_of(table.columns[column][at]) for at in rows)
    return [_number(text) or level(text, table.options.not_held) or 0 for text in texts]


def _sums_up(table: Table, at: int, others: Sequence[int]) -> bool:
    """Whether its numbers are the sums, the counts or the means of the other rows."""
    fits = {"sum", "count", "mean", "mean of those held", "per cent"}
    for column in table.matrix:
        if (stated := _number(text_of(table.columns[column][at]))) is None or not fits:
            return False
        held = list(filter(None, _values(table, column, others)))
        figures = {"sum": sum(held), "count": len(held), "mean": sum(held) / max(1, len(others))}
        figures["mean of those held"] = sum(held) / max(1, len(held))
        if abs(stated - 100 * len(held) / max(1, len(others))) < 1:  # shown as a whole number
            figures["per cent"] = stated
        fits &= {name for name, figure in figures.items() if abs(stated - figure) < _ROUNDING}
    if "profit" in table.at and table.text("profit", at):
        profits = [table.number("profit", row) or 0 for row in others]
        return bool(fits) and table.number("profit", at) == sum(profits)
    is_mean = fits <= {"mean", "mean of those held"}
    whole = all(_values(table, column, [at])[0] % 1 == 0 for column in table.matrix)
    return bool(fits) and not (is_mean and whole and not _is_summary(table.text("id", at)))


def _is_total(table: Table, label: str, at: int, others: Sequence[int]) -> bool:
    """For a row that is called like one: a task may be Benchmark, and a person Sum."""
    cells = [text for column in table.matrix if (text := text_of(table.columns[column][at]))]
    if not cells or _sums_up(table, at, others):
        return True
    if table.kind == "tasks":
        return "profit" in table.at and not table.text("profit", at)
    has_marks = None in map(_number, cells)
    if _ALSO_A_NAME.fullmatch(label) and not has_marks:
        raise _either(table, label, at, "is called like a total")
    return not (has_marks and (_ALSO_A_NAME.fullmatch(label) or _EXTREME.fullmatch(label)))


def _is_no_coincidence(
    table: Table, labels: Mapping[int, str], at: int, others: Sequence[int]
) -> bool:
    """For a row that sums up the others, whatever it is called: whether that is no coincidence."""
    columns = [_values(table, column, others) for column in table.matrix]
    own = [_values(table, column, [at])[0] for column in table.matrix]
    if all(sum(map(bool, values)) < 2 for values in columns):
        return False
    top = max(map(max, columns))
    odd = any(value % 1 for value in own) and not any(v % 1 for values in columns for v in values)

    def form(label: str) -> list[bool]:
        return [word[0].isupper() for word in label.split()]

    unlike = len(form(labels[at])) > 1 and all(form(labels[at]) != form(labels[r]) for r in others)
    if odd or unlike or max(own) > (max(top, _USUAL_TOP) if top > 1 else 1):
        return True
    if at < others[0]:  # totals seldom come first
        return False
    raise _either(table, labels[at], at, "has the sums or the counts of the other rows")


def _either(table: Table, label: str, at: int, finding: str) -> Exception:
    return undecided(
        f"{table.place_of(at)}: {label!r} {finding}",
        {"it is a total": ignore_option(label), f"it is one of the {table.kind}": "--all-rows"},
    )
