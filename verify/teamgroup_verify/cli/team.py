"""``teamgroup team``: find the cheapest team for one task."""

import sys
from fractions import Fraction
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import typer

from teamgroup_ref.model import Instance
from teamgroup_verify.cli import options
from teamgroup_verify.cli.inputs import INSTANCE, Inputs
from teamgroup_verify.cli.options import MAIN
from teamgroup_verify.cli.oracles import opened_oracle
from teamgroup_verify.cli.output import money, print_json, print_table, say
from teamgroup_verify.cli.streams import in_background

if TYPE_CHECKING:
    from teamgroup_ref.queries.team import CheapestTeam


def team(
    *,
    context: typer.Context,
    path: Path | None = INSTANCE,
    task: str = MAIN.value("ID", "The task to find a team for.", ...),
    oracle: str = options.ORACLE,
    mu: str | None = options.STATED_MU,
    time_limit: float | None = MAIN.seconds("Stop the search after this long. [default: no limit]"),
    as_json: bool = options.JSON,
    inputs: Inputs,
) -> None:
    """Find the cheapest qualified team for one task, given the cost of each person.

    After --time-limit or Ctrl-C it uses a quick approximation, and says how far from the cheapest
    its team can be. The exit status is 1 if that finds no team, though there may be one.
    """
    from teamgroup_ref.queries.team import cheapest_team

    finder, stated = context.with_resource(opened_oracle(oracle, mu))
    instance = inputs.read(path)
    search = partial(cheapest_team, instance, task, oracle=finder)
    try:
        try:
            found = in_background(partial(search, time_limit=time_limit)).result()
        except KeyboardInterrupt:
            if callable(finder):
                raise
            found = search(time_limit=0)
    except TimeoutError as error:
        print(f"undecided: {error}", file=sys.stderr)
        raise typer.Exit(1) from None
    if as_json:
        print_json(_as_data(task, found, stated))
    elif found is not None:
        _show(instance, task, found, stated)
    else:
        nobody = "Your oracle found no team" if callable(finder) else "No team is qualified"
        say(f"{nobody} for {task!r}.")


def _as_data(task: str, found: "CheapestTeam | None", stated: Fraction | None) -> dict[str, Any]:
    members, cost, mu = (found.members, found.cost, float(found.mu)) if found else [None] * 3
    statement = {"stated_mu": float(stated)} if stated else {}
    return {"task": task, "members": members, "cost": cost, "mu": mu or None, **statement}


def _show(instance: Instance, task: str, found: "CheapestTeam", stated: Fraction | None) -> None:
    needed = next(one.skills for one in instance.tasks if one.id == task)
    rows = [
        (p.id, money(p.cost), ", ".join(sorted(p.skills & needed)) or "(connects others)")
        for p in instance.people
        if p.id in found.members
    ]
    print_table(["member", "cost", "skills used"], rows, ["cost"])
    if found.mu:
        quality = "the cheapest" if found.mu == 1 else f"at most {1 / found.mu} times the cheapest"
    else:
        statement = f", though you state μ = {stated}" if stated else ""
        quality = f"your oracle's team, of which nothing is proven{statement}"
    say(f"cost {money(found.cost)}: {quality}")
