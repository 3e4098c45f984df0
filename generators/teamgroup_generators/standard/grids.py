"""Routing wires on a chip. Each grid node is a person, and each net is a task that needs
its pins.
"""

from heapq import heappop, heappush
from itertools import product
from math import isqrt

from teamgroup_generators.standard.raw import RawInstance, RawTask
from teamgroup_generators.standard.stable_random import StableRandom, distinct

_LAYERS = 2


class _Board:
    """A square grid of two layers."""

    def __init__(self, people: int) -> None:
        self.side = side = isqrt(people // _LAYERS)
        self.skills: list[list[int]] = [[] for _ in range(_LAYERS * side * side)]
        self.edges = [
            (u, u + step)
            for u, (layer, y, x) in enumerate(product(range(_LAYERS), range(side), range(side)))
            for step, room in ((1, side - x), (side, side - y), (side * side, _LAYERS - layer))
            if room > 1
        ]
        self._beside: list[list[int]] = [[] for _ in self.skills]
        for u, v in self.edges:
            self._beside[u].append(v)
            self._beside[v].append(u)

    def pins(self, rng: StableRandom) -> list[int]:
        """Draw two to four pins on the top layer, in a square about a third as wide as the
        board.
        """
        span = max(5, self.side // 3)
        x, y = rng.between(0, self.side - span), rng.between(0, self.side - span)
        return distinct(
            rng.pick((2, 2, 3, 4)),
            lambda: (y + rng.between(0, span - 1)) * self.side + x + rng.between(0, span - 1),
        )

    def net(self, pins: list[int], profit: int) -> RawTask:
        """Return the task of joining these pins, and give each pin's node a skill of its own."""
        for pin in pins:
            self.skills[pin] = [pin]
        return RawTask(pins, profit, 1)

    def wire(self, pins: list[int], taken: set[int]) -> set[int] | None:
        """Join each pin in turn by a shortest free path. Return the nodes used, or ``None``."""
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


def routing(people: int, rng: StableRandom) -> RawInstance:
    """A board on which every net fits, because the nets were routed one by one as they were
    drawn.
    """
    board, taken = _Board(people), set[int]()
    tasks, planted = list[RawTask](), []
    for _ in range(12 * board.side):
        pins = board.pins(rng)
        if taken.isdisjoint(pins) and (tree := board.wire(pins, taken)):
            taken |= tree
            planted.append((len(tasks), sorted(tree)))
            tasks.append(board.net(pins, rng.between(10, 20)))
    return RawInstance(board.skills, tasks, board.edges, planted)


def crowded(people: int, rng: StableRandom) -> RawInstance:
    """A board with more nets than it can hold."""
    board = _Board(people)
    nets = [board.pins(rng) for _ in range(5 * board.side)]
    tasks = [board.net(pins, rng.between(10 * len(pins), 30 * len(pins))) for pins in nets]
    return RawInstance(board.skills, tasks, board.edges)
