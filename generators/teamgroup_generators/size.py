"""The size of the instance that a family is asked for."""

from typing import NamedTuple


class Size(NamedTuple):
    """The numbers of people, tasks and skills to aim for. A family may ignore the last two."""

    people: int
    tasks: int
    skills: int
