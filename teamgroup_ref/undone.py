"""Why tasks were left undone."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache

from teamgroup_ref.budget import Budget
from teamgroup_ref.engine.cache import PRICING, is_compiled
from teamgroup_ref.engine.oracle import CompiledOracle, exact_oracle
from teamgroup_ref.errors import did_you_mean
from teamgroup_ref.model import Instance, Solution
from teamgroup_ref.oracles.exact import ExactOracle
from teamgroup_ref.oracles.protocol import Oracle
from teamgroup_ref.problem import Problem

_SECONDS, _SHARE_A_TASK = 2.0, 0.25  # more leave fewer tasks undetermined, and delay the table


@dataclass(frozen=True)
class Undone:
    """``reason`` is one of closed, unknown-skill, no-team, busy, overlooked and undetermined."""

    task: str
    reason: str
    message: str


def _could_cover(problem: Problem, task: int, component_of: dict[int, int]) -> bool:
    holders = (problem.holders[skill] & component_of.keys() for skill in problem.needs[task])
    return bool(set.intersection(*({component_of[u] for u in group} for group in holders)))


def undone_tasks(instance: Instance, solution: Solution) -> Iterator[Undone]:
    """The tasks that no team does, best paid first, each worked out when it is asked for."""
    problem, rule = Problem(instance), instance.compatibility
    by_components = rule.kind != "diameter" and rule.predicate is None
    quotas = " and ".join(dict.fromkeys(quota.key for quota in problem.quotas.every))
    done = {team.task for team in solution.teams if team.count}
    busy: Counter[str] = Counter()
    for team in solution.teams:
        busy.update(dict.fromkeys(team.members, team.count))
    held = {skill for person in instance.people for skill in person.skills}
    folded = {skill.casefold(): skill for skill in sorted(held)}

    @cache
    def components(only_free: bool) -> dict[int, int]:
        people = {
            u for u, p in enumerate(instance.people) if p.load > (busy[p.id] if only_free else 0)
        }
        if problem.rule.kind == "none":
            return dict.fromkeys(people, 0)
        labels: dict[int, int] = {}
        for u in people:
            if u not in labels:
                labels |= dict.fromkeys(problem.reach(u, people), u)
        return labels

    @cache
    def searcher() -> tuple[Oracle, Budget]:
        """The kernels are worth loading for this, but not compiling."""
        oracle = exact_oracle(problem) if is_compiled(rule.kind, *PRICING) else ExactOracle(problem)
        if isinstance(oracle, CompiledOracle):
            oracle.quote(
                [0] * len(problem.loads), dict.fromkeys(problem.open_tasks[:1], 1), Budget(_SECONDS)
            )
        return oracle, Budget(_SECONDS)

    def has_team(task: int, only_free: bool) -> bool | None:
        labels = components(only_free)
        if not _could_cover(problem, task, labels):
            return False
        if by_components and not quotas:
            return True
        (oracle, budget), people = searcher(), range(len(instance.people))
        prices = [int(u not in labels) for u in people]
        found, floor = oracle.quote(prices, {task: 1}, budget.part(_SHARE_A_TASK))[task]
        return True if found else False if floor else None

    def explain(number: int) -> tuple[str, str]:
        task = instance.tasks[number]
        if task.capacity == 0 or not task.profit:
            return "closed", "its capacity is 0" if task.capacity == 0 else "it pays nothing"
        if missing := sorted(task.skills - held):
            same = folded.get(missing[0].casefold())
            hint = f" (did you mean {same!r}?)" if same else did_you_mean(missing[0], held)
            more = f", or {len(missing) - 1} more of its skills" * (len(missing) > 1)
            return "unknown-skill", f"nobody holds the skill {missing[0]!r}{hint}{more}"
        if not problem.holders[problem.needs[number][0]]:
            return "no-team", "everyone who holds one of its skills has a load of 0"
        exists = has_team(number, only_free=False)
        if exists is False:
            blamed = quotas and _could_cover(problem, number, components(False))
            return "no-team", "no compatible team covers its skills" + (
                f" and keeps to {quotas}" if blamed else ""
            )
        if exists is None or (free := has_team(number, only_free=True)) is None:
            return "undetermined", "either no compatible team exists, or its people are busy"
        if free:
            return "overlooked", "a team is still free for it, which the algorithm missed"
        return (
            "busy",
            f"its people are {'in kept teams, or ' * bool(solution.kept)}better used elsewhere",
        )

    for number in sorted(range(len(instance.tasks)), key=lambda t: -problem.profits[t]):
        if instance.tasks[number].id not in done:
            yield Undone(instance.tasks[number].id, *explain(number))
