"""Which rows of a table are one person or one task, and which are several."""

import re
from collections import Counter

from teamgroup_ref.errors import InputError
from teamgroup_ref.io.account import column_option, undecided
from teamgroup_ref.io.tables import columns
from teamgroup_ref.io.tables.responses import drop_earlier_responses
from teamgroup_ref.io.tables.sheets import Continued
from teamgroup_ref.io.tables.table import Table

_MANY_REPEATS = 0.75  # names this seldom different are one person's rows, and not namesakes


def join_surnames(table: Table, field: str) -> None:
    """Beside a first name, or where it tells namesakes apart, a surname is part of the name."""
    if "surname" not in table.at or field not in table.at:
        return
    pairs = list(zip(table.columns[table.at[field]], table.texts(table.at["surname"]), strict=True))
    full = {pair for pair in pairs if all(pair)}
    tells_apart = len(full) > len(dict(full))
    if "surname" in table.named or columns.is_first_name(table.heading(field)) or tells_apart:
        table.columns[table.at[field]] = [
            (Continued if isinstance(first, Continued) else str)(f"{first} {last}".strip())
            for first, last in pairs
        ]
    else:
        del table.at["surname"]


def settle_ids(table: Table) -> None:
    """Choose the id anew where another column shows it to be wrong, and drop earlier responses."""
    join_surnames(table, "id")
    is_free = "id" not in table.named and table.sheet.noun != "node"
    if is_free:
        _look_past_row_numbers(table)
    if table.kind == "people" and not table.options.all_rows:
        drop_earlier_responses(table)
    if is_free:
        _look_past_shared_names(table)


def _other_ids(table: Table) -> list[int]:
    """The unused columns that may tell the rows apart: the usual headings first."""
    header = table.header
    usual = [at for *_, at in columns.candidates(table.kind, "id", header)]
    keys = [at for at, text in enumerate(header) if columns.is_key(text)]
    email = table.hinted("email") if table.kind == "people" else None
    others = dict.fromkeys(
        at for at in (*usual, *keys, email) if at is not None and at in table.unused
    )
    return [at for at in others if not columns.is_first_name(header[at])]


def _has_a_row_a_skill(table: Table, at: int) -> bool:
    """Whether the rows that share a value in that column could each give one skill of a record."""
    for own in (own for field, own in table.at.items() if field in columns.FIGURES):
        stated = {pair for pair in zip(table.texts(at), table.texts(own), strict=True) if pair[1]}
        if len(dict(stated)) < len(stated):
            return False
    listed = any(re.search(r"[;|,\n]", cell) for own in table.lists for cell in table.sample(own))
    return len(table.lists) == 1 and not table.matrix and (table.is_long or not listed)


def _either(table: Table, unique: int, shared: int) -> InputError:
    kind, header = table.kind, table.header
    value = Counter(table.sample(shared, every=True)).most_common(1)[0][0]
    merged = column_option(kind, "id", header[shared])
    return undecided(
        f"the rows with the {header[shared]!r} {value!r} differ in their {header[unique]!r}",
        {
            f"they are several {kind}": column_option(kind, "id", header[unique]),
            "they are one, with a row for each skill": f"{merged} "
            + column_option(kind, "skill", header[table.lists[0]]),
        },
    )


def _look_past_row_numbers(table: Table) -> None:
    """An export's ``id`` may number its rows, beside the column that says whose each row is."""
    own, ids = table.at["id"], table.texts(table.at["id"])
    usual = {at for *_, at in columns.candidates(table.kind, "id", table.header)}
    others = [at for at in _other_ids(table) if at in usual]
    if columns.heading(table.header[own]) != "id" or len(set(ids)) < len(ids):
        return
    keys = [at for at in others if columns.is_key(table.header[at])]
    for other in (keys or others)[:1]:
        values = table.texts(other)
        if len(set(values)) < len(values) and all(values) and _has_a_row_a_skill(table, other):
            is_form = not table.is_long and table.hinted("time") is not None
            if keys and (table.is_long or table.kind == "people"):
                table.at["id"], table.is_long = other, True
            elif keys or (len(set(values)) <= _MANY_REPEATS * len(values) and not is_form):
                raise _either(table, own, other)
        elif keys and table.kind == "people" and not set(values).isdisjoint(ids) and values != ids:
            raise undecided(
                "other files could name the people by either of two columns, whose values overlap",
                {
                    f"by {table.header[at]!r}": column_option("people", "id", table.header[at])
                    for at in (own, other)
                },
            )


def _look_past_shared_names(table: Table) -> None:
    """Namesakes, or the tasks of one project, share the id, while another column parts them."""
    own = table.at["id"]
    ids = table.texts(own)
    if len(set(ids)) == len(ids) or (table.kind == "people" and columns.is_key(table.header[own])):
        return
    for other in (at for at in _other_ids(table) if not table.numbers_rows(at)):
        values = table.texts(other)
        pairs = {(value.casefold(), id) for value, id in zip(values, ids, strict=True) if value}
        if len(dict(pairs)) == len(pairs) > len({id for _, id in pairs}):
            if _has_a_row_a_skill(table, own):
                raise _either(table, other, own)
            if all(values):
                table.at["id"] = other
                return
