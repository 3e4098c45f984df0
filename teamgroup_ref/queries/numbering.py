"""Translating between a user's ids and the numbers that the algorithms work on."""

from collections.abc import Iterable

from teamgroup_ref.errors import one_of
from teamgroup_ref.model import Instance, Task
from teamgroup_ref.problem import Members, Problem


class Numbering:
    """An instance's ``Problem``, with the number of each id."""

    _last: "Numbering | None" = None

    def __init__(self, instance: Instance) -> None:
        self.problem = Problem(instance)
        self._people = {person.id: u for u, person in enumerate(instance.people)}
        self._tasks = {task.id: t for t, task in enumerate(instance.tasks)}

    @classmethod
    def of(cls, instance: Instance) -> "Numbering":
        """The last one is kept, because an algorithm asks about one instance many times."""
        found = cls._last
        if found is None or found.problem.instance is not instance:
            found = cls._last = cls(instance)
        return found

    def task(self, task: str | Task) -> int:
        """The number of a task, or ``InputError`` if the instance has none with that id."""
        return one_of(self._tasks, task.id if isinstance(task, Task) else task, "task")

    def members(self, ids: Iterable[str]) -> Members:
        """The numbers of some people, or ``InputError`` if nobody has one of the ids."""
        return tuple(sorted({one_of(self._people, id, "person") for id in ids}))

    def ids(self, members: Members) -> tuple[str, ...]:
        """The ids of some people, in the order of the instance."""
        return tuple(self.problem.instance.people[u].id for u in members)
