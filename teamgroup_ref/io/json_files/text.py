"""Parsing and writing JSON with exact decimals, and checking the shape of what was parsed."""

import json
import numbers
import re
from collections import Counter
from collections.abc import Collection, Mapping
from decimal import Decimal
from fractions import Fraction
from functools import partial
from json.encoder import encode_basestring_ascii as _quoted
from reprlib import repr as brief
from typing import Any

from teamgroup_ref.decimals import plain, to_decimal
from teamgroup_ref.errors import InputError, did_you_mean
from teamgroup_ref.io import limits

_LONGEST_PLAIN = 500  # digits; a number with more is written with an exponent
# A list or an object with no object inside it, such as an edge or a person.
_TEXT = rb'"[^"\\]*+(?:"|(?:\\.|[^"\\])*+")'
_ITEM = rb'\[[^"\[\]]*+(?:%b[^"\[\]]*+)*+\]|\{[^"{}]*+(?:%b[^"{}]*+)*+\}' % (_TEXT, _TEXT)
_LISTS = (list, tuple, set, frozenset)


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    data = dict(pairs)
    if len(data) < len(pairs):
        key = Counter(key for key, _ in pairs).most_common(1)[0][0]
        raise InputError(f"the key {key!r} appears twice in the object {brief(data)}")
    return data


_parse = partial(json.loads, parse_float=Decimal, parse_constant=Decimal, object_pairs_hook=_object)


def require_counts(data: bytes) -> None:
    """Refuse a file with too many people or edges before it is parsed, which takes much memory.

    A list that this quick look cannot follow is counted after parsing.
    """
    openings = data.count(b"[") + data.count(b"{")
    if openings > 2 * sum(limits.MOST_ROWS.values()):
        raise InputError("holds more lists and objects than the limits on counts allow")
    for key, most in limits.MOST_ROWS.items():
        too_long = rb'"%b"\s*:\s*\[(?:\s*+(?:%b)\s*+,){%d}+' % (key.encode(), _ITEM, most)
        if openings > most and re.search(too_long, data):
            limits.require_count(key, most + 1)


def loads(text: str | bytes) -> Any:
    """Parse JSON, with every fractional number as a ``Decimal``.

    Raises ``InputError`` if it is no JSON, or an object has a key twice.
    """
    try:
        return _parse(text)
    except json.JSONDecodeError as error:
        cut = error.pos >= len(error.doc.rstrip()) or error.msg.startswith("Unterminated")
        cause = "it ends too soon; is the file truncated?" if cut else f"not JSON: {error.msg}"
        cause = cause if error.doc.strip() else "it is empty"
        raise InputError(f"line {error.lineno}, column {error.colno}: {cause}") from None
    except UnicodeDecodeError as error:
        line = error.object.count(b"\n", 0, error.start) + 1
        raise InputError(f"line {line}: is not Unicode; save the JSON as UTF-8") from None
    except RecursionError:
        raise limits.too_deep() from None
    except InputError:
        raise
    except (ValueError, ArithmeticError):
        raise InputError("holds a number with too many digits") from None


def shallow(value: Any) -> Any:
    """Return the value, after checking that it is within the limit on nesting."""
    level = [value]
    for _ in range(limits.MOST_DEPTH + 1):
        holders = [item for item in level if isinstance(item, list | dict)]
        if not holders:
            return value
        level = [v for item in holders for v in (item.values() if isinstance(item, dict) else item)]
    raise limits.too_deep()


def record(value: Any, required: Collection[str], optional: Collection[str]) -> dict[str, Any]:
    """Return the value, after checking that it is an object with these keys and no others."""
    if not isinstance(value, dict):
        raise InputError(f"must be an object, not {brief(value)}")
    faults = []
    for key in value:
        if key not in required and key not in optional:
            faults.append(f"unknown key {key!r}{did_you_mean(key, [*required, *optional])}")
    faults += [f"the key {key!r} is missing" for key in required if key not in value]
    if faults:
        raise InputError("\n".join(faults))
    return value


def require_format(data: Any, expected: str) -> None:
    """Raise ``InputError`` if the data states a format other than the expected one."""
    if isinstance(data, dict) and data.get("format", expected) != expected:
        raise InputError(f"the format is {brief(data['format'])}, but {expected!r} is needed here")


def rows(data: dict[str, Any], key: str) -> list[Any]:
    """Return the list under the key, after checking its length. It is empty if it is missing."""
    value = data.get(key, [])
    if not isinstance(value, list):
        raise InputError(f"{key} must be a list, not {brief(value)}")
    limits.require_count(key, len(value))
    return value


def dumps(value: Any, depth: int = 2, indent: str = "") -> str:
    """Write JSON with every digit of each decimal, and a line for each item down to ``depth``."""
    if isinstance(value, str):
        return _quoted(value)
    if isinstance(value, Decimal):
        return plain(value) if abs(value.adjusted()) < _LONGEST_PLAIN else str(value)
    inner = indent + "  "
    if isinstance(value, _LISTS):
        items = [dumps(item, depth - 1, inner) for item in value]
        opening, closing = "[]"
    elif isinstance(value, Mapping):
        items = [f"{_quoted(str(k))}: {dumps(v, depth - 1, inner)}" for k, v in value.items()]
        opening, closing = "{}"
    elif isinstance(value, Fraction):
        return plain(to_decimal(value))
    elif isinstance(value, numbers.Integral) and not isinstance(value, bool):
        return str(int(value))
    elif value is None or isinstance(value, bool | float):
        return json.dumps(value)
    else:
        raise InputError(f"{brief(value)} cannot be written as JSON")
    if depth <= 0 or not items:
        return opening + ", ".join(items) + closing
    return f"{opening}\n{inner}" + f",\n{inner}".join(items) + f"\n{indent}{closing}"
