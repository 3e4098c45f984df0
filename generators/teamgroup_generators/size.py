"""How large an instance a family should make."""

from typing import NamedTuple


class Size(NamedTuple):
    people: int
    tasks: int
    skills: int
