"""The ``teamgroup`` command. Each command's module imports its solvers only when it runs."""

import gc
import logging
import os
import sys
import threading
import warnings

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
from teamgroup_verify.cli.options import MAIN, with_groups
from teamgroup_verify.cli.output import Notes, warn
from teamgroup_verify.cli.streams import BACKGROUND_THREAD, harden_streams
from teamgroup_verify.text import printable

app = typer.Typer(
    help="Group skilled people into compatible teams, and verify and benchmark solvers that do.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode="markdown",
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
    app.command()(with_groups(_command))


def _show_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        print(f"teamgroup {version('teamgroup')}")
        raise typer.Exit


@app.callback()
def _options(
    version: bool = MAIN.value("", "Show the version.", False, "--version", callback=_show_version),
) -> None:
    """Take the options that come before a command."""


def main() -> None:
    """Prepare this process for the command line, and run it."""
    gc.set_threshold(200_000)  # large inputs make millions of objects, and almost no cycles
    harden_streams()
    try:
        run()
    except SystemExit as ended:
        # A solver library can be slow to notice that it was stopped, and nothing needs its result.
        searches = ("price-and-dive", BACKGROUND_THREAD)
        if any(thread.name.startswith(searches) for thread in threading.enumerate()):
            sys.stdout.flush()
            os._exit(ended.code if isinstance(ended.code, int) else 0)
        raise
    finally:
        gc.freeze()  # so that Python does not scan all those objects once more as it exits


def run() -> None:
    """Run the command in ``sys.argv``. Bad input ends with its cause and exit status 2."""
    logger, notes = logging.getLogger("teamgroup"), Notes()
    logger.setLevel(logging.INFO)
    logger.addHandler(notes)
    try:
        with warnings.catch_warnings(action="always", category=InputWarning):
            warnings.showwarning = lambda message, *_, **__: warn(str(message))
            sys.exit(app(prog_name="teamgroup", standalone_mode=False) or 0)
    except typer.TyperException as error:  # Typer would wrap it in a box, which suits no log
        if message := error.format_message():  # with no arguments, the help is shown instead
            print(f"error: {printable(message)}\nFor the options, add --help.", file=sys.stderr)
        sys.exit(2)
    except (InputError, OSError) as error:  # OSError: a library may meet a full disk, say
        for line in str(error).splitlines():
            print(f"error: {printable(line)}", file=sys.stderr)
        sys.exit(2)
    finally:
        logger.removeHandler(notes)
