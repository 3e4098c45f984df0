"""Reading a solution from a table with a row for each team, or for each member."""

import re
from fractions import Fraction
from itertools import pairwise
from typing import Any

from teamgroup_ref.decimals import to_decimal
from teamgroup_ref.errors import InputError
from teamgroup_ref.io.messages import located, undecided
from teamgroup_ref.io.sources import Source
from teamgroup_ref.io.tables import columns
from teamgroup_ref.io.tables.cells import Names, from_cell
from teamgroup_ref.io.tables.header import table_in
from teamgroup_ref.io.tables.identity import join_surnames
from teamgroup_ref.io.tables.rows import drop_nobodies
from teamgroup_ref.io.tables.shape import missing_columns
from teamgroup_ref.io.tables.table import Table
from teamgroup_ref.model import Instance, Solution, Team

_OF_PEOPLE = r"(?i)(?!.*(count|size)).*(member|person|student|user|employee|staff|lead|who)"
_NO_MEMBERS = ("role", "skills", "kept")  # in the workbook that solve writes


def solution_in(source: Source, instance: Instance) -> Solution:
    """Read a table of teams, whose columns are found with the help of the instance's ids.

    With a row for each team, a ``profit`` column that is filled in throughout states the total.
    """
    table, people = table_in(source), Names(person.id for person in instance.people)
    with located(table.where):
        _choose_columns(table, people, Names(task.id for task in instance.tasks))
    with located(table.place):
        drop_nobodies(table, "task")
        rows_of = {rows[0]: rows for rows in _rows_of_teams(table)}
    table.report()
    by_member = "member" in table.at
    members_by_row: dict[int, list[str]] = {}

    def team(first: int) -> Team:
        cells = filter(None, (table.text(at, row) for row in rows_of[first] for at in table.lists))
        lists = ([from_cell(cell)] if by_member else people.split(cell) for cell in cells)
        members = [name for names in lists for name in names]
        members_by_row.update(dict.fromkeys(rows_of[first], members))
        counts: set[Any] = {table.number("count", row) for row in rows_of[first]} - {None}
        if len(counts) > 1:
            raise InputError("the rows of its team give different counts")
        return Team(from_cell(table.text("task", first)), members, *counts)

    teams = table.each(team, rows_of)
    profits = [] if by_member else table.each(lambda row: table.number("profit", row))
    source.faults.raise_any()
    for at in [] if table.named.keys() & {"member", "members"} else _may_name_people(table):
        with located(table.place):
            table.require_nothing_new(at, people.found_in, members_by_row.items())
    total = sum((Fraction(profit or 0) for profit in profits), Fraction(0))
    return Solution(teams, profit=to_decimal(total) if profits and None not in profits else None)


def _choose_columns(table: Table, people: Names, tasks: Names) -> None:
    """Choose by the headings, unless those columns match no id and another one does."""
    header, found = table.header, table.headed()
    lists, member, groups = (found.get(field, []) for field in ("members", "member", "group"))
    headings = [header[at].lower() for at in lists]
    if not member and columns.candidates("teams", "member", headings[:1]):
        member, lists = lists, []
    elif member and "members" not in table.named and headings == ["team"]:
        groups, lists = lists + groups, []
    for field in ("count", "profit"):
        table.choose(field, found.get(field, []))

    headed = found.get("task") or groups
    matching = [at for at in headed if table.share(at, tasks.found_in)]
    if "task" not in table.named and not matching:
        free = (at for at in table.unused if at not in lists + member)
        matching = [at for at in free if table.share(at, tasks.found_in) == 1]
    table.choose("task", matching or headed)
    table.choose("group", [at for at in groups if at in table.unused][:1])

    if lists:
        table.lists = lists if len(lists) > 1 else columns.family_of(lists[0], header)
    elif member:
        table.choose("member", member)
        table.choose("surname", found.get("surname", []))
        join_surnames(table, "member")
        table.lists = member
    given = table.named.keys() & {"member", "members"}
    matches = any(table.share(at, people.found_in) for at in table.lists)
    if "task" in table.at and not given and not matches:
        _members_by_their_values(table, people)
    if missing := ["task"] * ("task" not in table.at) + ["members"] * (not table.lists):
        raise missing_columns(table, missing)


def _may_name_people(table: Table) -> list[int]:
    """The unused columns, but for those of numbers, which are ids only by chance."""
    free = (at for at in table.unused if table.header[at] not in _NO_MEMBERS)
    return [at for at in free if re.match(_OF_PEOPLE, table.header[at]) or not table.is_numeric(at)]


def _members_by_their_values(table: Table, people: Names) -> None:
    shares = {at: table.share(at, people.found_in) for at in _may_name_people(table)}
    best = max(shares, key=shares.__getitem__, default=0)
    if not shares.get(best) or table.header[best] in people:  # then the header is a row of data
        return
    by_member = table.at.pop("member", None) is not None or "group" in table.at
    table.at.pop("surname", None)
    table.lists = columns.family_of(best, table.header)
    single = len(table.lists) == 1 and all(from_cell(one) in people for one in table.sample(best))
    if single and by_member:
        table.at["member"] = best
    elif single and len(set(table.sample(table.at["task"], every=True))) < len(table):
        readings = {"the rows of a task are one team": table.option("member", best)}
        readings["each row is a team"] = table.option("members", best)
        raise undecided(f"each row names one person, under {table.header[best]!r}", readings)


def _rows_of_teams(table: Table) -> list[list[int]]:
    """With a row for each member, a team is the rows of one task and one group."""
    if "member" not in table.at:
        return [[index] for index in range(len(table))]
    groups = table.texts(table.at["group"]) if "group" in table.at else [""] * len(table)
    keys = list(zip(table.texts(table.at["task"]), groups, strict=True))
    stated, read_as = [key for key in keys if key[0]], table.options.read_as
    first = keys.index(stated[0]) if stated else len(keys)
    blank = [at for at in range(first, len(keys)) if not keys[at][0] and table.text("member", at)]
    # Where one team's task is written twice, it is written in each of its rows. But a task that
    # heads its members may come again further down, for another team.
    heads_blocks = table.at["task"] < table.at["member"] and not any(groups)
    repeats = len(set(stated)) < len(stated) and not heads_blocks
    in_each_row = repeats or any(a == b for a, b in pairwise(keys) if a[0])
    if blank and not in_each_row and not {"blocks", "no-team"} & set(read_as):
        readings = {"they are in the team above": "--read-as blocks"}
        readings["they are in no team"] = "--read-as no-team"
        name = table.text("member", blank[0])
        raise undecided(f"row {table.numbers[blank[0]]}: {name!r} has no task", readings)
    teams, above, block = dict[tuple[str, str], list[int]](), ("", ""), 0
    for index, (task, group) in enumerate(keys):
        if "blocks" in read_as:
            block += bool(task and "group" not in table.at)
            task, group = above = task or above[0], group or (str(block) if task else above[1])
            table.columns[table.at["task"]][index] = task
        if task or group:
            teams.setdefault((task, group), []).append(index)
    return list(teams.values())
