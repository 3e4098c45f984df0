"""The rules that survive the removal of a member, as one notion: at most so many of these people.

A set that breaks a quota cannot be mended by adding to it, so a search may drop it at once. And the
minimal teams are just those of the rule's ``kind`` that break none.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterator
from typing import NamedTuple

from teamgroup_ref.model import Instance


class Quota(NamedTuple):
    key: str
    """Of ``Compatibility``, for messages."""
    people: frozenset[int]
    most: int
    """In one team; at least 1."""


def _stated_in(instance: Instance) -> Iterator[Quota]:
    rule = instance.compatibility
    if rule.max_size is not None:
        yield Quota("max_size", frozenset(range(len(instance.people))), rule.max_size)
    number = {person.id: u for u, person in enumerate(instance.people)} if rule.apart else {}
    for pair in rule.apart:
        yield Quota("apart", frozenset(map(number.__getitem__, pair)), 1)


class Quotas:
    """False if none of them can be broken. A looser problem may have only the ``wanted`` ones."""

    def __init__(
        self, instance: Instance, wanted: Callable[[Quota], bool] = lambda _: True
    ) -> None:
        stated = filter(wanted, dict.fromkeys(_stated_in(instance)))
        binding, everyone = [q for q in stated if len(q.people) > q.most], len(instance.people)
        on_all = [quota for quota in binding if len(quota.people) == everyone]
        self.largest = min((quota.most for quota in on_all), default=None)
        """The most members. Searches count those as they go, and branch on the ``partial`` ones."""
        self.partial = [quota for quota in binding if len(quota.people) < everyone]
        self.every = on_all + self.partial
        self._of: dict[int, list[Quota]] = defaultdict(list)
        for quota in self.partial:
            for u in quota.people:
                self._of[u].append(quota)

    def __bool__(self) -> bool:
        return bool(self.every)

    def singles_out(self, person: int) -> bool:
        return person in self._of

    def _seats_taken(self, team: Collection[int]) -> Counter[Quota]:
        return Counter(quota for u in team for quota in self._of.get(u, ()))

    def broken_by(self, team: Collection[int]) -> Quota | None:
        if self.largest is not None and len(team) > self.largest:
            return next(q for q in self.every if q.most < len(q.people.intersection(team)))
        taken = self._seats_taken(team).items() if self.partial else ()
        return next((quota for quota, seats in taken if seats > quota.most), None)

    def joiners(self, team: Collection[int], people: set[int]) -> set[int]:
        """Those of the ``people`` who could be added to a team that breaks none."""
        if len(team) == self.largest:
            return set()
        taken = self._seats_taken(team).items() if self.partial else ()
        full = [quota.people for quota, seats in taken if seats == quota.most]
        return people.difference(*full) if full else people
