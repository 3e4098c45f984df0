"""JSON text with exact decimals."""

import json
from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from teamgroup_ref.decimals import plain
from teamgroup_ref.errors import InputError


def loads(text: str) -> Any:
    """Parse JSON, with every fractional number as a ``Decimal``."""
    try:
        return json.loads(text, parse_float=Decimal, parse_constant=Decimal)
    except json.JSONDecodeError as error:
        raise InputError(f"line {error.lineno}, column {error.colno}: {error.msg}") from None


def dumps(value: Any, depth: int = 2, indent: str = "") -> str:
    """Write JSON, an item a line down to ``depth``, with decimals digit for digit."""
    if isinstance(value, Decimal):
        return plain(value)
    inner = indent + "  "
    if isinstance(value, Mapping):
        items = [f"{json.dumps(str(k))}: {dumps(v, depth - 1, inner)}" for k, v in value.items()]
        opening, closing = "{}"
    elif isinstance(value, list | tuple):
        items = [dumps(item, depth - 1, inner) for item in value]
        opening, closing = "[]"
    else:
        return json.dumps(value, allow_nan=False)
    if depth <= 0 or not items:
        return opening + ", ".join(items) + closing
    return f"{opening}\n{inner}" + f",\n{inner}".join(items) + f"\n{indent}{closing}"
