"""How the commands declare their options, and the options that several of them share.

Help texts are read as Markdown, which keeps square brackets and fills each paragraph to the width
of the terminal. Typer shows the panels of ``--help`` in the order of a command's parameters.
"""

import functools
import inspect
import math
from collections.abc import Callable
from dataclasses import dataclass, fields, is_dataclass
from pathlib import Path
from typing import Any

import typer

from teamgroup_ref.errors import InputError


@dataclass(frozen=True)
class Panel:
    """A titled part of ``--help``. Each method declares an option that is listed there."""

    title: str

    def value(self, metavar: str, help: str, default: Any = None, *names: str, **more: Any) -> Any:
        """Declare an option that takes a value, which the help calls ``metavar``."""
        return typer.Option(
            default, *names, metavar=metavar, help=help, rich_help_panel=self.title, **more
        )

    def flag(self, name: str, help: str, default: bool | None = False) -> Any:
        """Declare an option that takes no value. A ``name`` like ``--x/--no-x`` makes a pair."""
        return self.value("", help, default, name)  # with no metavar, Typer would show "<bool>"

    def count(self, help: str, default: int | None = None) -> Any:
        """Declare an option that takes a positive whole number."""
        return self.value("N", help, default, min=1)

    def seconds(self, help: str, default: float | None = None) -> Any:
        """Declare an option that takes a time limit."""
        return self.value("SECONDS", help, default, min=0, callback=_finite)


def _finite(seconds: float | None) -> float | None:
    if seconds is not None and math.isnan(seconds):
        raise typer.BadParameter("must be a number of seconds")
    return None if seconds is None else min(seconds, 1e9)


MAIN, GENERATING = Panel("Options"), Panel("Instances to generate")
RUNNING, OUTPUT = Panel("Limits and running"), Panel("Output")

ORACLE = MAIN.value(
    "NAME",
    "How to find a cheap team: exact, greedy-cover, shortest-path, or your MODULE:FUNCTION.",
    "exact",
)
STATED_MU = MAIN.value(
    "NUMBER", "The μ that you state for your own oracle. It is shown, but no bound relies on it."
)
LP = MAIN.value(
    "METHOD", "How to solve the paper's LP: column-generation or ellipsoid.", "column-generation"
)
SEED = RUNNING.value("N", "The seed of all random choices.", 0)
JOBS = RUNNING.count("How many cores to use. [default: all]")
MARKDOWN = OUTPUT.value("FILE", "Write a Markdown summary to this file.")
JSON = OUTPUT.flag("--json", "Print the result as JSON.")


def output_file(help: str) -> Any:
    """Declare ``--output``, or ``-o`` for short."""
    return OUTPUT.value("FILE", help, None, "--output", "-o")


def assignments(option: str, texts: list[str] | None) -> dict[str, str]:
    """Read the values of a repeatable option of the form ``NAME=VALUE``."""
    found = {}
    for text in texts or ():
        name, equals, value = map(str.strip, text.partition("="))
        if not (name and equals and value) or name in found:
            raise InputError(f"{option} {text}: write NAME=VALUE, and give each name only once")
        found[name] = value
    return found


def once(option: str, files: list[Path] | None) -> Path | None:
    """Return the file of an option that may be given only once.

    Such an option is declared as a list, because Typer would silently keep the last of several.
    """
    if files and len(files) > 1:
        raise InputError(
            f"{option} is given {len(files)} times; join {files[0]} and {files[1]} into one file"
        )
    return files[0] if files else None


def with_groups(command: Callable[..., None]) -> Callable[..., None]:
    """Let a command take a group of shared options as one parameter, whose type is a data class.

    Typer sees an option for each field of the class, and the command receives an object of it.
    """
    own = inspect.signature(command).parameters.values()
    groups: dict[str, Any] = {p.name: p.annotation for p in own if is_dataclass(p.annotation)}
    flat = [
        one.replace(kind=one.KEYWORD_ONLY)
        for p in own
        for one in (
            inspect.signature(p.annotation).parameters.values() if p.name in groups else [p]
        )
    ]

    @functools.wraps(command)
    def run(**given: Any) -> None:
        for name, group in groups.items():
            given[name] = group(*(given.pop(field.name) for field in fields(group)))
        command(**given)

    run.__signature__ = inspect.Signature(flat)  # type: ignore[attr-defined]
    run.__annotations__ = {p.name: p.annotation for p in flat}
    return run
