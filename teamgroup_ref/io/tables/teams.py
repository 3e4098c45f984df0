"""A solution from a table with a row for each team, or for each member."""

from fractions import Fraction
from typing import Any

from teamgroup_ref.decimals import to_decimal
from teamgroup_ref.errors import InputError
from teamgroup_ref.io.roster import Roster
from teamgroup_ref.io.tables.cells import from_cell
from teamgroup_ref.io.tables.table import Table
from teamgroup_ref.model import Solution, Team


def _rows_of_teams(table: Table) -> list[list[int]]:
    """With a row a member, a team is those of one task and group; with neither, they have none."""
    if "member" not in table.cells:
        return [[index] for index in range(len(table))]
    teams: dict[tuple[object, object], list[int]] = {}
    groups = table.cells.get("group", [""] * len(table))
    for index, key in enumerate(zip(table.cells["task"], groups, strict=True)):
        if key != ("", ""):
            teams.setdefault(key, []).append(index)
    return list(teams.values())


def solution_of(table: Table, roster: Roster) -> Solution:
    """With a row a team, a ``profit`` column that is filled in throughout states the total."""
    teams, profits = [], []
    lists = [field for field in table.cells if field.startswith("members")]
    for rows in _rows_of_teams(table):
        try:
            first = rows[0]
            members = [
                name for field in lists for name in roster.names_in(table.text(field, first))
            ]
            members += (from_cell(cell) for at in rows if (cell := table.text("member", at)))
            counts: set[Any] = {table.number("count", at) for at in rows} - {None}
            if len(counts) > 1:
                raise InputError("its team's rows give different counts")
            teams.append(Team(from_cell(table.text("task", first)), members, *counts))
            profits.append(table.number("profit", first) if lists else None)
        except InputError as error:
            table.fault(rows[0], error)
    stated = [Fraction(profit) for profit in profits if profit is not None]
    whole = stated and len(stated) == len(profits)
    return Solution(teams, profit=to_decimal(sum(stated, Fraction(0))) if whole else None)
