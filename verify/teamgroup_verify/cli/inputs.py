"""The options that say where an instance comes from, shared by every command that reads one."""

import functools
import inspect
from collections.abc import Callable, Sequence
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Annotated, Any

import typer

from teamgroup_ref.errors import InputError
from teamgroup_ref.model import Instance

InstancePath = Annotated[
    Path | None, typer.Argument(metavar="[INSTANCE]", help="An instance file.")
]
InstancePaths = Annotated[
    list[Path] | None, typer.Argument(metavar="[INSTANCE]...", help="Instance files.")
]


@dataclass(frozen=True)
class Inputs:
    """Each field is a command-line option."""

    compatibility: Annotated[
        str | None, typer.Option(metavar="KIND", help="none, connected or diameter.")
    ] = None
    threshold: Annotated[
        str | None, typer.Option(metavar="WEIGHT", help="Drop edges lighter than this.")
    ] = None
    max_diameter: Annotated[
        int | None, typer.Option(min=1, help="The most hops between two members.")
    ] = None

    def read(self, path: Path | None) -> Instance:
        """The one instance that a command works on."""
        from teamgroup_ref.io.files import read_instance

        if path is None:
            raise InputError("give an INSTANCE")
        return read_instance(path)

    def read_all(self, paths: Sequence[Path] | None) -> list[Instance]:
        """Every instance that was named, each with a name; empty if none was."""
        return [self.read(path) for path in paths or ()]


def with_inputs(command: Callable[..., None]) -> Callable[..., None]:
    """Turn a command's ``inputs: Inputs`` parameter into the options of ``Inputs``."""
    own = [p for p in inspect.signature(command).parameters.values() if p.name != "inputs"]
    shared = [
        inspect.Parameter(
            f.name, inspect.Parameter.KEYWORD_ONLY, default=f.default, annotation=f.type
        )
        for f in fields(Inputs)
    ]

    @functools.wraps(command)
    def run(**options: Any) -> None:
        command(inputs=Inputs(**{p.name: options.pop(p.name) for p in shared}), **options)

    run.__signature__ = inspect.Signature(own + shared)  # type: ignore[attr-defined]
    run.__annotations__ = {p.name: p.annotation for p in own + shared}
    return run
