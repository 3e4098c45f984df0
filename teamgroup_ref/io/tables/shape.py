"""Choosing the columns of the people or the tasks, by their headings and the other's skills."""

import re
from collections.abc import Sequence

from teamgroup_ref.errors import InputError
from teamgroup_ref.io.messages import located, quoted
from teamgroup_ref.io.tables import columns
from teamgroup_ref.io.tables.levels import level
from teamgroup_ref.io.tables.sheets import Row, Sheet
from teamgroup_ref.io.tables.skill_columns import choose_skills
from teamgroup_ref.io.tables.skills import Skills, loose
from teamgroup_ref.io.tables.table import Table

_ENDS_IN_ID = re.compile(r"(?i)(?!skill|row|record|.*(paid|\bbid|valid|android)$).*id")


def shaped(table: Table, known: Skills) -> Table:
    """Return the table with its columns chosen, after transposing it if need be.

    ``known`` has the skills that the other table may mean. Raises ``MissingColumnError`` if a
    needed column is missing, and ``InputError`` if a column is in doubt.
    """
    table = upright(table, known)
    with located(table.where):
        found = table.headed()
        listed = found.pop("skills", [])
        for field, places in ({"id": found.get("id") or _own_id(table)} | found).items():
            if field == "level":  # a heading such as "rating" may be a skill
                places = [at for at in places if loose(table.header[at]) not in known][:1]
            table.choose(field, places)
        choose_skills(table, listed, known)
        has_profit = "profit" in table.at or table.options.default_profit is not None
        present = {"id": "id" in table.at, "skills": table.lists or table.matrix}
        present["profit"] = has_profit or table.kind == "people"
        if missing := [field for field in present if not present[field]]:
            raise missing_columns(table, missing)
        if not table.is_long and table.kind == "people":
            table.at.pop("level", None)  # beside a list of skills, it is a grade
        for at in table.unused:
            nearly = columns.misspelt(table.kind, table.header[at])
            if nearly and nearly not in table.at and table.is_numeric(at):
                raise table.unread(at, f"may be the {nearly}", table.option(nearly, at))
    return table


def _own_id(table: Table) -> list[int]:
    """The id, if no heading is usual for it: a key that never repeats, or one that comes first."""
    tests = (_ENDS_IN_ID.fullmatch, columns.is_key, lambda text: columns.role(text) == "email")
    taken = columns.match(table.kind, table.header, table.named).values()
    free = sorted(set(table.unused).difference(*taken))
    keys = [at for fits in tests for at in free if fits(table.header[at])]
    unique = [at for at in keys if len(set(cells := table.sample(at, every=True))) == len(cells)]
    return (unique or [at for at in keys if at == 0])[:1]


def missing_columns(table: Table, missing: Sequence[str]) -> InputError:
    """Make the error for a table that lacks these fields, with the options that could help."""
    if table.sheet.noun == "node":
        advice = "give the skills as --people FILE, and this as --edges FILE"
        return InputError(f"no node has a 'skills' attribute; {advice}")
    ways = [f"name it with --column {table.kind}.{missing[0]}=NAME"]
    if "skills" in missing:
        ways.append(f"give --column {table.kind}.matrix=FIRST..LAST for a column a skill")
    ways += ["give --default-profit"] * (list(missing) == ["profit"])
    ways += ["give --no-header if this row is data"] * bool({"id", "skills"} & {*missing})
    lacking = f"no {' or '.join(missing)} column among {quoted(table.header)}"
    return columns.MissingColumnError(f"{lacking}; {', or '.join(ways)}")


def upright(table: Table, known: Skills) -> Table:
    """Return the table, transposed if its skills run down the side and its ids across the top."""

    def hits(cells: list[str]) -> int:
        return sum(loose(cell) in known and not cell.isdigit() for cell in set(cells))

    header, asked = table.header, table.kind in table.options.transpose
    is_settled = table.named.keys() & {"id", *columns.SKILL_FORMS} and not asked
    if not header or is_settled or table.sheet.noun == "column":
        return table
    ids = columns.match(table.kind, header, table.named).get("id", [])
    headed = columns.candidates(table.kind, "skills", header)
    side = headed[0] if headed else max(range(len(header)), key=lambda at: hits(table.sample(at)))
    beside = range(side + 1, len(header))
    marked = sum(map(table.has_marks, beside))
    if headed:
        has_id = (ids and header[ids[0]]) or _own_id(table)
        across = not has_id and marked > 1 and not table.has_marks(side)
    else:
        is_first = ids[0] == side if ids else min(_own_id(table), default=side) >= side
        across = is_first and marked > 0 and hits(table.sample(side)) > hits(header)
    if not across and not asked:
        return table
    rows: list[Row] = [
        (at + 1, [header[at], *table.columns[at]])
        for at in beside or range(side)
        if table.has_marks(at) or any(map(level, table.sample(at)))
        if table.sample(at) or not re.fullmatch(r"(column \d+)?", header[at])
    ]
    source = table.source._replace(place=f"{table.place}, transposed")
    return Table(source, Sheet(lambda: iter(rows), noun="column"), ["id", *table.texts(side)])
