"""Hard instances, kept because they tell faulty solvers from sound ones, each with its proof.

``python -m benchmarks.studies.mine`` found them. A shape takes the largest that fits, fills up
with more people, and gives everything new names and a new order.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import cache
from importlib.resources import files
from random import Random
from typing import NamedTuple

from teamgroup_generators.hard import all_tied
from teamgroup_generators.planted.shapes import soloists
from teamgroup_generators.planted.solved import Solved
from teamgroup_generators.planted.steps import disguised, joined, padded
from teamgroup_ref.io.json_files.instance import instance_from_data
from teamgroup_ref.io.json_files.solution import solution_from_data
from teamgroup_ref.io.json_files.text import loads
from teamgroup_ref.model import Instance, Kind, Solution

# More pieces catch more faults, but a sound search's tree is the product of their trees.
_MOST_PIECES = 3
_BALLAST_PAY = 999_900  # and up to 99 more, which still counts as plain


class Piece(NamedTuple):
    instance: Instance
    solution: Solution
    """Optimal, with what ``check`` needs in order to confirm that."""
    delta: int


@cache
def stored(name: str) -> list[Piece]:
    """Smallest first."""
    return [
        Piece(
            instance_from_data(one["instance"]), solution_from_data(one["solution"]), one["delta"]
        )
        for one in loads((files(__name__) / f"{name}.json").read_text("utf-8"))
    ]


def _ballast(people: int, kind: Kind, rng: Random) -> Solved:
    """Easy money, beside which a piece's whole profit is within any relative tolerance."""
    easy = soloists(people, kind, rng)
    tasks = tuple(replace(t, profit=_BALLAST_PAY + t.profit % 100) for t in easy.instance.tasks)
    return replace(easy, instance=replace(easy.instance, tasks=tasks))


def shape(name: str, ballast: bool = False) -> Callable[[int, Kind, Random], Solved]:
    """The people that one piece leaves over are ``ballast``, or else further pieces."""

    def make(n: int, kind: Kind, rng: Random) -> Solved:
        pieces, room = list[Solved](), n
        for instance, solution, delta in reversed(stored(name)):
            if len(instance.people) <= room:
                tied = instance if instance.compatibility.kind == kind else all_tied(instance, kind)
                pieces.append(Solved(tied, solution.teams, delta))
                room -= len(instance.people)
            if len(pieces) == (1 if ballast else _MOST_PIECES):
                break
        if ballast and room > 0:
            return disguised(joined([*pieces, _ballast(room, kind, rng)]), rng)
        return disguised(padded(joined(pieces), people=room), rng)

    make.__name__ = name
    return make
