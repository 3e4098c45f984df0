"""``teamgroup generate``: make an instance from one of the random families."""

# ruff: noqa: B008
from dataclasses import replace
from pathlib import Path
from typing import Any

import typer

from teamgroup_ref.decimals import as_decimal
from teamgroup_ref.errors import one_of
from teamgroup_verify.cli import options
from teamgroup_verify.cli.inputs import Rule
from teamgroup_verify.cli.options import MAIN
from teamgroup_verify.cli.output import print_table, say_written
from teamgroup_verify.cli.overwriting import Output, check_outputs


def generate(
    *,
    family: str | None = typer.Argument(
        None, metavar="FAMILY", help="The kind of instance. Leave it out to list the families."
    ),
    people: int = MAIN.count("How many people.", 40),
    tasks: int | None = MAIN.count("How many tasks. [default: grows with --people]"),
    skills: int | None = MAIN.count("How many skills. [default: grows with --people]"),
    max_load: int = MAIN.count("Let each person join from 1 to N teams, at random.", 1),
    max_capacity: int | None = MAIN.count(
        "Let each task be done from 1 to N times, at random. [default: as the family has it]"
    ),
    apart: int = MAIN.value("N", "How many random pairs may never share a team.", 0, min=0),
    param: list[str] | None = MAIN.value(
        "NAME=VALUE", "Set one of the family's parameters, such as degree=6. Repeatable."
    ),
    seed: int = MAIN.value("N", "The same seed gives the same instance.", 0),
    rule: Rule,
    output: Path | None = options.output_file("Write the instance to this file."),
    as_json: bool = options.JSON,
) -> None:
    """Generate a random instance, and write it to a file or to standard output."""
    from teamgroup_generators import registry
    from teamgroup_ref.io.files import write_instance
    from teamgroup_ref.io.json_files.instance import instance_to_json

    if family is None:
        rows = [
            (f, about, ", ".join(registry.parameters(f)))
            for f, about in registry.families().items()
        ]
        print_table(["family", "what it makes", "parameters, for --param"], rows)
        return
    check_outputs([Output(output, "an instance")])
    params: dict[str, Any] = {}
    for name, text in options.assignments("--param", param).items():
        one_of(
            dict.fromkeys(registry.parameters(family)),
            name.replace("_", "-"),
            f"parameter of {family},",
        )
        params[name] = float(as_decimal(text, name))
    made = registry.generate(
        family,
        people=people,
        tasks=tasks,
        skills=skills,
        max_load=max_load,
        max_capacity=max_capacity,
        max_size=rule.max_size,
        apart=apart,
        seed=seed,
        **params,
    )
    instance = rule.apply_to(made)
    if instance != made:
        instance = replace(instance, meta=None)  # a planted optimum holds under its own rule only
    if output is not None:
        write_instance(instance, output)
    if output is None or as_json:
        print(instance_to_json(instance), end="")
    else:
        say_written(output, instance)
