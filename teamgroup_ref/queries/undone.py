"""Explain why a solution leaves some tasks undone."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass
from functools import cache
from itertools import islice

from teamgroup_ref.errors import did_you_mean
from teamgroup_ref.model import Instance, Solution
from teamgroup_ref.problem import Problem
from teamgroup_ref.queries.vacancies import Vacancies
from teamgroup_ref.rules.quotas import Quotas

# A message names this many people or tasks. More say more, and are harder to read.
_MOST_NAMED = 3
# Spelling hints are given for this many skills, since each searches all the skills that are held.
_MOST_HINTS = 50


@dataclass(frozen=True)
class Undone:
    """A task that no team does, and the reason.

    Args:
        task: The id of the task.
        reason: ``closed`` if its profit or capacity is 0; ``unknown-skill`` if nobody holds one of
            its skills; ``no-team`` if it has no qualified team; ``busy`` if each such team needs
            someone with no load left; ``overlooked`` if a team is still free; or ``undetermined``
            if the search could not tell.
        message: The reason in words, with the skills or people concerned.
    """

    task: str
    reason: str
    message: str


def _named(tasks: Iterable[str]) -> str:
    """List the most frequent of the tasks for a message, and count the rest."""
    names = [repr(task) for task, _ in Counter(tasks).most_common()]
    more = f" and {len(names) - _MOST_NAMED:,} more" * (len(names) > _MOST_NAMED)
    return ", ".join(names[:_MOST_NAMED]) + more


def undone_tasks(instance: Instance, solution: Solution) -> Iterator[Undone]:
    """Explain each task that the solution does not do at all.

    Args:
        instance: The instance that was solved.
        solution: A feasible solution of it.

    Returns:
        An iterator of ``Undone``, the most profitable task first. Each may need a search, which is
        run only when that item is requested.
    """
    problem = Problem(instance)
    done = {team.task for team in solution.teams if team.count}
    busy, tasks_of = Counter[str](), defaultdict[str, list[str]](list)
    for team in solution.teams:
        busy.update(dict.fromkeys(team.members, team.count))
        for id in team.members if team.count else ():
            tasks_of[id].append(team.task)
    everyone = frozenset(u for u, person in enumerate(instance.people) if person.load)
    free = frozenset(u for u, p in enumerate(instance.people) if p.load > busy[p.id])
    free_skills = {skill for u in free for skill in instance.people[u].skills}
    holders = defaultdict(list)
    for u in everyone:
        for skill in instance.people[u].skills:
            holders[skill].append(u)
    held = {skill for person in instance.people for skill in person.skills}
    folded = {skill.casefold(): skill for skill in sorted(held)}
    keys = tuple(dict.fromkeys(quota.key for quota in problem.quotas.every))

    @cache
    def search_with(*obeyed: str) -> Vacancies:
        """Return a search for teams that obeys only the quotas with these keys."""
        if obeyed == keys:
            return Vacancies(problem)
        return Vacancies(Problem(instance, Quotas(instance, lambda quota: quota.key in obeyed)))

    def why_no_team(task: int) -> str:
        if not keys or search_with().has_team(task, everyone) is False:
            return "no compatible team covers its skills"
        alone = (key for key in keys if search_with(key).has_team(task, everyone) is False)
        blamed = " or ".join(map(repr, list(islice(alone, 1)) or keys))
        return f"every team that could do it breaks the rule {blamed}"

    @cache
    def hint(skill: str) -> str:
        if same := folded.get(skill.casefold()):
            return f" (did you mean {same!r}?)"
        return did_you_mean(skill, held) if hint.cache_info().currsize < _MOST_HINTS else ""

    @cache
    def holders_taken(skill: str) -> str:
        return f"nobody free holds {skill!r}: {taken(holders[skill])}"

    def explain(number: int) -> tuple[str, str]:
        task = instance.tasks[number]
        if task.capacity == 0 or not task.profit:
            return "closed", "its capacity is 0" if task.capacity == 0 else "its profit is 0"
        if missing := sorted(task.skills - held):
            more = f", or {len(missing) - 1} more of its skills" * (len(missing) > 1)
            return "unknown-skill", f"nobody holds the skill {missing[0]!r}{hint(missing[0])}{more}"
        if not problem.holders[problem.needs[number][0]]:
            return "no-team", "everyone who holds one of its skills has a load of 0"
        exists = search_with(*keys).has_team(number, everyone)
        if exists is False:
            return "no-team", why_no_team(number)
        if exists is None or (is_free := search_with(*keys).has_team(number, free)) is None:
            return "undetermined", "either no compatible team exists, or its people are busy"
        if is_free:
            return "overlooked", "a team is still free for it, which the algorithm missed"
        return "busy", who_is_taken(number)

    def taken(people: Collection[int]) -> str:
        ids = [instance.people[u].id for u in sorted(people)]
        if len(ids) > _MOST_NAMED:
            return f"all {len(ids):,} are taken, by {_named(t for id in ids for t in tasks_of[id])}"
        return ", ".join(f"{id!r} is taken by {_named(tasks_of[id])}" for id in ids)

    def who_is_taken(task: int) -> str:
        if lacked := sorted(instance.tasks[task].skills - free_skills):
            return holders_taken(min(lacked, key=lambda skill: len(holders[skill])))
        lacking = search_with(*keys).fewest_beyond(task, free)
        reason = "the free people who hold its skills make no compatible team"
        return f"{reason} without others: {taken(lacking)}" if lacking else reason

    for number in sorted(range(len(instance.tasks)), key=lambda t: -problem.profits[t]):
        if instance.tasks[number].id not in done:
            yield Undone(instance.tasks[number].id, *explain(number))
