"""``teamgroup convert``: write an instance in another format."""

# ruff: noqa: B008
from pathlib import Path

import typer

from teamgroup_ref.errors import InputError
from teamgroup_verify.cli import options
from teamgroup_verify.cli.inputs import Inputs
from teamgroup_verify.cli.options import MAIN, OUTPUT
from teamgroup_verify.cli.output import say_written
from teamgroup_verify.cli.overwriting import Output, check_outputs, is_vacant


def convert(
    *,
    paths: list[Path] | None = typer.Argument(
        None, metavar="[INSTANCE] [OUTPUT]", help="The instance to read, and the file to write."
    ),
    relaxed: bool = MAIN.flag("--relaxed", "Write the LP relaxation. Only for .lp and .mps."),
    output: Path | None = options.output_file("Another way to name the OUTPUT."),
    force: bool = OUTPUT.flag("--force", "Replace an OUTPUT that exists, unless it is an input."),
    inputs: Inputs,
) -> None:
    """Write an instance in another format, or write its integer program.

    The extension of OUTPUT gives the format: .json, .gml, .graphml, .xlsx, or none for a folder of
    CSV files. With .lp or .mps it is the paper's integer program, P.1 or P.2. With no OUTPUT, JSON
    goes to standard output.
    """
    from teamgroup_ref.io.files import write_instance
    from teamgroup_ref.io.json_files.instance import instance_to_json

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
