"""``teamgroup convert``."""

from pathlib import Path
from typing import Annotated

import typer

from teamgroup_ref.errors import InputError
from teamgroup_verify.cli import options
from teamgroup_verify.cli.inputs import Inputs, with_inputs
from teamgroup_verify.cli.output import say_written


@with_inputs
def convert(
    inputs: Inputs,
    paths: Annotated[list[Path] | None, typer.Argument(metavar="[INSTANCE] [OUTPUT]")] = None,
    output: options.OutputFile = None,
    relaxed: Annotated[
        bool, typer.Option("--relaxed", help="For .lp and .mps: the LP relaxation.")
    ] = False,
    force: Annotated[
        bool, typer.Option("--force", help="Replace an OUTPUT that exists, unless it is an input.")
    ] = False,
) -> None:
    """Write an instance in another format, or its integer program.

    The extension decides: .json, .gml, .graphml, .xlsx, none for a folder of CSV files, or .lp and
    .mps for P.1 and P.2. With no OUTPUT, JSON goes to standard output.
    """
    from teamgroup_ref.io.files import write_instance
    from teamgroup_ref.io.json_files.instance import instance_to_json
    from teamgroup_verify.cli.overwriting import Output, check_outputs, is_vacant

    given = list(paths or ())
    if output is None and len(given) == (1 if inputs.people and inputs.tasks else 2):
        output = given.pop()
    if len(given) > 1:
        raise InputError("give one INSTANCE and one OUTPUT")
    check_outputs([Output(output, "an instance", may_replace=True)], inputs.files(*given))
    if output is not None and not (force or is_vacant(output)):
        raise InputError(
            f"{output}: is taken as the OUTPUT, and exists; give --force to replace it, "
            "or name another with -o"
        )
    instance = inputs.read(given[0] if given else None, named=False)
    if output is not None and output.suffix.lower() in (".lp", ".mps"):
        from teamgroup_verify.export import export_program

        export_program(instance, output, relaxed=relaxed)
    elif relaxed:
        raise InputError("--relaxed goes with an .lp or .mps OUTPUT")
    elif output is not None:
        write_instance(instance, output)
    if output is None:
        print(instance_to_json(instance), end="")
    else:
        say_written(output, instance)
