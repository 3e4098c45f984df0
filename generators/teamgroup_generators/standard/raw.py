"""The form in which the generators return an instance, with numbers in place of names."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple


class RawTask(NamedTuple):
    """A task whose skills are numbers."""

    skills: Iterable[int]
    profit: int
    capacity: int | None


@dataclass
class RawInstance:
    """An instance whose people, skills and tasks are numbers. ``Recipe.make`` names them."""

    skills: Sequence[Iterable[int]]
    """The skills of each person."""
    tasks: list[RawTask]
    edges: Iterable[tuple[int, int]] = ()
    planted: list[tuple[int, list[int]]] = field(default_factory=list)
    """A good grouping that was built in, as the task and the members of each team."""
