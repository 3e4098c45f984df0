"""``teamgroup check``: check one solution of one instance."""

# ruff: noqa: B008
from dataclasses import asdict
from decimal import Decimal
from pathlib import Path
from typing import TYPE_CHECKING

import typer

from teamgroup_ref.errors import InputError
from teamgroup_verify.cli import options
from teamgroup_verify.cli.inputs import Inputs
from teamgroup_verify.cli.options import MAIN
from teamgroup_verify.cli.output import exit_with, money, print_json, print_table, say

if TYPE_CHECKING:
    from teamgroup_verify.judge.check import CheckResult

_METHODS = {
    "prices": "the solution's prices",
    "branching": "the solution's branching tree, with prices at each leaf",
    "listing": "listing every team that could matter, and CP-SAT",
}


def check(
    *,
    paths: list[Path] = typer.Argument(
        metavar="[INSTANCE] SOLUTION", help="The instance, and the solution to check against it."
    ),
    time_limit: float = MAIN.seconds("The time for confirming a bound or optimality.", 60),
    feasibility_only: bool = MAIN.flag(
        "--feasibility-only", "Do not try to confirm the solution's upper bound or optimality."
    ),
    as_json: bool = options.JSON,
    inputs: Inputs,
) -> None:
    """List every rule that a solution breaks, and confirm its upper bound and optimality.

    The exit status is 1 if a rule is broken or a statement is false, and 3 if the stated bound or
    optimality could not be confirmed.
    """
    from teamgroup_ref.io.files import read_solution
    from teamgroup_verify.judge.check import check as run_checks

    if len(paths) > 2:
        raise InputError("give one INSTANCE and one SOLUTION")
    instance = inputs.beside(paths[-1]).read(paths[0] if len(paths) == 2 else None)
    solution = read_solution(paths[-1], instance=instance, **inputs.table_options())
    result = run_checks(
        instance, solution, time_limit=time_limit, feasibility_only=feasibility_only
    )
    unconfirmed = result.ok and not (result.confirmed or feasibility_only)
    if as_json:
        print_json({"ok": result.ok, "confirmed": result.confirmed, **asdict(result)})
    else:
        say(f"{'feasible' if result.feasible else 'INFEASIBLE'}, profit {money(result.profit)}")
        _show_statements(result, solution.upper_bound)
        if solution.kept and result.kept:
            stated = {result.kept.certificate, result.kept.optimal} != {"not stated"}
            say(
                f"{len(solution.kept.teams):,} team(s) kept"
                + "; only among the groupings that keep them:" * stated
            )
            _show_statements(result.kept, solution.kept.upper_bound, indent="  ")
        if result.violations:
            say()
            rows = [(one.kind, one.message) for one in result.violations]
            print_table(["violation", "what is wrong"], rows)
        if unconfirmed:
            say("UNCONFIRMED: give a longer --time-limit, or --feasibility-only to pass without it")
    exit_with(result.ok, unconfirmed=unconfirmed)


def _show_statements(result: "CheckResult", bound: Decimal | None, indent: str = "") -> None:
    """Print whether the stated bound and optimality were confirmed, and by which method."""
    if result.certificate != "not stated":
        say(f"{indent}upper bound {money(bound)}: {result.certificate}")
    if result.optimal != "not stated":
        say(f"{indent}status optimal: {result.optimal}")
    if result.method:
        say(f"{indent}(confirmed by {_METHODS[result.method]})")
    if result.note:
        say(f"{indent}({result.note})")
