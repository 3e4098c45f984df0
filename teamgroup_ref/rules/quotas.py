"""``max_size`` and ``apart`` as one kind of constraint, the quota: at most so many of these people.

Adding members never repairs a broken quota, so a search can discard a set as soon as it breaks one.
Removing members never breaks one, so the minimal teams are exactly the minimal teams without quotas
that happen to break none.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterator
from typing import NamedTuple

from teamgroup_ref.model import Instance


class Quota(NamedTuple):
    """The constraint that a team contains at most ``most`` of the ``people``."""

    key: str
    """The field of ``Compatibility`` that it comes from, for use in messages."""
    people: frozenset[int]
    most: int
    """Always at least 1."""


def _stated_in(instance: Instance) -> Iterator[Quota]:
    rule = instance.compatibility
    if rule.max_size is not None:
        yield Quota("max_size", frozenset(range(len(instance.people))), rule.max_size)
    number = {person.id: u for u, person in enumerate(instance.people)} if rule.apart else {}
    for pair in rule.apart:
        yield Quota("apart", frozenset(map(number.__getitem__, pair)), 1)


class Quotas:
    """The quotas of an instance that some team could break. It is false if there are none.

    Pass ``wanted`` to keep only some of them, which relaxes the problem.
    """

    def __init__(
        self, instance: Instance, wanted: Callable[[Quota], bool] = lambda _: True
    ) -> None:
        stated = filter(wanted, dict.fromkeys(_stated_in(instance)))
        binding, everyone = [q for q in stated if len(q.people) > q.most], len(instance.people)
        on_all = [quota for quota in binding if len(quota.people) == everyone]
        self.largest = min((quota.most for quota in on_all), default=None)
        """The limit on a team's size, or ``None``. Searches enforce it by counting members."""
        self.partial = [quota for quota in binding if len(quota.people) < everyone]
        """The quotas on only some of the people. Searches enforce these by branching."""
        self.every = on_all + self.partial
        self._of: dict[int, list[Quota]] = defaultdict(list)
        for quota in self.partial:
            for u in quota.people:
                self._of[u].append(quota)

    def __bool__(self) -> bool:
        return bool(self.every)

    def singles_out(self, person: int) -> bool:
        """Return whether the person is in a quota that does not apply to everyone."""
        return person in self._of

    def _members_in_each(self, team: Collection[int]) -> Counter[Quota]:
        return Counter(quota for u in team for quota in self._of.get(u, ()))

    def broken_by(self, team: Collection[int]) -> Quota | None:
        """Return a quota that the team breaks, or ``None``."""
        if self.largest is not None and len(team) > self.largest:
            return next(q for q in self.every if q.most < len(q.people.intersection(team)))
        counts = self._members_in_each(team).items() if self.partial else ()
        return next((quota for quota, count in counts if count > quota.most), None)

    def joiners(self, team: Collection[int], people: set[int]) -> set[int]:
        """Return those of the ``people`` who could join the team without breaking a quota.

        The team itself must not break one already.
        """
        if len(team) == self.largest:
            return set()
        counts = self._members_in_each(team).items() if self.partial else ()
        full = [quota.people for quota, count in counts if count == quota.most]
        return people.difference(*full) if full else people
