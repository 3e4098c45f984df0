"""P.1, P.2 and their LP relaxations in PuLP, for a second opinion from CBC and for export."""

import json
import re
import tempfile
import warnings
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path
from typing import Any, Literal

import pulp

from teamgroup_verify.judge.enumeration import TeamsByTask
from teamgroup_verify.judge.rules import Group, Rules

Amounts = dict[tuple[str, Group], Fraction]
"""How often each team is used, by its task's id and its members."""


@dataclass(frozen=True)
class _Model:
    program: Any
    counts: dict[tuple[str, Group], Any]
    loads: dict[str, Any]
    legend: list[str]


def _build_model(rules: Rules, teams: TeamsByTask, relaxed: bool, unit: Fraction) -> _Model:
    """Build the program with a variable for each minimal team, and profits divided by ``unit``.

    Ids may contain any character, so variables and rows are numbered, and a legend explains them.
    """
    program = pulp.LpProblem("team_grouping", pulp.LpMaximize)
    kind = pulp.LpContinuous if relaxed else pulp.LpInteger
    counts: dict[tuple[str, Group], Any] = {}
    loads, legend = {}, []
    for id, found in teams.items():
        for team in found:
            most = None if relaxed else min(rules.people[member].load for member in team)
            counts[id, team] = pulp.LpVariable(f"x{len(counts)}", 0, most, kind)
            legend.append(f"{counts[id, team].name}: {json.dumps([id, sorted(team)])}")
    program += pulp.lpSum(
        float(Fraction(rules.tasks[id].profit) / unit) * x for (id, _), x in counts.items()
    )
    for row, (id, person) in enumerate(rules.people.items()):
        if joined := [x for (_, team), x in counts.items() if id in team]:
            loads[id] = pulp.lpSum(joined) <= person.load
            program += loads[id], f"load{row}"
            legend.append(f"load{row}: {json.dumps(id)}")
    for row, (id, task) in enumerate(rules.tasks.items()):
        if task.capacity is not None and teams.get(id):
            program += pulp.lpSum(counts[id, t] for t in teams[id]) <= task.capacity, f"cap{row}"
            legend.append(f"cap{row}: {json.dumps(id)}")
    return _Model(program, counts, loads, legend)


def solve_with_cbc(
    rules: Rules, teams: TeamsByTask, *, relaxed: bool
) -> tuple[Amounts, dict[str, Fraction]] | None:
    """Solve the integer program with CBC, or its LP relaxation if ``relaxed`` is set.

    CBC works in floating point, so callers must confirm in exact arithmetic whatever they conclude.

    Returns:
        How often each team is used, and each person's dual price; or ``None`` if CBC did not reach
        an optimum.
    """
    if not any(rules.tasks[id].profit for id, found in teams.items() if found):
        return {}, {}
    top = max(Fraction(rules.tasks[id].profit) for id, found in teams.items() if found)
    unit = max(rules.unit, top / 10**7)
    with warnings.catch_warnings(action="ignore", category=DeprecationWarning):
        model = _build_model(rules, teams, relaxed, unit)
        model.program.solve(pulp.PULP_CBC_CMD(msg=False, gapRel=0, timeLimit=60))
    if model.program.sol_status != pulp.LpSolutionOptimal:  # `status` hides a time-out
        return None
    amounts = {key: Fraction(x.value() or 0) for key, x in model.counts.items()}
    return amounts, {id: abs(Fraction(row.pi or 0)) * unit for id, row in model.loads.items()}


def program_text(
    rules: Rules, teams: TeamsByTask, form: Literal["lp", "mps"], relaxed: bool
) -> str:
    """Return the program as the text of an LP or MPS file, with a legend in its comments.

    MPS has no standard way to say "maximise", so that file minimises the negated profit.
    """
    with (
        warnings.catch_warnings(action="ignore", category=DeprecationWarning),
        tempfile.TemporaryDirectory() as folder,
    ):
        model = _build_model(rules, teams, relaxed, Fraction(1))
        path = Path(folder, "program")
        # PuLP rounds to 12 digits, which can change the optimum, so the profits are put back.
        profit = {x.name: f"{rules.tasks[id].profit:f}" for (id, _), x in model.counts.items()}
        if form == "lp":
            model.program.writeLP(str(path))
            terms = "\n + ".join(f"{amount} {name}" for name, amount in profit.items())
            text = path.read_text()
            text = re.sub(r"(?s)(?<=\nOBJ: ).*?(?=\nSubject To)", terms, text) if terms else text
            return _commented("\\", model.legend) + text
        model.program.sense = pulp.LpMinimize
        model.program.writeMPS(str(path))
        text = re.sub(
            r"(?m)^( +(x\d+) +OBJ +)\S+$", lambda m: f"{m[1]}-{profit[m[2]]}", path.read_text()
        )
        return _commented("*", ["the objective is minus the profit", *model.legend]) + text


def _commented(mark: str, lines: list[str]) -> str:
    width = 200  # solvers limit the length of a line
    parts = (line[at : at + width] for line in lines for at in range(0, len(line), width))
    return "".join(f"{mark} {part}\n" for part in parts)
