"""Dropping the rows that are no person and no task: totals, targets, notes and legends."""

import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import islice

from teamgroup_ref.errors import InputError
from teamgroup_ref.io.messages import option, quoted, tell, undecided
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
_SUMMARY = rf"(({_FILLER}) )*({_FIGURE})( ({_FILLER}|{_FIGURE}))*|(min|max) (level|score)s?"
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
    """Drop the rows that sum up or explain the others, and those that the user has named.

    ``key`` is the field that names a row. Raises ``InputError`` if a row could be either.
    """
    ids = table.texts(table.at[key])
    table.drop({at for at, id in enumerate(ids) if id in table.options.ignore})
    if table.options.all_rows or table.sheet.noun not in ("row", "column"):
        return
    ids = table.texts(table.at[key])
    # A row that lists skills or members under an id is always somebody.
    listed = {at for own in table.lists for at, cell in enumerate(table.texts(own)) if cell}
    filled = {at: _filled(table, at) for at in range(len(table)) if not (at in listed and ids[at])}
    labels = {at: ids[at] or "".join(cells[:1]) for at, cells in filled.items()}
    if tuple(table.header) in OUR_HEADERS.values():  # we put quotes around an id such as Total
        labels = {at: label for at, label in labels.items() if FOOTER.fullmatch(label)}
    # A note stands alone in its row, and a legend runs to the end.
    alone, last = [at for at in labels if len(filled[at]) == 1], max(listed - {*filled}, default=0)
    end = next((at for at in alone if at > last and _LEGEND.fullmatch(labels[at])), len(table))
    notes = {at for at in alone if _NOTE.fullmatch(labels[at][:500])}
    notes |= {at for at in labels if at >= end}
    totals = _totals(table, {at: labels[at] for at in labels if at not in notes})
    if dropped := sorted({*notes, *totals}):
        skipped = f"skipped {quoted([labels[at] for at in dropped])} as totals or notes"
        tell(f"{table.place_of(dropped[0])}: {skipped}; --all-rows reads them")
    table.drop(set(dropped))


def _filled(table: Table, at: int) -> list[str]:
    """The first cells of a row that are not empty: enough to tell whether there is only one."""
    return list(islice((text_of(cells[at]) for cells in table.columns if cells[at] != ""), 2))


def _is_summary(label: str) -> bool:
    return bool(re.fullmatch(_SUMMARY, " ".join(re.findall(r"[^\W_]+", label[:80].casefold()))))


def _totals(table: Table, labels: Mapping[int, str]) -> Iterator[int]:
    """The rows called like a total, and the first or last ones if their numbers show it."""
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


def _number(cell: object) -> float | None:
    try:
        return float(re.sub("[$€£% ]", "", str(cell)).replace(",", ".") or 0)
    except ValueError:
        return None


def _values(table: Table, column: int, rows: Sequence[int]) -> list[float]:
    cells = (table.columns[column][at] for at in rows)
    return [_number(cell) or level(cell, table.options.not_held) or 0 for cell in cells]


def _sums_up(table: Table, at: int, others: Sequence[int]) -> bool:
    """Whether a row's numbers are the sums, the counts, the shares or the means of the others."""
    fits, whole, rows = {"sum", "count", "per cent", "mean", "mean held"}, True, len(others) or 1
    for column in table.matrix:
        if (stated := _number(table.columns[column][at])) is None or not fits:
            return False
        held, whole = list(filter(None, _values(table, column, others))), whole and stated % 1 == 0
        figures = {"sum": sum(held), "count": len(held), "per cent": 100 * len(held) / rows}
        figures |= {"mean": sum(held) / rows, "mean held": sum(held) / max(1, len(held))}
        fits = {f for f in fits if abs(stated - figures[f]) < (1 if f == "per cent" else _ROUNDING)}
    if fits and table.text("profit", at):
        return table.number("profit", at) == sum(table.number("profit", row) or 0 for row in others)
    # A person's levels may well be the means of the others', if those are whole numbers.
    by_chance = whole and not _is_summary(table.text("id", at))
    return bool(fits - {"mean", "mean held"} if by_chance else fits)


def _is_total(table: Table, label: str, at: int, others: Sequence[int]) -> bool:
    """Decide on a row that is called like a total: a task may be Benchmark, and a person Sum."""
    cells = [cell for column in table.matrix if (cell := table.columns[column][at]) != ""]
    if not cells or _sums_up(table, at, others):
        return True
    if table.kind == "tasks":
        return "profit" in table.at and not table.text("profit", at)
    has_marks = None in map(_number, cells)
    if _ALSO_A_NAME.fullmatch(label) and not has_marks:
        raise _total_or_not(table, label, at, "is called like a total")
    return not (has_marks and (_ALSO_A_NAME.fullmatch(label) or _EXTREME.fullmatch(label)))


def _is_no_coincidence(table: Table, labels: Mapping[int, str], at: int, others: list[int]) -> bool:
    """Decide on a row that sums up the others, whatever it is called.

    It is a total if nobody else has such numbers, or a name in that form.
    """
    columns = [_values(table, column, others) for column in table.matrix]
    own = [_values(table, column, [at])[0] for column in table.matrix]
    if all(sum(map(bool, values)) < 2 for values in columns):
        return False
    top = max(map(max, columns))
    odd = any(value % 1 for value in own) and not any(v % 1 for values in columns for v in values)
    form, *forms = ([word[0].isupper() for word in labels[row].split()] for row in (at, *others))
    too_high = max(own) > (max(top, _USUAL_TOP) if top > 1 else 1)
    if odd or too_high or (len(form) > 1 and form not in forms):
        return True
    if at < others[0]:  # totals seldom come first
        return False
    raise _total_or_not(table, labels[at], at, "has the sums or the counts of the other rows")


def _total_or_not(table: Table, label: str, at: int, finding: str) -> InputError:
    readings = {"it is a total": option("ignore", label), "it is not": "--all-rows"}
    return undecided(f"{table.sheet.noun} {table.numbers[at]}: {label!r} {finding}", readings)
