"""Hard instances that were found by random search, each stored with a proof of its optimum.

``python -m benchmarks.studies.mine`` kept them because faulty solvers get them wrong and sound ones
do not. A family takes the largest that fit the requested size, adds people to reach that size, and
gives everything new names and a new order.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import cache
from importlib.resources import files
from random import Random
from typing import NamedTuple

from teamgroup_generators.hard import as_clique
from teamgroup_generators.planted.shapes import soloists
from teamgroup_generators.planted.solved import Solved
from teamgroup_generators.planted.steps import joined, padded, randomly_renamed
from teamgroup_ref.io.json_files.instance import instance_from_data
from teamgroup_ref.io.json_files.solution import solution_from_data
from teamgroup_ref.io.json_files.text import loads
from teamgroup_ref.model import Instance, Kind, Solution

# More components catch more faults, but the size of a sound solver's search tree is the product of
# the sizes of their trees.
_MOST_COMPONENTS = 3
# Up to 99 is added to this, which stays within the million that is allowed with ``decimals`` off.
_EASY_PROFIT = 999_900


class MinedInstance(NamedTuple):
    """A stored hard instance."""

    instance: Instance
    solution: Solution
    """An optimal solution, with the certificate that ``check`` needs to confirm it."""
    delta: int
    """Δ, the size of the largest minimal team."""


@cache
def stored(name: str) -> list[MinedInstance]:
    """Read the stored instances of a family, smallest first."""
    return [
        MinedInstance(
            instance_from_data(one["instance"]), solution_from_data(one["solution"]), one["delta"]
        )
        for one in loads((files(__name__) / f"{name}.json").read_text("utf-8"))
    ]


def _easy_profit(people: int, kind: Kind, rng: Random) -> Solved:
    """Return people who each earn a large profit alone.

    Beside that, the whole profit of a hard component is within a solver's relative tolerance.
    """
    easy = soloists(people, kind, rng)
    tasks = tuple(replace(t, profit=_EASY_PROFIT + t.profit % 100) for t in easy.instance.tasks)
    return replace(easy, instance=replace(easy.instance, tasks=tasks))


def shape(name: str, with_easy_profit: bool = False) -> Callable[[int, Kind, Random], Solved]:
    """Return the family that is built from the stored instances with this name.

    It joins a few of them or, ``with_easy_profit``, joins one to people who earn a lot alone.
    """

    def make(n: int, kind: Kind, rng: Random) -> Solved:
        components, room = list[Solved](), n
        for instance, solution, delta in reversed(stored(name)):
            if len(instance.people) <= room:
                one = instance if instance.compatibility.kind == kind else as_clique(instance, kind)
                components.append(Solved(one, solution.teams, delta))
                room -= len(instance.people)
            if len(components) == (1 if with_easy_profit else _MOST_COMPONENTS):
                break
        if with_easy_profit and room > 0:
            return randomly_renamed(joined([*components, _easy_profit(room, kind, rng)]), rng)
        return randomly_renamed(padded(joined(components), people=room), rng)

    make.__name__ = name
    return make
