"""The options that say where an instance comes from, shared by every command that reads one."""

import functools
import inspect
from collections.abc import Callable, Sequence
from dataclasses import dataclass, fields, replace
from pathlib import Path
from typing import Annotated, Any

import typer

from teamgroup_ref.errors import InputError
from teamgroup_ref.model import Compatibility, Instance
from teamgroup_verify.cli import options

InstancePath = Annotated[
    Path | None, typer.Argument(metavar="[INSTANCE]", help="An instance file.")
]
InstancePaths = Annotated[
    list[Path] | None, typer.Argument(metavar="[INSTANCE]...", help="Instance files.")
]


@dataclass(frozen=True)
class Inputs:
    """Each field is a command-line option."""

    compatibility: options.Kind = None
    threshold: options.Threshold = None
    max_diameter: options.MaxDiameter = None

    def read(self, path: Path | None) -> Instance:
        """The one instance that a command works on."""
        from teamgroup_ref.io.files import read_instance

        if path is None:
            raise InputError("give an INSTANCE")
        instance = self.ruled(read_instance(path))
        return instance if instance.name else replace(instance, name=path.name.partition(".")[0])

    def read_all(self, paths: Sequence[Path] | None) -> list[Instance]:
        """Every instance that was named; empty if none was."""
        return [self.read(path) for path in paths or ()]

    def ruled(self, instance: Instance) -> Instance:
        """The instance under the rule that the options ask for."""
        old = instance.compatibility
        kind: Any = self.compatibility or ("diameter" if self.max_diameter else old.kind)
        hops = self.max_diameter or (old.max_diameter if kind == "diameter" else None)
        if kind == "diameter" and hops is None:
            raise InputError("--compatibility diameter needs --max-diameter")
        rule = Compatibility(
            kind, old.threshold if self.threshold is None else self.threshold, hops
        )
        return instance if rule == old else replace(instance, compatibility=rule)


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
    def run(**given: Any) -> None:
        command(inputs=Inputs(**{p.name: given.pop(p.name) for p in shared}), **given)

    run.__signature__ = inspect.Signature(own + shared)  # type: ignore[attr-defined]
    run.__annotations__ = {p.name: p.annotation for p in own + shared}
    return run
