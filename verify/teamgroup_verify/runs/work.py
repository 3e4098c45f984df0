"""The pieces of work that a run hands to its workers, and what comes back."""

from collections.abc import Callable
from typing import Any, NamedTuple

Result = dict[str, Any]
"""Plain JSON data, so that a recorded result and a fresh one are alike."""

Work = Callable[[Any], Result]
"""The function that a worker applies to each payload."""

Progress = Callable[[int, int], None]
"""A callback that is told how many items are done, and how many there are in all."""


class WorkItem(NamedTuple):
    """One piece of work. Its result is recorded under the ``key``."""

    key: str
    payload: Any


class Lost(NamedTuple):
    """Stands for a result whose worker died. It is not recorded, so a resumed run tries again."""

    reason: str
