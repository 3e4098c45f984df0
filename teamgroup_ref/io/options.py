"""The options that say how to read files which do not say it all themselves."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal

from teamgroup_ref.decimals import as_decimal
from teamgroup_ref.errors import InputError, one_of

ByTable = str | Mapping[str, str] | None
"""One value for every table, or one for each of some ``TABLES``."""
TABLES = ("people", "tasks", "edges", "apart", "teams")
READINGS = "edge-list adjacency-list pairs groups avoid-list counts by-number by-order no-levels"
READINGS += " blocks no-team"
"""The values of ``--read-as``. An error offers those that apply."""


@dataclass
class ReadOptions:
    """The keywords of ``read_instance``, which explains each. They are checked when it is made."""

    columns: Mapping[str, str | Sequence[str]] = field(default_factory=dict)
    decimal: str | None = None
    encoding: ByTable = None
    weight_attribute: str | None = None
    default_profit: Decimal | None = None
    skill_separator: ByTable = None
    sheet: ByTable = None
    header: bool = True
    drop_unknown: bool = False
    negative_apart: bool = False
    default_capacity: int | str | None = None
    not_held: Sequence[str] = ()
    all_rows: bool = False
    transpose: Sequence[str] = ()
    network: Sequence[str] = ()
    ignore: Sequence[str] = ()
    read_as: Sequence[str] = ()
    threshold: Decimal | None = None

    def __post_init__(self) -> None:
        weight = {"weight": self.weight_attribute} if self.weight_attribute else {}
        self.columns = {**weight, **(self.columns or {})}
        for name, value in vars(self).items():
            if name in ("not_held", "transpose", "network", "ignore", "read_as"):
                setattr(self, name, [value] if isinstance(value, str) else value)
            elif name in ("default_profit", "threshold") and value is not None:
                setattr(self, name, as_decimal(value, name.replace("_", " ")))
            elif name in ("skill_separator", "sheet", "encoding") and isinstance(value, Mapping):
                for table in value:
                    one_of(dict.fromkeys(TABLES), table, "table")
        for table in self.transpose:
            one_of(dict.fromkeys(TABLES[:2]), table, "table to transpose")
        for reading in self.read_as:
            one_of(dict.fromkeys(READINGS.split()), reading, "reading")
        if self.decimal not in (None, ".", ","):
            raise InputError(f"the decimal mark must be '.' or ',', not {self.decimal!r}")
        if not re.fullmatch("[0-9]{1,13}|unlimited", str(self.default_capacity or 0)):
            raise InputError("the default capacity must be a whole number, or 'unlimited'")
        if "" in (for_table(self.skill_separator, table) for table in TABLES):
            raise InputError("the skill separator is empty; for a space, give ' '")


def for_table(option: ByTable, table: str) -> str | None:
    """Return the value that an option has for one table."""
    return option.get(table) if isinstance(option, Mapping) else option
