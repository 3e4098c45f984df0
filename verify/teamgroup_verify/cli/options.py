"""Options that several commands share."""

import math
from pathlib import Path
from typing import Annotated

import typer


def _finite(seconds: float | None) -> float | None:
    if seconds is not None and math.isnan(seconds):
        raise typer.BadParameter("must be a number of seconds")
    return None if seconds == math.inf else seconds


Json = Annotated[bool, typer.Option("--json", help="Print the result as JSON.")]
Seed = Annotated[int, typer.Option(help="One seed gives one result.")]
Jobs = Annotated[int | None, typer.Option(min=1, help="Cores to use. [default: all]")]
TimeLimit = Annotated[
    float | None, typer.Option(min=0, callback=_finite, metavar="SECONDS", help="When to stop.")
]
Out = Annotated[Path | None, typer.Option(metavar="DIR", help="The folder for the results.")]
Scheduler = Annotated[str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask cluster.")]
