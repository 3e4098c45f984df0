"""Present a grouping to the person who must act on it: in the terminal, as JSON or in Excel."""

from dataclasses import asdict
from decimal import Decimal
from fractions import Fraction
from itertools import islice
from pathlib import Path
from typing import Any

from teamgroup_ref.decimals import to_decimal
from teamgroup_ref.io.tables import workbook
from teamgroup_ref.io.tables.cells import list_to_cell, to_cell
from teamgroup_ref.model import Instance, Solution
from teamgroup_ref.queries.roles import Roles, roles_in, without_a_team
from teamgroup_ref.queries.undone import undone_tasks
from teamgroup_verify.cli.output import money, print_table, profit_and_gap, say

_TEAMS_SHOWN, _UNDONE_SHOWN, _IDLE_SHOWN, _SKILLS_SHOWN = 40, 15, 15, 4


def as_data(instance: Instance, solution: Solution) -> dict[str, Any]:
    """Return, for JSON, who covers which skills, who has no team, and which tasks are undone."""
    return {
        "teams": [
            {"task": one.team.task, "covers": one.covers, "go_betweens": one.go_betweens}
            for one in roles_in(instance, solution)
        ],
        "no_team": without_a_team(instance, solution),
        "undone": list(map(asdict, undone_tasks(instance, solution))),
    }


def _is_kept(solution: Solution, place: int) -> bool:
    return solution.kept is not None and place < len(solution.kept.teams)


def _cut(remark: str) -> str:
    """Shorten a remark to fit in a cell. Use it only for text that is never read back."""
    most = workbook.LONGEST_CELL // 3  # escapes can more than double it
    return remark[:most] + " ..." * (len(remark) > most)


def write_workbook(instance: Instance, solution: Solution, path: Path) -> None:
    """Write a grouping as a workbook, whose first sheet can be read back as the solution."""
    people = {person.id: person for person in instance.people}
    profits = {task.id: task.profit for task in instance.tasks}
    members = [
        (
            *(to_cell(roles.team.task), at + 1, roles.team.count, to_cell(id)),
            "go-between" if id in roles.go_betweens else "covers",
            _cut(list_to_cell(roles.covers.get(id, ()))),
            "yes" * _is_kept(solution, at),
        )
        for at, roles in enumerate(roles_in(instance, solution))
        for id in roles.team.members
    ]
    idle = [
        (to_cell(id), _cut(list_to_cell(sorted(people[id].skills))))
        for id in without_a_team(instance, solution)
    ]
    undone = [
        (to_cell(one.task), float(profits[one.task]), _cut(to_cell(one.message)))
        for one in undone_tasks(instance, solution)
    ]
    sheets = {
        "teams": [("task", "team", "count", "member", "role", "skills", "kept"), *members],
        "no team": [("person", "skills"), *idle],
        "left undone": [("task", "profit", "why"), *undone],
        "summary": [(line,) for line in _verdict(solution)],
    }
    workbook.write_workbook(path, sheets)  # type: ignore[arg-type]


def _some(names: list[str], most: int | None) -> str:
    more = len(names) - len(names[:most])
    return ", ".join(names[:most]) + f" and {more:,} more" * bool(more)


def _members(roles: Roles, everything: bool) -> list[str]:
    most = None if everything else _SKILLS_SHOWN
    lines = [f"{id}: {_some(skills, most)}" for id, skills in roles.covers.items()]
    return lines + [f"{id} (go-between)" for id in roles.go_betweens]


def show(instance: Instance, solution: Solution, everything: bool) -> None:
    """Print the teams, the people with no team, and the undone tasks.

    Long lists are cut short, unless ``everything`` is set.
    """
    profits, marked = {task.id: task.profit for task in instance.tasks}, solution.kept is not None
    numbered = enumerate(roles_in(instance, solution))
    teams = sorted(numbered, key=lambda one: -profits[one[1].team.task])

    def earned(roles: Roles) -> Decimal:
        return to_decimal(Fraction(profits[roles.team.task]) * roles.team.count)

    rows = [
        (roles.team.task, roles.team.count, money(earned(roles)), _members(roles, everything))
        + ("kept" if _is_kept(solution, at) else "new",) * marked
        for at, roles in teams[: None if everything else _TEAMS_SHOWN]
    ]
    if rows:
        header = ["task", "times", "profit", "who covers what", *["team"] * marked]
        print_table(header, rows, ["times", "profit"])
        _say_rest(len(teams) - len(rows), "teams")
    if idle := without_a_team(instance, solution):
        say(f"No team: {_some(idle, None if everything else _IDLE_SHOWN)}", "")
    if left := len(profits.keys() - {team.task for team in solution.teams}):
        most = None if everything else _UNDONE_SHOWN
        shown = list(islice(undone_tasks(instance, solution), most))
        cells = [(one.task, money(profits[one.task]), one.message) for one in shown]
        print_table(["left undone", "profit", "why"], cells, ["profit"])
        _say_rest(left - len(shown), "tasks")
    say(*_verdict(solution))


def _verdict(solution: Solution) -> list[str]:
    figures, kept = profit_and_gap(solution.profit, solution.upper_bound), solution.kept
    lines = [f"{solution.algorithm}: {solution.status}; {figures}"]
    if kept is not None and kept.upper_bound is not None:
        most = f"none earns over {money(kept.upper_bound)}"
        best = "this is the best" if kept.status == "optimal" else most
        lines += [
            f"Of the groupings that keep those teams, {best}. One that does not may earn more."
        ]
    return lines


def _say_rest(count: int, what: str) -> None:
    if count:
        say(f"... and {count:,} more {what}; --all lists them")
    say()
