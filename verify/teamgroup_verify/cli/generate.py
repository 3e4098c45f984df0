"""``teamgroup generate``."""

from typing import Annotated, Any

import typer

from teamgroup_verify.cli import options
from teamgroup_verify.cli.help import GENERATING
from teamgroup_verify.cli.inputs import Inputs
from teamgroup_verify.cli.output import print_table, say_written


def _count(help: str) -> Any:
    return typer.Option(min=1, help=help, rich_help_panel=GENERATING)


def generate(
    family: Annotated[
        str | None, typer.Argument(metavar="[FAMILY]", help="Leave it out to list the families.")
    ] = None,
    people: Annotated[int, _count("How many people.")] = 40,
    tasks: Annotated[int | None, _count("[default: grows with people]")] = None,
    skills: Annotated[int | None, _count("[default: grows with people]")] = None,
    max_load: Annotated[int, _count("Draw loads from 1 to this.")] = 1,
    max_capacity: Annotated[int | None, _count("Draw capacities from 1 to this.")] = None,
    compatibility: options.Kind = None,
    threshold: options.Threshold = None,
    max_diameter: options.MaxDiameter = None,
    max_size: options.MaxSize = None,
    apart: Annotated[
        int, typer.Option(min=0, metavar="COUNT", help="Draw so many pairs to keep apart.")
    ] = 0,
    seed: options.Seed = 0,
    output: options.OutputFile = None,
    as_json: options.Json = False,
) -> None:
    """Write a seeded instance, to a file or to standard output."""
    from dataclasses import replace

    from teamgroup_generators import registry
    from teamgroup_ref.io.files import write_instance
    from teamgroup_ref.io.json_files.instance import instance_to_json
    from teamgroup_verify.cli.overwriting import Output, check_outputs

    if family is None:
        print_table(["family", "what it makes"], registry.families().items())
        return
    check_outputs([Output(output, "an instance")])
    made = registry.generate(
        family,
        people=people,
        tasks=tasks,
        skills=skills,
        max_load=max_load,
        max_capacity=max_capacity,
        max_size=max_size,
        apart=apart,
        seed=seed,
    )
    instance = Inputs(compatibility, threshold, max_diameter).ruled(made)
    if instance != made:
        instance = replace(instance, meta=None)  # a planted optimum holds under its own rule only
    if output is not None:
        write_instance(instance, output)
    if output is None or as_json:
        print(instance_to_json(instance), end="")
    else:
        say_written(output, instance)
