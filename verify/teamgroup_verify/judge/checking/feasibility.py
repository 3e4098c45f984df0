"""Check that a grouping obeys the rules, and that the numbers in its solution are consistent."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from teamgroup_ref.decimals import plain, to_decimal
from teamgroup_ref.model import Solution, Team
from teamgroup_verify.judge.rules import Rules

_DOUBLE_PRECISION = Fraction(1, 2**52)
_IDS_SHOWN = 20


@dataclass(frozen=True)
class Violation:
    """A rule that a solution breaks, or a false statement that it makes.

    Args:
        kind: For a broken rule, ``unknown-id``, ``duplicate-member``, ``coverage``,
            ``compatibility``, ``load`` or ``capacity``. For a false statement, ``profit``,
            ``upper-bound``, ``optimal``, ``certificate`` or ``kept``.
        message: What is wrong and where, in words.
    """

    kind: str
    message: str


def listed(ids: Iterable[str]) -> str:
    """Format ids for a message, in sorted order. A long list is cut short."""
    named = sorted(ids)
    more = [f"and {len(named) - _IDS_SHOWN:,} more"] * (len(named) > _IDS_SHOWN)
    return ", ".join([*map(repr, named[:_IDS_SHOWN]), *more])


def shown(amount: Fraction) -> str:
    """Format an amount for a message, as an exact decimal."""
    return plain(to_decimal(amount))


def profit_of(rules: Rules, teams: Iterable[Team]) -> Fraction:
    """Return what the teams earn, whether or not they are feasible. Unknown tasks earn nothing."""
    known = (team for team in teams if team.task in rules.tasks)
    return sum((Fraction(rules.tasks[t.task].profit) * t.count for t in known), Fraction(0))


def broken_rules(rules: Rules, teams: Iterable[Team]) -> list[Violation]:
    """Return every way in which the teams are infeasible."""
    violations: list[Violation] = []
    joined: Counter[str] = Counter()
    done: Counter[str] = Counter()
    for row, team in enumerate(teams):
        for kind, fault in _team_faults(rules, team):
            violations.append(Violation(kind, f"teams[{row}] (task {team.task!r}) {fault}"))
        done[team.task] += team.count
        for id in set(team.members):
            joined[id] += team.count

    for id, person in rules.people.items():
        if joined[id] > person.load:
            message = f"person {id!r} is in {joined[id]} team(s) but has a load of {person.load}"
            violations.append(Violation("load", message))
    for id, task in rules.tasks.items():
        if task.capacity is not None and done[id] > task.capacity:
            message = (
                f"task {id!r} is done {done[id]} time(s) but has a capacity of {task.capacity}"
            )
            violations.append(Violation("capacity", message))
    return violations


def _team_faults(rules: Rules, team: Team) -> Iterator[tuple[str, str]]:
    members = {id for id in team.members if id in rules.people}
    if unknown := set(team.members) - members:
        yield "unknown-id", f"names unknown people: {listed(unknown)}"
    if repeated := [id for id, times in Counter(team.members).items() if times > 1]:
        yield "duplicate-member", f"lists a member twice: {listed(repeated)}"
    if team.task not in rules.tasks:
        yield "unknown-id", "names an unknown task"
    elif missing := rules.missing(rules.tasks[team.task], members):
        yield "coverage", f"lacks the skill(s) {listed(missing)}"
    for reason in rules.incompatibilities(members):
        yield "compatibility", f"{reason}: {listed(members)}"


def rounding_allowance(stated: Decimal, solution: Solution) -> Fraction:
    """Return the error to forgive in a stated number, which a solver may have summed in doubles.

    A number that no double prints as cannot have come from such a sum, so it gets no allowance.
    """
    if Decimal(repr(float(stated))) != stated:
        return Fraction(0)
    if stated == int(stated) and abs(stated) < 2**53:
        # Doubles add whole numbers of this size exactly, so an error of 1 is never forgiven.
        return min(Fraction(1, 2), _floating_point_error(stated, solution))
    return _floating_point_error(stated, solution)


def bound_as_meant(rules: Rules, stated: Decimal, solution: Solution) -> Fraction:
    """Return a stated bound, rounded up to a possible profit if only rounding error is missing."""
    above = -rules.round_down(-Fraction(stated))
    near = above - Fraction(stated) <= rounding_allowance(stated, solution)
    return above if near else Fraction(stated)


def _floating_point_error(stated: Decimal, solution: Solution) -> Fraction:
    """Return how far a floating-point sum of the teams' profits can be from the true sum."""
    return abs(Fraction(stated)) * _DOUBLE_PRECISION * (len(solution.teams) + 1)


def misstated_profit(rules: Rules, solution: Solution) -> list[Violation]:
    """Return a violation if the solution's stated profit is not what its teams earn."""
    stated, earned = solution.profit, profit_of(rules, solution.teams)
    if stated is None or abs(Fraction(stated) - earned) <= rounding_allowance(stated, solution):
        return []
    message = f"the stated profit is {plain(stated)} but the teams earn {shown(earned)}"
    return [Violation("profit", message)]


def beaten_statements(solution: Solution, earned: Fraction, reachable: Fraction) -> list[Violation]:
    """Return a violation for each statement that a known feasible grouping refutes.

    ``earned`` is the profit of the solution's own teams, and ``reachable`` is that of the known
    grouping. The statements are the upper bound and the status ``optimal``.
    """
    violations = []
    better = f"a feasible grouping earns {shown(reachable)}"
    bound = solution.upper_bound
    if bound is not None and Fraction(bound) + rounding_allowance(bound, solution) < reachable:
        message = f"the stated upper bound is {plain(bound)} but {better}"
        violations.append(Violation("upper-bound", message))
    if solution.status == "optimal" and earned < reachable:
        message = f"a profit of {shown(earned)} is called optimal but {better}"
        violations.append(Violation("optimal", message))
    return violations
