"""The ``teamgroup`` command. Each command's module imports its solvers only when it runs."""

import gc
import logging
import os
import re
import sys
import threading
import warnings
from typing import Annotated

import typer

from teamgroup_ref.errors import InputError, InputWarning
from teamgroup_verify.cli import (
    bench,
    check,
    convert,
    experiment,
    falsify,
    generate,
    report,
    solve,
    team,
    verify,
)
from teamgroup_verify.cli.help import Grouped
from teamgroup_verify.cli.output import Notes, warn
from teamgroup_verify.cli.streams import harden_streams
from teamgroup_verify.text import printable

app = typer.Typer(
    help="Group skilled people into compatible teams, and verify and benchmark solvers that do.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
for _command in (
    verify.verify,
    bench.bench,
    solve.solve,
    check.check,
    team.team,
    falsify.falsify,
    generate.generate,
    experiment.experiment,
    report.report,
    convert.convert,
):
    _summary = re.split(r"(?<=\.)\s", _command.__doc__ or "")[0]  # click would cut it short
    app.command(cls=Grouped, short_help=_summary)(_command)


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
    """Prepare this process for the command line, and run it."""
    gc.set_threshold(200_000)  # large inputs make millions of objects, and next to no cycles
    harden_streams()
    try:
        run()
    except SystemExit as ended:
        # A solver library can be slow to notice that it was stopped, and nothing needs its result.
        if any(thread.name.startswith("price-and-dive") for thread in threading.enumerate()):
            sys.stdout.flush()
            os._exit(ended.code if isinstance(ended.code, int) else 0)
        raise
    finally:
        gc.freeze()  # spares the exit a last walk over them


def run() -> None:
    """Run the command in ``sys.argv``. Bad input ends with its cause and exit status 2."""
    logger, notes = logging.getLogger("teamgroup"), Notes()
    logger.setLevel(logging.INFO)
    logger.addHandler(notes)
    try:
        with warnings.catch_warnings(action="always", category=InputWarning):
            warnings.showwarning = lambda message, *_, **__: warn(str(message))
            app(prog_name="teamgroup")
    except (InputError, OSError) as error:  # such as a full disk, under a library's own files
        for line in str(error).splitlines():
            print(f"error: {printable(line)}", file=sys.stderr)
        sys.exit(2)
    finally:
        logger.removeHandler(notes)
