"""Reduces a problem to a smaller one with the same optimum, and translates the results back."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace

from teamgroup_ref.engine.tree import Decision
from teamgroup_ref.model import MAX_COUNT, Instance, Prices, Proof, Split
from teamgroup_ref.paper.lp.certificate import Certificate
from teamgroup_ref.problem import Column, Grouping, Problem
from teamgroup_ref.rules.renaming import restricted_to


class Presolved:
    """A smaller ``problem``: dominated tasks go and, with no network, like people are merged.

    People with the same useful skills share a row whose load is the sum of theirs. A minimal team
    never holds two of them, so any of them can stand in for the row. A person who is named by a
    quota, such as a pair kept apart, is never merged.
    """

    def __init__(self, full: Problem) -> None:
        self.full, instance = full, full.instance
        self._replaced = _replacements(full)
        self._tasks = [task for task in full.open_tasks if task not in self._replaced]
        useful = frozenset[str]().union(*(instance.tasks[task].skills for task in self._tasks))
        self._groups = [[u] for u in range(len(full.loads))]
        people = list(instance.people)
        merge = full.rule.kind == "none" and full.rule.predicate is None
        if merge and sum(full.loads) <= MAX_COUNT:
            alike: dict[frozenset[str] | int, list[int]] = defaultdict(list)
            for u, person in enumerate(people):
                if person.load and not useful.isdisjoint(person.skills):
                    alike[u if full.quotas.singles_out(u) else person.skills & useful].append(u)
            self._groups = list(alike.values())
            people = [
                replace(people[group[0]], load=sum(full.loads[u] for u in group))
                for group in self._groups
            ]
        tasks = [instance.tasks[task] for task in self._tasks]
        if merge or len(tasks) < len(instance.tasks):
            rule = restricted_to(full.rule, {person.id for person in people})
            self.problem = Problem(Instance(people, tasks, () if merge else instance.edges, rule))
        else:
            self.problem = full
        self.units = int(self.problem.unit / full.unit) if tasks else 1
        """How many of the full problem's units of profit make one unit of the smaller problem."""

    def picks(self, picks: Grouping) -> Grouping:
        """Translate a grouping of the smaller problem into one of the full problem."""
        left = list(self.full.loads)
        waiting = [group[::-1] for group in self._groups]
        restored: Grouping = defaultdict(int)
        for (task, rows), count in sorted(picks.items()):
            while count:
                members = sorted(waiting[row][-1] for row in rows)
                times = min(count, *(left[u] for u in members))
                restored[Column(self._tasks[task], tuple(members))] += times
                count -= times
                for row in rows:
                    left[waiting[row][-1]] -= times
                    if not left[waiting[row][-1]]:
                        waiting[row].pop()
        return dict(restored)

    def certificate(self, found: Certificate) -> Certificate:
        """Translate the smaller problem's prices into a certificate for the full problem."""
        full, ticks = self.full, found.ticks / self.units
        ample = [int(profit * ticks) + 1 for profit in full.profits]
        people = [0 if load else max(ample, default=0) for load in full.loads]
        for group, price in zip(self._groups, found.people, strict=True):
            for u in group:
                people[u] = max(people[u], price)
        tasks = {task: ample[task] for task, most in enumerate(full.capacities) if most == 0}
        tasks |= {self._tasks[task]: price for task, price in found.tasks.items()}
        return Certificate(people, tasks, ticks, found.value * self.units)

    def proof(self, nodes: Iterable[Decision | Certificate]) -> Proof:
        """Translate a branching tree, as ``Tree.down_to`` lists it, into the instance's own ids."""
        people, tasks = self.full.instance.people, self.full.instance.tasks

        def restored(node: Decision | Certificate) -> Split | Prices:
            if isinstance(node, Certificate):
                return self.certificate(node).prices(self.full)
            person = None if node.person is None else people[self._groups[node.person][0]].id
            return Split(tasks[self._tasks[node.task]].id, node.at_most, person)

        replaced = {tasks[old].id: tasks[new].id for old, new in self._replaced.items()}
        return Proof(map(restored, nodes), replaced)


def _replacements(problem: Problem) -> dict[int, int]:
    """Map each dominated task to an unlimited one that earns as much and needs no other skill."""
    replaced = {}
    unlimited: dict[int, dict[int, set[int]]] = defaultdict(dict)  # by their rarest skill
    for task in sorted(
        problem.open_tasks, key=lambda t: (-problem.profits[t], len(problem.skills[t]))
    ):
        skills = set(problem.skills[task])
        better = (
            t for s in problem.skills[task] for t, own in unlimited[s].items() if own <= skills
        )
        if (found := next(better, None)) is not None:
            replaced[task] = found
        elif problem.capacities[task] is None:
            unlimited[problem.needs[task][0]][task] = skills
    return replaced
