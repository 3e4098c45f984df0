"""Options that several commands share."""

import math
from pathlib import Path
from typing import Annotated, Any

import typer

from teamgroup_ref.errors import InputError


def _finite(seconds: float | None) -> float | None:
    if seconds is not None and math.isnan(seconds):
        raise typer.BadParameter("must be a number of seconds")
    return None if seconds is None else min(seconds, 1e9)


def text(metavar: str, help: str) -> Any:
    return typer.Option(metavar=metavar, help=help)


def once(option: str, files: list[Path] | None) -> Path | None:
    """The file of an option that takes one. Typer would keep the last of several, in silence."""
    if files and len(files) > 1:
        raise InputError(
            f"{option} is given {len(files)} times; join {files[0]} and {files[1]} into one file"
        )
    return files[0] if files else None


def seconds(help: str) -> Any:
    """A ``--time-limit``."""
    return typer.Option(min=0, callback=_finite, metavar="SECONDS", help=help)


Json = Annotated[bool, typer.Option("--json", help="Print the result as JSON.")]
Seed = Annotated[int, typer.Option(help="One seed gives one result.")]
Jobs = Annotated[int | None, typer.Option(min=1, help="Cores to use. [default: all]")]
Oracle = Annotated[
    str, text("NAME", "exact, greedy-cover, shortest-path, or your own as MODULE:FUNCTION.")
]
StatedMu = Annotated[
    str | None, text("NUMBER", "The μ of your oracle. It is your word, so no bound rests on it.")
]
Lp = Annotated[str, typer.Option(metavar="METHOD", help="column-generation or ellipsoid.")]
Out = Annotated[
    Path | None, typer.Option(metavar="DIR", help="Record results here as they arrive.")
]
Fresh = Annotated[
    bool, typer.Option("--fresh", help="Start anew, moving an earlier run to DIR/earlier.")
]
Resume = Annotated[
    bool,
    typer.Option(
        "--resume", help="Go on with an unfinished run of your own code, which has not changed."
    ),
]
Scheduler = Annotated[str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask cluster.")]
OutputFile = Annotated[
    Path | None, typer.Option("--output", "-o", metavar="FILE", help="Write the result here.")
]
Kind = Annotated[str | None, typer.Option(metavar="KIND", help="none, connected or diameter.")]
Threshold = Annotated[str | None, typer.Option(metavar="WEIGHT", help="Drop lighter edges.")]
MaxDiameter = Annotated[int | None, typer.Option(min=1, help="The most hops inside a team.")]
MaxSize = Annotated[int | None, typer.Option(min=1, help="The most members of a team.")]
