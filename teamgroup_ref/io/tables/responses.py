"""People who answered a form more than once."""

import re
from collections import defaultdict
from collections.abc import Sequence
from datetime import datetime

from teamgroup_ref.errors import InputError
from teamgroup_ref.io.account import column_option, tell, undecided
from teamgroup_ref.io.tables.columns import heading
from teamgroup_ref.io.tables.skills import skill_key
from teamgroup_ref.io.tables.table import Table


def drop_earlier_responses(table: Table) -> None:
    """Of the responses from one address or, failing that, one name, the latest counts."""
    own, time, email = table.at["id"], table.hinted("time"), table.hinted("email")
    ids = table.texts(own)
    if (table.is_long and len(set(ids)) < len(ids)) or (time is None and email is None):
        return
    name = table.hinted("name") if heading(table.header[own]) in ("id", "responseid") else own
    names, emails = ([""] * len(ids) if at is None else table.texts(at) for at in (name, email))
    responses = defaultdict(list)
    for at, address in enumerate(emails):
        unaddressed = names[at] if time is not None and names[at] else ids[at]
        responses[skill_key(address if "@" in address else unaddressed)].append(at)
    earlier: set[int] = set()
    for who, rows in ((who, rows) for who, rows in responses.items() if who and len(rows) > 1):
        numbers = " and ".join(str(table.numbers[at]) for at in rows[:2])
        same_name = len({skill_key(names[at]) for at in rows}) == 1
        if time is not None and same_name:
            latest = _latest(table, time, rows, numbers)
            earlier |= set(rows) - {latest}
            tell(f"{table.place}: of the responses of {who!r}, {table.place_of(latest)} is read")
        elif (time is not None or same_name) and len({ids[at] for at in rows}) > 1:
            readings = {"they are two people": "--all-rows"}
            if time is not None and email is not None:
                readings["the latest counts"] = column_option("people", "id", table.header[email])
            raise undecided(f"rows {numbers} have the same address, {who!r}", readings)
    table.drop(earlier)


def _latest(table: Table, time: int, rows: Sequence[int], numbers: str) -> int:
    """The row with the latest time, whichever way round the day and the month may be."""
    cells = {at: str(getattr(cell := table.columns[time][at], "value", cell)) for at in rows}
    winners = set()
    starts = (re.match(r"(\d\d?)\D(\d\d?)\D\d", cell) for cell in table.sample(time))
    dates = [(int(found[1]), int(found[2])) for found in starts if found]
    possible = [first for first in (False, True) if all(date[first] <= 12 for date in dates)]
    for day_first in possible or (False, True):
        try:
            times = {at: _seconds(cell, day_first) for at, cell in cells.items()}
        except (ValueError, OverflowError):
            times = dict.fromkeys(rows, 0)
        winners |= {at for at in rows if times[at] == max(times.values())}
    # Responses that say the same need no order.
    read = [table.columns[at] for at in (*table.lists, *table.matrix)]
    if len({tuple(column[at] for column in read) for at in winners}) > 1:
        raise InputError(
            f"rows {numbers} are responses of one person, and {table.header[time]!r} does not "
            "show which is the latest; write its times like 2026-03-01 10:00, or delete one row"
        )
    return max(winners)


def _seconds(text: str, day_first: bool) -> float:
    from dateutil.parser import parse

    if re.fullmatch(r"\d+(\.\d+)?", text):
        return float(text)
    day_first &= not re.match(r"\d{4}", text)  # after the year, the month always comes first
    moment = parse(text, default=datetime.min, dayfirst=day_first, ignoretz=True)
    return (moment - datetime.min).total_seconds()
