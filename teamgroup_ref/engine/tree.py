"""The record of a branching search, from which anyone can confirm its bound."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from teamgroup_ref.paper.lp.certificate import Certificate


class Decision(NamedTuple):
    """A split into two branches.

    With ``at_most``, the task is done at most that often, or more often. With ``person``, that
    person joins no team of the task, or no team of any other task.
    """

    task: int
    at_most: int | None = None
    person: int | None = None


@dataclass
class Tree:
    """A node and its descendants.

    It only grows, and each change leaves it valid, so another thread may read it at any time.
    """

    certificate: Certificate
    """Prices that bound this node; they bound its children too."""
    fork: tuple[Decision, Tree, Tree] | None = None

    def down_to(self, bound: int) -> Iterator[Decision | Certificate]:
        """List as much of the tree as proves ``bound``, each decision before its branches."""
        pending = [self]
        while pending:
            node = pending.pop()
            if node.certificate.bound <= bound or node.fork is None:
                yield node.certificate
            else:
                decision, first, second = node.fork
                pending += second, first
                yield decision
