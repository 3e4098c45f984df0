"""The record of a branching search, from which anyone can confirm its bound."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from teamgroup_ref.paper.lp.certificate import Certificate


class Decision(NamedTuple):
    """Is the task done ``at_most`` so often, or else more? Is ``person`` out of it, or all its?"""

    task: int
    at_most: int | None = None
    person: int | None = None


@dataclass
class Tree:
    """It only grows, and each change leaves it true, so another thread may read it at any time."""

    certificate: Certificate
    """Prices that bound this node; they bound its children too."""
    fork: tuple[Decision, Tree, Tree] | None = None

    def down_to(self, bound: int) -> Iterator[Decision | Certificate]:
        """As much of the tree as proves ``bound``, each decision before its two answers."""
        pending = [self]
        while pending:
            node = pending.pop()
            if node.certificate.bound <= bound or node.fork is None:
                yield node.certificate
            else:
                decision, first, second = node.fork
                pending += second, first
                yield decision
