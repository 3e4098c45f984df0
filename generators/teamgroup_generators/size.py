"""The size of the instance that a family is asked for."""

from typing import NamedTuple


class Size(NamedTuple):
    """The numbers of people, tasks and skills to aim for. A family may ignore the last two.

    The other fields are the parameters of some families, and ``None`` leaves a family's own.
    """

    people: int
    tasks: int
    skills: int
    degree: float | None = None
    """The mean number of edges at a person."""
    skills_per_person: int | None = None
    skills_per_task: int | None = None
