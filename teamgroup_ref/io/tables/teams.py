"""A solution from a table with a row for each team, or for each member."""

import re
from fractions import Fraction
from itertools import pairwise
from typing import Any

from teamgroup_ref.decimals import to_decimal
from teamgroup_ref.errors import InputError
from teamgroup_ref.io.account import column_option, ignore_option, undecided
from teamgroup_ref.io.faults import located
from teamgroup_ref.io.roster import Names, names_in
from teamgroup_ref.io.tables import columns
from teamgroup_ref.io.tables.cells import from_cell
from teamgroup_ref.io.tables.identity import join_surnames
from teamgroup_ref.io.tables.rows import drop_nobodies
from teamgroup_ref.io.tables.shape import missing_columns
from teamgroup_ref.io.tables.table import Table
from teamgroup_ref.model import Solution, Team

_OF_PEOPLE = re.compile(
    r"(?i)(?!.*(count|size)).*(member|person|student|user|employee|staff|lead|who)"
)
_NO_MEMBERS = ("role", "skills", "kept")  # in the workbook that solve writes


def solution_of(table: Table, people: Names, tasks: Names) -> Solution:
    """With a row a team, a ``profit`` column that is filled in throughout states the total."""
    with located(table.where):
        _choose_columns(table, people, tasks)
    with located(table.place):
        drop_nobodies(table, "task")
        rows_of_teams = _rows_of_teams(table)
    table.settle()
    teams, profits, by_member = [], [], "member" in table.at
    unread = [] if table.named.keys() & {"member", "members"} else _may_name_people(table)
    for rows in rows_of_teams:
        try:
            cells = [cell for row in rows for at in table.lists if (cell := table.text_at(at, row))]
            lists = ([from_cell(cell)] if by_member else names_in(cell, people) for cell in cells)
            members = [name for names in lists for name in names]
            _require_no_unread_members(table, unread, rows, members, people)
            counts: set[Any] = {table.number("count", at) for at in rows} - {None}
            if len(counts) > 1:
                raise InputError("its team's rows give different counts")
            teams.append(Team(from_cell(table.text("task", rows[0])), members, *counts))
            profits.append(None if by_member else table.number("profit", rows[0]))
        except InputError as error:
            table.fault(rows[0], error)
    stated = [Fraction(profit) for profit in profits if profit is not None]
    whole = stated and len(stated) == len(profits)
    return Solution(teams, profit=to_decimal(sum(stated, Fraction(0))) if whole else None)


def _choose_columns(table: Table, people: Names, tasks: Names) -> None:
    """By their headings, unless those match no id and another column does."""
    table.require_named()
    header, found = table.header, columns.match("teams", table.header, table.named)
    lists = found.pop("members", [])
    if (
        lists
        and "member" not in found
        and columns.candidates("teams", "member", [header[lists[0]]])
    ):
        found["member"], lists = lists, []
    elif "member" in found and "members" not in table.named and _headed(table, lists, "team"):
        found["group"], lists = [*lists, *found.get("group", ())], []
    for field in ("count", "profit", "surname"):
        table.choose(field, found.get(field, []))

    headed = found.get("task") or found.get("group", [])
    matching = [at for at in headed if table.share_naming(at, tasks)]
    if "task" not in table.named and not matching:
        matching = [at for at in table.unused if table.share_naming(at, tasks) == 1]
        matching = [at for at in matching if at not in (*lists, *found.get("member", ()))]
    table.choose("task", matching or headed)
    table.choose("group", [at for at in found.get("group", ()) if at in table.unused][:1])

    if lists:
        table.at.pop("surname", None)
        table.lists = lists if len(lists) > 1 else columns.family_of(lists[0], header)
    elif "member" in found:
        table.choose("member", found["member"])
        join_surnames(table, "member")
        table.lists = [table.at["member"]]
    given = table.named.keys() & {"member", "members"}
    if not given and not any(table.share_naming(at, people) for at in table.lists):
        _members_by_their_values(table, people)
    if missing := ["task"] * ("task" not in table.at) + ["members"] * (not table.lists):
        raise missing_columns(table, missing)


def _headed(table: Table, places: list[int], heading: str) -> bool:
    return [table.header[at].casefold() for at in places] == [heading]


def _may_name_people(table: Table) -> list[int]:
    """Numbers are ids only by chance, unless the heading speaks of people."""
    return [
        at
        for at in table.unused
        if table.header[at] not in _NO_MEMBERS
        and (_OF_PEOPLE.match(table.header[at]) or not table.is_numeric(at))
    ]


def _members_by_their_values(table: Table, people: Names) -> None:
    shares = {at: table.share_naming(at, people) for at in _may_name_people(table)}
    if (
        not any(shares.values())
        or table.header[best := max(shares, key=shares.__getitem__)] in people
    ):
        return
    by_member = table.at.pop("member", None) is not None
    table.at.pop("surname", None)
    table.lists = columns.family_of(best, table.header)
    tasks = table.sample(table.at["task"], every=True) if "task" in table.at else []
    single = len(table.lists) == 1 and all(from_cell(one) in people for one in table.sample(best))
    if single and (by_member or "group" in table.at):
        table.at["member"] = best
    elif single and len(set(tasks)) < len(table):
        name = table.header[best]
        raise undecided(
            f"each row names one person, under {name!r}",
            {
                "the rows of a task are one team": column_option("teams", "member", name),
                "each row is a team": column_option("teams", "members", name),
            },
        )


def _require_no_unread_members(
    table: Table, unread: list[int], rows: list[int], members: list[str], people: Names
) -> None:
    for at in unread:
        cells = [from_cell(str(table.columns[at][row])) for row in rows]
        for name in (*cells, *(item.strip() for cell in cells for item in cell.split(";"))):
            if name in people and name not in members:
                finding = f"the column {table.header[at]!r} names {name!r}; add them to the members"
                raise undecided(finding, {"they are none": ignore_option(table.header[at])})


def _rows_of_teams(table: Table) -> list[list[int]]:
    """With a row a member, a team is the rows of one task and one group."""
    if "member" not in table.at:
        return [[index] for index in range(len(table))]
    groups = table.texts(table.at["group"]) if "group" in table.at else [""] * len(table)
    keys = list(zip(table.texts(table.at["task"]), groups, strict=True))
    stated = [key for key in keys if key[0]]
    first = keys.index(stated[0]) if stated else len(keys)
    blank = [at for at in range(first, len(keys)) if not keys[at][0] and table.text("member", at)]
    read_as = table.options.read_as
    # Where one team's task is written twice, it is written in each of its rows. But a task that
    # heads its members may come again further down, for another team.
    repeats = len(set(stated)) < len(stated)
    heads_blocks = table.at["task"] < table.at["member"] and not any(groups)
    in_each_row = any(a == b for a, b in pairwise(keys) if a[0]) or (repeats and not heads_blocks)
    if blank and not in_each_row and not {"blocks", "no-team"} & set(read_as):
        raise undecided(
            f"row {table.numbers[blank[0]]}: {table.text('member', blank[0])!r} has no task",
            {"they are in the team above": "--read-as blocks", "in none": "--read-as no-team"},
        )
    teams: dict[tuple[str, str], list[int]] = {}
    above, block = ("", ""), 0
    for index, (task, group) in enumerate(keys):
        if "blocks" in read_as:
            block += bool(task and "group" not in table.at)
            task, group = above = task or above[0], group or (str(block) if task else above[1])
            table.columns[table.at["task"]][index] = task
        if task or group:
            teams.setdefault((task, group), []).append(index)
    return list(teams.values())
