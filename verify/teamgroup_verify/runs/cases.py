"""What a run is made of."""

from collections.abc import Callable
from typing import Any, NamedTuple

Result = dict[str, Any]
"""Plain JSON data, so that a recorded result and a fresh one are alike."""

Work = Callable[[Any], Result]


class Case(NamedTuple):
    key: str
    payload: Any


class Lost(NamedTuple):
    """A case that gave no result. It is not recorded, so a resumed run tries it again."""

    reason: str
