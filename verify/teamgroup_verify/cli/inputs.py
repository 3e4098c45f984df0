"""The options that say where an instance comes from, shared by every command that reads one."""

# ruff: noqa: RUF009
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import typer

from teamgroup_ref.errors import InputError
from teamgroup_ref.io.options import TABLES, ByTable
from teamgroup_ref.model import Compatibility, Instance
from teamgroup_verify.cli.options import Panel, once

INSTANCE = typer.Argument(
    None, metavar="INSTANCE", help="A JSON or graph file, a workbook, or a folder of tables."
)
_RULE, _READING = Panel("Who may work together"), Panel("Reading tables and graphs")


@dataclass(frozen=True)
class Rule:
    """The options that change an instance's compatibility rule."""

    compatibility: str | None = _RULE.value(
        "KIND", "How a team must be linked: none, connected or diameter. [default: the instance's]"
    )
    threshold: str | None = _RULE.value("WEIGHT", "Ignore the edges that weigh less than this.")
    max_diameter: int | None = _RULE.count("The most hops between two members, within their team.")
    max_size: int | None = _RULE.count("The most members that a team may have.")

    def apply_to(self, instance: Instance) -> Instance:
        """Return the instance with its rule changed as these options ask."""
        old = instance.compatibility
        kind: Any = self.compatibility or ("diameter" if self.max_diameter else old.kind)
        hops = self.max_diameter or (old.max_diameter if kind == "diameter" else None)
        if kind == "diameter" and hops is None:
            raise InputError("--compatibility diameter needs --max-diameter")
        threshold = old.threshold if self.threshold is None else self.threshold
        size = self.max_size or old.max_size
        rule = Compatibility(kind, threshold, hops, max_size=size, apart=old.apart)
        return instance if rule == old else replace(instance, compatibility=rule)


@dataclass(frozen=True)
class Inputs(Rule):
    """The options that say which files to read, and how to read them."""

    apart: list[Path] | None = _RULE.value("FILE", "Pairs who never share a team, as an edge list.")
    negative_apart: bool = _RULE.flag(
        "--negative-apart", "Keep two people apart if their edge has a negative weight."
    )
    people: list[Path] | None = _READING.value("FILE", "The people, as a table, a graph or JSON.")
    tasks: list[Path] | None = _READING.value("FILE", "The tasks, as a table or JSON.")
    edges: list[Path] | None = _READING.value("FILE", "The edges, as a list, a matrix or a graph.")
    column: list[str] | None = _READING.value(
        "FIELD=HEADING",
        "The column that holds a field, as in profit=Fee or tasks.id=Ref. Repeatable.",
    )
    decimal: str | None = _READING.value("MARK", "The decimal mark in tables: a point or a comma.")
    encoding: list[str] | None = _READING.value(
        "[TABLE=]NAME", "The text encoding of the tables, or of one of them. [default: UTF-8]"
    )
    weight_attribute: str | None = _READING.value(
        "NAME", "The column or attribute that holds the weight of an edge. [default: weight]"
    )
    default_profit: str | None = _READING.value("AMOUNT", "The profit of tasks that state none.")
    default_capacity: str | None = _READING.value(
        "N",
        "The capacity of tasks that state none: a number, or unlimited. "
        "[default: 1, if the table has no such column]",
    )
    not_held: list[str] | None = _READING.value(
        "ANSWER",
        "An answer that means a person lacks a skill; others mean they have it. Repeatable.",
    )
    transpose: list[str] | None = _READING.value(
        "TABLE", "Name people or tasks here if that table has a column for each, and not a row."
    )
    all_rows: bool = _READING.flag(
        "--all-rows", "Do not skip rows that look like totals, notes or earlier survey responses."
    )
    network: list[str] | None = _READING.value(
        "NAME", "The network to read, if a Pajek or GraphML file holds several."
    )
    skill_separator: list[str] | None = _READING.value(
        "[TABLE=]TEXT", "The text between the skills in a cell, as in ' ' or 'tasks=-'."
    )
    sheet: list[str] | None = _READING.value(
        "[TABLE=]NAME", "The sheet of a workbook that holds a table, as in people=Staff."
    )
    no_header: bool = _READING.flag(
        "--no-header", "The tables have no row of headings, so --column takes column numbers."
    )
    drop_unknown: bool = _READING.flag(
        "--drop-unknown", "Ignore edges to people who are not listed."
    )
    ignore: list[str] | None = _READING.value(
        "NAME", "A column, row, sheet or file to leave out. Repeatable."
    )
    read_as: list[str] | None = _READING.value(
        "READING", "How to read an ambiguous file. Its error message lists the choices."
    )

    def beside(self, solution: Path | None) -> "Inputs":
        """Return these options, changed to skip a solution that lies in the folder of tables."""
        return replace(self, ignore=[*(self.ignore or ()), solution.name]) if solution else self

    def files(self, *paths: Path | None) -> list[Path | None]:
        """List every file or folder that is read: these paths, and those in the options."""
        named = (self.people, self.tasks, self.edges, self.apart)
        return [*paths, *(path for own in named for path in own or ())]

    def table_options(self) -> dict[str, Any]:
        """Return the keyword arguments that ``read_instance`` and ``read_solution`` share."""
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
        """Read one instance. If ``named``, one that has no name takes that of its file."""
        from teamgroup_ref.io.files import read_instance

        if (origin := path or once("--people", self.people)) is None:
            raise InputError("give an INSTANCE, or --people FILE and --tasks FILE")
        instance = read_instance(
            path,
            people=once("--people", self.people),
            tasks=once("--tasks", self.tasks),
            edges=once("--edges", self.edges),
            apart=once("--apart", self.apart),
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
        return self.apply_to(instance)

    def read_all(self, paths: Sequence[Path] | None) -> list[Instance]:
        """Read every instance that the command line names, which may be none."""
        if not paths and (self.people or self.tasks or self.edges):
            return [self.read(None)]
        return [self.read(path) for path in paths or ()]

    def any_given(self) -> bool:
        """Say whether the command line has any of these options."""
        return any(vars(self).values())


def _by_table(values: Sequence[str] | None) -> ByTable:
    """Parse the values of an option: ``TEXT`` is for all tables, and ``TABLE=TEXT`` for one."""
    split = [value.partition("=") for value in values or ()]
    scoped = {table: text for table, equals, text in split if equals and table in TABLES}
    general = ["".join(parts) for parts in split if not (parts[1] and parts[0] in TABLES)]
    if len(set(general)) > 1:
        raise InputError(f"say which table each of {general} is for, as in 'people={general[0]}'")
    if general and not scoped:
        return general[0]
    return {table: text for text in general for table in TABLES} | scoped
