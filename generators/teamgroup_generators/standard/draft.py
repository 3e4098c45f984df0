"""An instance with everything still a number."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple


class Job(NamedTuple):
    skills: Iterable[int]
    profit: int
    capacity: int | None


@dataclass
class Draft:
    skills: Sequence[Iterable[int]]
    """Each person's."""
    jobs: list[Job]
    ties: Iterable[tuple[int, int]] = ()
    planted: list[tuple[int, list[int]]] = field(default_factory=list)
    """A good grouping that was built in: each team's job and members."""
