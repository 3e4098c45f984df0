"""How to read files that do not say it all themselves."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from teamgroup_ref.errors import InputError


@dataclass(frozen=True)
class ReadOptions:
    columns: Mapping[str, str] = field(default_factory=dict)
    decimal: str | None = None
    encoding: str | None = None
    weight_attribute: str | None = None
    default_profit: str | None = None

    def __post_init__(self) -> None:
        if self.decimal not in (None, ".", ","):
            raise InputError(f"the decimal mark must be '.' or ',', not {self.decimal!r}")
