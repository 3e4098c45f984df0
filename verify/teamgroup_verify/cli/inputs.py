"""The options that say where an instance comes from, shared by every command that reads one."""

import functools
import inspect
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, fields, replace
from pathlib import Path
from typing import Annotated, Any

import typer

from teamgroup_ref.errors import InputError
from teamgroup_ref.io.options import TABLES, ByTable
from teamgroup_ref.model import Compatibility, Instance
from teamgroup_verify.cli import options

InstancePath = Annotated[
    Path | None,
    typer.Argument(
        metavar="[INSTANCE]", help="A JSON or graph file, a workbook, or a folder of tables."
    ),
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
    max_size: options.MaxSize = None
    apart: Annotated[
        list[Path] | None,
        options.text("FILE", "Pairs who never share a team, listed as edges are."),
    ] = None
    negative_apart: Annotated[
        bool, typer.Option("--negative-apart", help="Keep the ends of each negative tie apart.")
    ] = False
    people: Annotated[
        list[Path] | None, options.text("FILE", "A table, a graph, or JSON records.")
    ] = None
    tasks: Annotated[list[Path] | None, options.text("FILE", "A table, or JSON records.")] = None
    edges: Annotated[
        list[Path] | None, options.text("FILE", "A table, a list, a matrix or a graph.")
    ] = None
    column: Annotated[
        list[str] | None,
        options.text("FIELD=HEADING", "Such as profit=Fee or tasks.id=Ref. Repeatable."),
    ] = None
    decimal: Annotated[str | None, options.text("MARK", "The decimal mark in tables: . or ,")] = (
        None
    )
    encoding: Annotated[
        list[str] | None, options.text("[TABLE=]NAME", "Of a table that is not in UTF-8.")
    ] = None
    weight_attribute: Annotated[str | None, options.text("NAME", "Of edges. [default: weight]")] = (
        None
    )
    default_profit: Annotated[str | None, options.text("AMOUNT", "For tasks that have none.")] = (
        None
    )
    default_capacity: Annotated[
        str | None,
        options.text("N", "For tasks that have none, or unlimited. [default: 1 if no column]"),
    ] = None
    not_held: Annotated[
        list[str] | None,
        options.text("ANSWER", "That means a skill is not held; others mean it is. Repeatable."),
    ] = None
    transpose: Annotated[
        list[str] | None, options.text("TABLE", "people or tasks, if they run across the top.")
    ] = None
    all_rows: Annotated[
        bool, typer.Option("--all-rows", help="Also read totals, notes and earlier responses.")
    ] = False
    network: Annotated[
        list[str] | None, options.text("NAME", "One network of a Pajek or GraphML file.")
    ] = None
    skill_separator: Annotated[
        list[str] | None,
        options.text("[TABLE=]TEXT", "What parts the skills in a cell, such as ' ' or tasks=-."),
    ] = None
    sheet: Annotated[
        list[str] | None, options.text("[TABLE=]NAME", "Of a workbook, such as people=Staff.")
    ] = None
    no_header: Annotated[
        bool, typer.Option("--no-header", help="Tables start with data; --column takes numbers.")
    ] = False
    drop_unknown: Annotated[
        bool, typer.Option("--drop-unknown", help="Drop ties to people who are not in the roster.")
    ] = False
    ignore: Annotated[
        list[str] | None,
        options.text("NAME", "A column, row, sheet or file to leave out. Repeatable."),
    ] = None
    read_as: Annotated[
        list[str] | None, options.text("READING", "One of the readings that an error offers.")
    ] = None

    def beside(self, solution: Path | None) -> "Inputs":
        """For a command that reads this solution too, which may lie in the folder of tables."""
        return replace(self, ignore=[*(self.ignore or ()), solution.name]) if solution else self

    def files(self, *paths: Path | None) -> list[Path | None]:
        """Every file or folder that is read: these paths, and those that the options name."""
        named = (self.people, self.tasks, self.edges, self.apart)
        return [*paths, *(path for own in named for path in own or ())]

    def table_options(self) -> dict[str, Any]:
        """Those that a solution's table takes too."""
        columns = defaultdict(list)
        for pair in self.column or ():
            field, equals, heading = pair.partition("=")
            if not equals:
                raise InputError(f"--column takes FIELD=HEADING, not {pair!r}")
            columns[field.strip()].append(heading)
        return {
            "columns": columns,
            "decimal": self.decimal,
            "encoding": _by_table(self.encoding),
            "sheet": _by_table(self.sheet),
            "header": not self.no_header,
            "ignore": self.ignore or (),
            "read_as": self.read_as or (),
        }

    def read(self, path: Path | None, named: bool = True) -> Instance:
        """The one instance that a command works on; if it has no name, its file's will do."""
        from teamgroup_ref.io.files import read_instance

        if (origin := path or options.once("--people", self.people)) is None:
            raise InputError("give an INSTANCE, or --people FILE and --tasks FILE")
        instance = read_instance(
            path,
            people=options.once("--people", self.people),
            tasks=options.once("--tasks", self.tasks),
            edges=options.once("--edges", self.edges),
            apart=options.once("--apart", self.apart),
            threshold=self.threshold,
            negative_apart=self.negative_apart,
            **self.table_options(),
            skill_separator=_by_table(self.skill_separator),
            drop_unknown=self.drop_unknown,
            weight_attribute=self.weight_attribute,
            default_profit=self.default_profit,
            default_capacity=self.default_capacity,
            not_held=self.not_held or (),
            all_rows=self.all_rows,
            transpose=self.transpose or (),
            network=self.network or (),
        )
        if named and not instance.name:
            instance = replace(instance, name=origin.resolve().name.partition(".")[0])
        return self.ruled(instance)

    def read_all(self, paths: Sequence[Path] | None) -> list[Instance]:
        """Every instance that was named; empty if none was."""
        if not paths and (self.people or self.tasks or self.edges):
            return [self.read(None)]
        return [self.read(path) for path in paths or ()]

    def ruled(self, instance: Instance) -> Instance:
        """The instance under the rule that the options ask for."""
        old = instance.compatibility
        kind: Any = self.compatibility or ("diameter" if self.max_diameter else old.kind)
        hops = self.max_diameter or (old.max_diameter if kind == "diameter" else None)
        if kind == "diameter" and hops is None:
            raise InputError("--compatibility diameter needs --max-diameter")
        threshold = old.threshold if self.threshold is None else self.threshold
        size = self.max_size or old.max_size
        rule = Compatibility(kind, threshold, hops, max_size=size, apart=old.apart)
        return instance if rule == old else replace(instance, compatibility=rule)


def _by_table(values: Sequence[str] | None) -> ByTable:
    """From ``TEXT`` and ``TABLE=TEXT``."""
    split = [value.partition("=") for value in values or ()]
    scoped = {table: text for table, equals, text in split if equals and table in TABLES}
    general = ["".join(parts) for parts in split if not (parts[1] and parts[0] in TABLES)]
    if len(set(general)) > 1:
        raise InputError(f"say which table each of {general} is for, as in 'people={general[0]}'")
    if general and not scoped:
        return general[0]
    return {table: text for text in general for table in TABLES} | scoped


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
