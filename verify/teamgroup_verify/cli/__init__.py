"""The ``teamgroup`` command. Each command's module imports its solvers only when it runs."""

import sys
from typing import Annotated

import typer

from teamgroup_ref.errors import InputError

app = typer.Typer(
    help="Group skilled people into compatible teams, and verify solvers that do.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)


def _show_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        print(f"teamgroup {version('teamgroup')}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Options that come before a command."""


def main() -> None:
    """Run the command line. Bad input ends with its cause and exit status 2."""
    try:
        app(prog_name="teamgroup")
    except InputError as error:
        from teamgroup_verify.cli.output import printable

        for line in str(error).splitlines():
            print(f"error: {printable(line)}", file=sys.stderr)
        sys.exit(2)
