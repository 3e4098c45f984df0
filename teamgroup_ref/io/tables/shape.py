"""Choosing the columns of the people or the tasks, by their headings and the other's skills."""

import re
from collections.abc import Collection, Sequence

from teamgroup_ref.errors import InputError
from teamgroup_ref.io.account import column_option, ignore_option, quoted, undecided
from teamgroup_ref.io.faults import located
from teamgroup_ref.io.tables import columns
from teamgroup_ref.io.tables.levels import level
from teamgroup_ref.io.tables.sheets import Row, Sheet
from teamgroup_ref.io.tables.skill_columns import Known, choose_skills, loose
from teamgroup_ref.io.tables.table import Table

_ENDS_IN_ID = re.compile(r"(?i)(?!skill|row|record|.*(paid|\bbid|valid|android)$).*id")


def shaped(table: Table, known: Known) -> Table:
    """The table, transposed if need be, with its columns chosen.

    ``known`` has the skills that the other table may mean.
    """
    if table.kind in table.options.transpose or _runs_across(table, known):
        table = _transposed(table, known)
    with located(table.where):
        table.require_named()
        found = columns.match(table.kind, table.header, table.named)
        listed = found.pop("skills", [])
        for field, places in found.items():
            table.choose(field, places[:1] if field == "level" else places)
        if "id" not in table.at:
            table.choose("id", _own_id(table)[:1])
        choose_skills(table, listed, known)
        needed = ["id", "skills"] + ["profit"] * (table.kind == "tasks")
        present = {*table.at, *["skills"] * bool(table.lists or table.matrix)}
        present |= {"profit"} if table.options.default_profit is not None else set()
        if missing := [field for field in needed if field not in present]:
            raise missing_columns(table, missing)
        if not table.is_long and table.kind == "people":
            table.at.pop("level", None)  # beside a list of skills, it is a grade
        _require_no_misspelt(table)
    return table


def _own_id(table: Table) -> list[int]:
    """With no usual heading for it: a key whose values never repeat, or one that comes first."""
    keys = [at for at in table.unused if _ENDS_IN_ID.fullmatch(table.header[at])]
    keys += [at for at in table.unused if columns.is_key(table.header[at])]
    keys += [at for at in table.unused if columns.hint(table.header[at]) == "email"]
    unique = [at for at in keys if len(set(cells := table.sample(at, every=True))) == len(cells)]
    return unique or [at for at in keys if at == 0]


def missing_columns(table: Table, missing: Sequence[str]) -> InputError:
    kind = table.kind
    if table.sheet.noun == "node":
        return InputError(
            "no node has a 'skills' attribute; give the skills as --people FILE, and this as "
            "--edges FILE"
        )
    ways = [f"name it with --column {kind}.{missing[0]}=NAME"]
    if "skills" in missing:
        ways.append(f"give --column {kind}.matrix=FIRST..LAST for a column a skill")
    ways += ["give --default-profit"] * (list(missing) == ["profit"])
    ways += ["give --no-header if this row is data"] * bool({"id", "skills"} & {*missing})
    return columns.MissingColumnError(
        f"no {' or '.join(missing)} column among {quoted(table.header)}; {', or '.join(ways)}"
    )


def _side(table: Table, known: Known) -> int:
    """The column that would name the skills, if they ran down the side."""
    headed = columns.candidates(table.kind, "skills", table.header)
    places = range(len(table.header))
    return headed[0][2] if headed else max(places, key=lambda at: _hits(table.sample(at), known))


def _hits(cells: Collection[str], known: Known) -> int:
    return sum(loose(cell) in known for cell in set(cells))


def _runs_across(table: Table, known: Known) -> bool:
    """Whether skills run down the side, with a column of marks for each person or task."""
    found = columns.match(table.kind, table.header, table.named)
    if table.named.keys() & {"id", *columns.SKILL_FORMS} or not table.header:
        return False
    side = _side(table, known)
    marked = sum(map(table.has_marks, range(side + 1, len(table.header))))
    if "skills" in found:
        has_id = ("id" in found and table.header[found["id"][0]]) or _own_id(table)
        return not has_id and marked > 1 and not table.has_marks(side)
    is_first = side == found.get("id", [side])[0]
    return is_first and marked > 0 and _hits(table.sample(side), known) > _hits(table.header, known)


def _transposed(table: Table, known: Known) -> Table:
    """Each column of marks becomes a row, which is numbered as that column."""
    side = _side(table, known)
    beside = range(side + 1, len(table.header)) or range(side)
    rows: list[Row] = [
        (at + 1, [table.header[at], *table.columns[at]])
        for at in beside
        if table.has_marks(at) or any(map(level, table.sample(at)))
        if table.sample(at) or not columns.is_unheaded(table.header[at])
    ]
    header, sheet = ["id", *table.texts(side)], Sheet(lambda: iter(rows), noun="column")
    place = f"{table.place}, transposed"
    return Table(table.kind, place, header, rows, table.options, table.faults, sheet)


def _require_no_misspelt(table: Table) -> None:
    for at in table.unused:
        name = table.header[at]
        field = columns.misspelt(table.kind, name)
        if field and field not in table.at and table.is_numeric(at):
            raise undecided(
                f"the column {name!r} holds numbers, and is nearly called {field!r}",
                {
                    f"it is the {field}": column_option(table.kind, field, name),
                    "it is not": ignore_option(name),
                },
            )
