"""``teamgroup team``."""

import os
import sys
from fractions import Fraction
from functools import partial
from typing import TYPE_CHECKING, Annotated, Any

import typer

from teamgroup_ref.model import Instance
from teamgroup_verify.cli import options
from teamgroup_verify.cli.inputs import Inputs, InstancePath, with_inputs
from teamgroup_verify.cli.oracles import opened_oracle
from teamgroup_verify.cli.output import money, print_json, print_table, say
from teamgroup_verify.cli.streams import in_background

if TYPE_CHECKING:
    from teamgroup_ref.queries.team import CheapestTeam


@with_inputs
def team(
    inputs: Inputs,
    context: typer.Context,
    task: Annotated[str, typer.Option(metavar="ID", help="The task to staff.")],
    path: InstancePath = None,
    oracle: options.Oracle = "exact",
    mu: options.StatedMu = None,
    time_limit: Annotated[
        float | None, options.seconds("Then settle for a team that is quick to find.")
    ] = None,
    as_json: options.Json = False,
) -> None:
    """Find the cheapest qualified team for one task, under people's costs.

    After --time-limit or Ctrl-C it gives a team that is quick to find, with its guarantee, and
    exits with 1 if that leaves open whether there is any.
    """
    from teamgroup_ref.queries.team import cheapest_team

    finder, stated = context.with_resource(opened_oracle(oracle, mu))
    instance = inputs.read(path)
    search = partial(cheapest_team, instance, task, oracle=finder)
    running, status = in_background(lambda: search(time_limit=time_limit)), 0
    try:
        try:
            found = running.result()
        except KeyboardInterrupt:
            if callable(finder):
                raise
            found = search(time_limit=0)
        if as_json:
            print_json(_as_data(task, found, stated))
        elif found is not None:
            _show(instance, task, found, stated)
        else:
            nobody = "Your oracle found no team" if callable(finder) else "No team is qualified"
            say(f"{nobody} for {task!r}.")
    except TimeoutError as error:
        print(f"undecided: {error}", file=sys.stderr)
        status = 1
    if not running.done():  # it may be deep in a library, and nothing needs it
        sys.stdout.flush()
        os._exit(status)
    raise typer.Exit(status)


def _as_data(task: str, found: "CheapestTeam | None", stated: Fraction | None) -> dict[str, Any]:
    members, cost, mu = (found.members, found.cost, float(found.mu)) if found else [None] * 3
    word = {"stated_mu": float(stated)} if stated else {}
    return {"task": task, "members": members, "cost": cost, "mu": mu or None, **word}


def _show(instance: Instance, task: str, found: "CheapestTeam", stated: Fraction | None) -> None:
    needed = next(one.skills for one in instance.tasks if one.id == task)
    rows = [
        (p.id, money(p.cost), ", ".join(sorted(p.skills & needed)) or "(connects others)")
        for p in instance.people
        if p.id in found.members
    ]
    print_table(["member", "cost", "brings"], rows, ["cost"])
    if found.mu:
        quality = "the cheapest" if found.mu == 1 else f"at most {1 / found.mu} times the cheapest"
    else:
        word = f", though you state μ = {stated}" if stated else ""
        quality = f"your oracle's team, of which nothing is proven{word}"
    say(f"cost {money(found.cost)}: {quality}")
