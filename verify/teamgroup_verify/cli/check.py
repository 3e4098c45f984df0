"""``teamgroup check``."""

from dataclasses import asdict
from decimal import Decimal
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from teamgroup_ref.errors import InputError
from teamgroup_verify.cli import options
from teamgroup_verify.cli.inputs import Inputs, with_inputs
from teamgroup_verify.cli.output import exit_with, money, print_json, print_table, say

if TYPE_CHECKING:
    from teamgroup_verify.judge.check import CheckResult

_METHODS = {
    "prices": "the solution's prices",
    "branching": "the solution's branching tree, with prices at each leaf",
    "listing": "listing every team that could matter, and CP-SAT",
}


@with_inputs
def check(
    inputs: Inputs,
    paths: Annotated[list[Path], typer.Argument(metavar="[INSTANCE] SOLUTION")],
    time_limit: Annotated[float, options.seconds("For confirming a certificate.")] = 60,
    feasibility_only: Annotated[
        bool, typer.Option("--feasibility-only", help="Do not try to confirm a bound or optimal.")
    ] = False,
    as_json: options.Json = False,
) -> None:
    """List every violation in a solution, and confirm its certificate.

    Exits with 1 for a violation, and with 3 if a stated bound or optimal could not be confirmed.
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
        _say_standing(result, solution.upper_bound)
        if solution.kept and result.kept:
            stated = {result.kept.certificate, result.kept.optimal} != {"not stated"}
            say(
                f"{len(solution.kept.teams):,} team(s) kept"
                + "; only among the groupings that keep them:" * stated
            )
            _say_standing(result.kept, solution.kept.upper_bound, indent="  ")
        if result.violations:
            say()
            print_table(
                ["violation", "what is wrong"], [(v.kind, v.message) for v in result.violations]
            )
        if unconfirmed:
            say("UNCONFIRMED: give a longer --time-limit, or --feasibility-only to pass without it")
    exit_with(result.ok, unconfirmed=unconfirmed)


def _say_standing(result: "CheckResult", bound: Decimal | None, indent: str = "") -> None:
    if result.certificate != "not stated":
        say(f"{indent}upper bound {money(bound)}: {result.certificate}")
    if result.optimal != "not stated":
        say(f"{indent}status optimal: {result.optimal}")
    if result.method:
        say(f"{indent}(confirmed by {_METHODS[result.method]})")
    if result.note:
        say(f"{indent}({result.note})")
