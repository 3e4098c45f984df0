"""Adapt a user's function to the ``Oracle`` interface, and check the teams that it returns."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from fractions import Fraction
from math import gcd
from reprlib import repr as brief

from teamgroup_ref.budget import Budget
from teamgroup_ref.errors import InputError
from teamgroup_ref.model import Instance, Task
from teamgroup_ref.paper.oracles.protocol import PricingResult
from teamgroup_ref.paper.oracles.trimming import made_minimal
from teamgroup_ref.problem import Problem
from teamgroup_ref.rules.renaming import without_people

OracleFunction = Callable[[Instance, Task, Mapping[str, int]], Iterable[str] | None]
"""Takes the instance, a task and a price for each id. Returns a team's ids, or ``None``."""
# The work (roughly, seconds) that is charged for each person and each skill of a task.
_WORK_PER_PERSON = 1e-6
# With more people than this, every task would choose the same unpriced people, round after round.
# So a team that is sure to enter the pool raises its members' prices for the rest of that round.
# The last round has no such team, so it uses the true duals, as Theorem 2 requires.
MANY_PEOPLE = 1000
# A team counts as sure to enter if it is violated by this fraction of its limit, and by this many
# ticks. Lower values spread the tasks out more, but come closer to the LP's tolerance.
_CLEARLY_VIOLATED, _FEWEST_TICKS = 0.01, 1000


def available(instance: Instance) -> Instance:
    """Return the instance as a user's oracle sees it, without the people whose load is 0."""
    absent = {person.id for person in instance.people if not person.load}
    return without_people(instance, absent) if absent else instance


def ids_of(answer: object) -> list[str] | None:
    """Return an oracle's answer as a list of ids, or ``None`` if it found no team.

    Raises ``TypeError`` if the answer is anything else.
    """
    if answer is None:
        return None
    if isinstance(answer, Iterable) and not isinstance(answer, str | bytes):
        ids = list(answer)
        if all(isinstance(id, str) for id in ids):
            return ids
    raise TypeError(f"{brief(answer)} is neither the members' ids nor None")


class SuppliedOracle:
    """An oracle that calls a user's function, checks each team, and makes it minimal.

    Nothing is proven about the function, so μ and all the lower bounds are 0.
    """

    mu = Fraction(0)

    def __init__(self, problem: Problem, function: OracleFunction) -> None:
        self._problem, self._function = problem, function
        self._shown = available(problem.instance)
        self._number = {p.id: u for u, p in enumerate(problem.instance.people) if p.load}

    def price_tasks(
        self, prices: Sequence[int], limits: Mapping[int, int], budget: Budget
    ) -> dict[int, PricingResult]:
        """Ask the function for a team for each task, as ``Oracle.price_tasks`` describes.

        Raises ``InputError`` if it returns something that is not a qualified team or ``None``.
        """
        problem, spreading = self._problem, len(prices) > MANY_PEOPLE
        unit = 1 if spreading else gcd(*(prices[u] for u in self._number.values())) or 1
        by_id = {id: prices[u] // unit for id, u in self._number.items()}
        results = dict.fromkeys(limits, PricingResult(None, 0))
        for task, limit in sorted(limits.items(), key=lambda item: -item[1] * spreading):
            if budget.spent:
                break
            budget.charge(_WORK_PER_PERSON * len(prices) * len(problem.skills[task]))
            if (team := self._checked_answer(task, by_id)) is None:
                continue
            members = made_minimal(problem, task, team, prices)
            if (margin := limit - sum(prices[u] for u in members)) > 0:
                results[task] = PricingResult(members, 0)
            if spreading and margin > max(limit * _CLEARLY_VIOLATED, _FEWEST_TICKS):
                for u in members:
                    by_id[problem.instance.people[u].id] += (
                        margin // len(members) // problem.loads[u]
                    )
        return results

    def _checked_answer(self, task: int, prices: Mapping[str, int]) -> set[int] | None:
        wanted = self._shown.tasks[task]
        answer = self._function(self._shown, wanted, dict(prices))
        about = f"for the task {wanted.id!r}, the oracle's"
        try:
            ids = ids_of(answer)
        except TypeError as error:
            raise InputError(f"{about} answer {error}") from None
        if ids is None:
            return None
        if unknown := [id for id in ids if id not in self._number]:
            raise InputError(f"{about} team names {brief(unknown[0])}, who is not among the people")
        team = {self._number[id] for id in ids}
        if not self._problem.qualified(task, team):
            fault = "is not compatible" if self._problem.covers(task, team) else "lacks a skill"
            raise InputError(f"{about} team {brief(sorted(ids))} {fault}")
        return team
