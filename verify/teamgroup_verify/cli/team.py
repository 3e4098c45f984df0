"""``teamgroup team``."""

from typing import Annotated

import typer

from teamgroup_verify.cli import options
from teamgroup_verify.cli.inputs import Inputs, InstancePath, with_inputs
from teamgroup_verify.cli.output import money, print_json, print_table, say


@with_inputs
def team(
    inputs: Inputs,
    task: Annotated[str, typer.Option(metavar="ID", help="The task to staff.")],
    path: InstancePath = None,
    oracle: options.Oracle = "exact",
    as_json: options.Json = False,
) -> None:
    """Find the cheapest qualified team for one task, under people's costs."""
    from teamgroup_ref.team import cheapest_team

    instance = inputs.read(path)
    found = cheapest_team(instance, task, oracle=oracle)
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
