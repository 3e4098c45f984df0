"""Wires on a chip: a node is a person, and a net is a task that needs its pins."""

from heapq import heappop, heappush
from itertools import product
from math import isqrt

from teamgroup_generators.standard.dice import Dice, distinct
from teamgroup_generators.standard.draft import Draft, Job

_LAYERS = 2


class _Board:
    def __init__(self, people: int) -> None:
        self.side = side = isqrt(people // _LAYERS)
        self.skills: list[list[int]] = [[] for _ in range(_LAYERS * side * side)]
        self.ties = [
            (u, u + step)
            for u, (layer, y, x) in enumerate(product(range(_LAYERS), range(side), range(side)))
            for step, room in ((1, side - x), (side, side - y), (side * side, _LAYERS - layer))
            if room > 1
        ]
        self._beside: list[list[int]] = [[] for _ in self.skills]
        for u, v in self.ties:
            self._beside[u].append(v)
            self._beside[v].append(u)

    def pins(self, dice: Dice) -> list[int]:
        """Two to four on the top layer, inside a square a third as wide as the board."""
        span = max(5, self.side // 3)
        x, y = dice.between(0, self.side - span), dice.between(0, self.side - span)
        return distinct(
            dice.pick((2, 2, 3, 4)),
            lambda: (y + dice.between(0, span - 1)) * self.side + x + dice.between(0, span - 1),
        )

    def job(self, pins: list[int], profit: int) -> Job:
        for pin in pins:
            self.skills[pin] = [pin]
        return Job(pins, profit, 1)

    def wire(self, pins: list[int], taken: set[int]) -> set[int] | None:
        """Joins each pin in turn by a shortest free path."""
        tree = {pins[0]}
        for pin in pins[1:]:
            came_from, queue = {pin: pin}, [(0, pin)]
            while queue and queue[0][1] not in tree:
                hops, u = heappop(queue)
                for v in self._beside[u]:
                    if v not in taken and v not in came_from:
                        came_from[v] = u
                        heappush(queue, (hops + 1, v))
            if not queue:
                return None
            u = queue[0][1]
            while u != pin:
                tree.add(u := came_from[u])
        return tree


def routing(people: int, dice: Dice) -> Draft:
    """Every net fits: they were laid one by one until the board was nearly full."""
    board, taken = _Board(people), set[int]()
    jobs, planted = list[Job](), []
    for _ in range(12 * board.side):
        pins = board.pins(dice)
        if taken.isdisjoint(pins) and (tree := board.wire(pins, taken)):
            taken |= tree
            planted.append((len(jobs), sorted(tree)))
            jobs.append(board.job(pins, dice.between(10, 20)))
    return Draft(board.skills, jobs, board.ties, planted)


def crowded(people: int, dice: Dice) -> Draft:
    """More nets than the board can hold."""
    board = _Board(people)
    nets = [board.pins(dice) for _ in range(5 * board.side)]
    jobs = [board.job(pins, dice.between(10 * len(pins), 30 * len(pins))) for pins in nets]
    return Draft(board.skills, jobs, board.ties)
