"""``teamgroup team``."""

import os
import sys
from functools import partial
from typing import TYPE_CHECKING, Annotated

import typer

from teamgroup_ref.model import Instance
from teamgroup_verify.cli import options
from teamgroup_verify.cli.inputs import Inputs, InstancePath, with_inputs
from teamgroup_verify.cli.output import money, print_json, print_table, say
from teamgroup_verify.cli.streams import in_background

if TYPE_CHECKING:
    from teamgroup_ref.team import CheapestTeam


@with_inputs
def team(
    inputs: Inputs,
    task: Annotated[str, typer.Option(metavar="ID", help="The task to staff.")],
    path: InstancePath = None,
    oracle: options.Oracle = "exact",
    time_limit: Annotated[
        float | None, options.seconds("Then settle for a team that is quick to find.")
    ] = None,
    as_json: options.Json = False,
) -> None:
    """Find the cheapest qualified team for one task, under people's costs.

    After --time-limit or Ctrl-C it gives a team that is quick to find, with its guarantee, and
    exits with 1 if that leaves open whether there is any.
    """
    from teamgroup_ref.team import cheapest_team

    instance = inputs.read(path)
    search = partial(cheapest_team, instance, task, oracle=oracle)
    running, status = in_background(lambda: search(time_limit=time_limit)), 0
    try:
        try:
            found = running.result()
        except KeyboardInterrupt:
            found = search(time_limit=0)
        _show(instance, task, found, as_json)
    except TimeoutError as error:
        print(f"undecided: {error}", file=sys.stderr)
        status = 1
    if not running.done():  # it may be deep in a library, and nothing needs it
        sys.stdout.flush()
        os._exit(status)
    raise typer.Exit(status)


def _show(instance: Instance, task: str, found: "CheapestTeam | None", as_json: bool) -> None:
    if as_json:
        members, cost, mu = (found.members, found.cost, float(found.mu)) if found else [None] * 3
        print_json({"task": task, "members": members, "cost": cost, "mu": mu})
    elif found is None:
        say(f"No team is qualified for {task!r}.")
    else:
        needed = next(one.skills for one in instance.tasks if one.id == task)
        rows = [
            (p.id, money(p.cost), ", ".join(sorted(p.skills & needed)) or "(connects others)")
            for p in instance.people
            if p.id in found.members
        ]
        print_table(["member", "cost", "brings"], rows, ["cost"])
        quality = "the cheapest" if found.mu == 1 else f"at most {1 / found.mu} times the cheapest"
        say(f"cost {money(found.cost)}: {quality}")
