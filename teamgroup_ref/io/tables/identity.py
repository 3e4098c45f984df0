"""Deciding which rows of a table are one person or one task, and which are several."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from datetime import datetime

from teamgroup_ref.errors import InputError
from teamgroup_ref.io.messages import tell, undecided
from teamgroup_ref.io.tables.columns import FIGURES, IN_CHARGE, candidates, heading, is_key, role
from teamgroup_ref.io.tables.sheets import Continued
from teamgroup_ref.io.tables.skills import skill_key
from teamgroup_ref.io.tables.table import Table

_MANY_REPEATS = 0.75  # names this seldom different are one person's rows, and not namesakes
_PERSONAL = re.compile(r"(?i)phone|birth")  # headings that tell namesakes apart, as a key does
_WORKPLACE = re.compile(r"(?i)department|dept|division|office|location|city|client|customer")


def join_surnames(table: Table, field: str) -> None:
    """Add the surname to the name in the field, if that is a first name or has namesakes."""
    if "surname" not in table.at:
        return
    own = table.at[field]
    pairs = list(zip(table.columns[own], table.texts(table.at["surname"]), strict=True))
    full = {pair for pair in pairs if all(pair)}
    tells_apart = len(full) > len(dict(full))
    if "surname" in table.named or role(table.header[own]) == "first name" or tells_apart:
        for index, (first, last) in enumerate(pairs):
            kind = Continued if isinstance(first, Continued) else str
            table.columns[own][index] = kind(f"{first} {last}".strip())
    else:
        del table.at["surname"]


def settle_ids(table: Table) -> None:
    """Choose the id anew where another column shows it to be wrong, and drop earlier responses.

    Raises ``InputError`` if some rows could be one person or task as well as several.
    """
    join_surnames(table, "id")
    is_free = "id" not in table.named and table.sheet.noun != "node"
    if is_free:
        _look_past_row_numbers(table)
    if table.kind == "people" and not table.options.all_rows:
        _drop_earlier_responses(table)
    if is_free:
        _look_past_shared_names(table)
    if is_free and not is_key(table.header[table.at["id"]]):
        _require_one_workplace(table)


def _hinted(table: Table, hint: str) -> int | None:
    """The first column of times, addresses or names. Addresses show under any heading."""
    found = [at for at, text in enumerate(table.header) if role(text) == hint]
    for at, text in enumerate(table.header) if hint == "email" else ():
        cells = [] if IN_CHARGE.search(text) else table.sample(at)
        found += [at] * bool(cells and all(re.fullmatch(r"[^@\s]+@[^@\s]+", c) for c in cells))
    return next(iter(found), None)


def _has_one_row_per_skill(table: Table, at: int) -> bool:
    """Whether the rows that share a value in that column could each give one skill of a record."""
    for own in (own for field, own in table.at.items() if field in FIGURES):
        stated = {pair for pair in zip(table.texts(at), table.texts(own), strict=True) if pair[1]}
        if len(dict(stated)) < len(stated):
            return False
    listed = any(re.search(r"[;|,\n]", cell) for own in table.lists for cell in table.sample(own))
    return len(table.lists) == 1 and not table.matrix and (table.is_long or not listed)


def _one_or_several(table: Table, unique: int, shared: int) -> InputError:
    value = Counter(table.sample(shared, every=True)).most_common(1)[0][0]
    merged = f"{table.option('id', shared)} {table.option('skill', *table.lists)}"
    finding = f"rows with the {table.header[shared]!r} {value!r} differ in {table.header[unique]!r}"
    readings = {"they are several": table.option("id", unique), "they are one": merged}
    return undecided(finding, readings)


def _look_past_row_numbers(table: Table) -> None:
    """An export's ``id`` may number its rows, beside the column that says whose each row is."""
    own, ids, header = table.at["id"], table.texts(table.at["id"]), table.header
    others = [at for at in candidates(table.kind, "id", header) if at in table.unused]
    keys = [at for at in others if is_key(header[at])]
    others = keys or [at for at in others if role(header[at]) != "first name"]
    if heading(header[own]) != "id" or len(set(ids)) < len(ids) or not others:
        return
    values = table.texts(other := others[0])
    if len(set(values)) < len(values) and all(values) and _has_one_row_per_skill(table, other):
        is_form = not table.is_long and _hinted(table, "time") is not None
        if keys and (table.is_long or table.kind == "people"):
            table.at["id"], table.is_long = other, True
        elif keys or (len(set(values)) <= _MANY_REPEATS * len(values) and not is_form):
            raise _one_or_several(table, own, other)
    elif keys and table.kind == "people" and not set(values).isdisjoint(ids) and values != ids:
        readings = {f"they go by {header[at]!r}": table.option("id", at) for at in (own, other)}
        raise undecided("two columns whose values overlap could each name the people", readings)


def _look_past_shared_names(table: Table) -> None:
    """Namesakes, or the tasks of one project, share an id that another column splits."""
    own, ids, header = table.at["id"], table.texts(table.at["id"]), table.header
    if len(set(ids)) == len(ids) or (table.kind == "people" and is_key(header[own])):
        return
    keys = [at for at, text in enumerate(header) if is_key(text) or _PERSONAL.search(text)]
    email = _hinted(table, "email") if table.kind == "people" else None
    for at in (*candidates(table.kind, "id", header), *keys, email):
        if at not in table.unused or table.numbers_rows(at) or role(header[at]) == "first name":
            continue
        values = table.texts(at)
        pairs = {(value.casefold(), id) for value, id in zip(values, ids, strict=True) if value}
        if len(dict(pairs)) == len(pairs) > len({id for _, id in pairs}):
            if _has_one_row_per_skill(table, own):
                raise _one_or_several(table, at, own)
            if all(values):
                table.at["id"] = at
                return


def _require_one_workplace(table: Table) -> None:
    """Stop if the rows of one name differ in department or client, and so may be two records."""
    for at in (at for at in table.unused if table.is_long and _WORKPLACE.search(table.header[at])):
        first: dict[str, str] = {}
        for name, place in zip(table.texts(table.at["id"]), table.texts(at), strict=True):
            if place and first.setdefault(name, skill_key(place)) != skill_key(place):
                raise table.unread(
                    at, f"differs for {name!r}; if those are two, name them differently"
                )


def _drop_earlier_responses(table: Table) -> None:
    """Of a form's responses from one address or, failing that, one name, keep only the latest."""
    own, time, email = table.at["id"], _hinted(table, "time"), _hinted(table, "email")
    ids, responses, earlier = table.texts(own), defaultdict(list), set[int]()
    if (table.is_long and len(set(ids)) < len(ids)) or (time is None and email is None):
        return
    numbered = heading(table.header[own]) in ("id", "responseid")
    name = _hinted(table, "name") if numbered else own
    names, emails = ([""] * len(ids) if at is None else table.texts(at) for at in (name, email))
    for index, address in enumerate(emails):
        unaddressed = names[index] if time is not None and names[index] else ids[index]
        responses[skill_key(address if "@" in address else unaddressed)].append(index)
    for who, rows in ((who, rows) for who, rows in responses.items() if who and len(rows) > 1):
        both = f"rows {table.numbers[rows[0]]} and {table.numbers[rows[1]]}"
        same_name = len({skill_key(names[index]) for index in rows}) == 1
        if time is not None and same_name:
            earlier |= set(rows) - {latest := _latest(table, time, rows, both)}
            tell(f"{table.place_of(latest)}: is the latest response of {who!r}, and is read")
        elif (time is not None or same_name) and len({ids[index] for index in rows}) > 1:
            readings = {"they are two people": "--all-rows"}
            if time is not None and email is not None:
                readings["the latest counts"] = table.option("id", email)
            raise undecided(f"{both} have the same address, {who!r}", readings)
    table.drop(earlier)


def _latest(table: Table, time: int, rows: Sequence[int], both: str) -> int:
    """The row with the latest time, whichever way round the day and the month may be."""
    starts = (re.match(r"(\d\d?)\D(\d\d?)\D\d", cell) for cell in table.sample(time))
    dates, winners = [(int(found[1]), int(found[2])) for found in starts if found], set[int]()
    possible = [first for first in (False, True) if all(date[first] <= 12 for date in dates)]
    for day_first in possible or (False, True):
        try:
            times = {index: _seconds(table.columns[time][index], day_first) for index in rows}
        except (ValueError, OverflowError):
            times = dict.fromkeys(rows, 0)
        winners |= {index for index in rows if times[index] == max(times.values())}
    # Responses that say the same need no order.
    read = [table.columns[at] for at in (*table.lists, *table.matrix)]
    if len({tuple(column[index] for column in read) for index in winners}) > 1:
        raise InputError(
            f"{both} are responses of one person, and {table.header[time]!r} does not show which "
            "is the latest; write its times like 2026-03-01 10:00, or delete one row"
        )
    return max(winners)


def _seconds(cell: object, day_first: bool) -> float:
    from dateutil.parser import parse  # only here, since it is slow to import

    if re.fullmatch(r"\d+(\.\d+)?", text := str(getattr(cell, "value", cell))):
        return float(text)
    day_first &= not re.match(r"\d{4}", text)  # after the year, the month always comes first
    moment = parse(text, default=datetime.min, dayfirst=day_first, ignoretz=True)
    return (moment - datetime.min).total_seconds()
