"""Evidence that is quick enough to steer by. Whatever is reported goes to the judge again."""

from fractions import Fraction
from functools import cached_property
from math import floor, inf

import highspy

from teamgroup_ref.model import Solution, Team
from teamgroup_ref.paper.lp.master import add_columns, quiet_highs
from teamgroup_verify.claims.bounds import Interval
from teamgroup_verify.claims.evidence import Evidence
from teamgroup_verify.judge.checking.feasibility import profit_of
from teamgroup_verify.judge.checking.legality import LegalRun
from teamgroup_verify.judge.enumeration import TeamsByTask, try_listing_teams

# An instance that needs more of either is passed over: more admits denser ones, and fewer of them.
_LISTING_STEPS = 30_000
_NODES = 200
_WHOLE = 1e-6


class QuickEvidence(Evidence):
    """For whole profits. OPT comes from a branch and bound on HiGHS's LP, in floats."""

    is_estimate = True

    def _confirm(self, run: LegalRun) -> None:
        """That too is left to the judge."""

    @cached_property
    def teams(self) -> TeamsByTask | None:
        return try_listing_teams(self.rules, steps=_LISTING_STEPS)

    @cached_property
    def exact(self) -> Solution | None:
        if self.teams is None:
            return None
        people, tasks = self.instance.people, self.instance.tasks
        row = {person.id: u for u, person in enumerate(people)}
        listed = [(t, team) for t, task in enumerate(tasks) for team in self.teams[task.id]]
        counts = _best_packing(
            [person.load for person in people] + [self.rules.most_times(task) for task in tasks],
            [float(tasks[t].profit) for t, _ in listed],
            [[*sorted(map(row.__getitem__, team)), len(people) + t] for t, team in listed],
        )
        if counts is None:
            return None
        taken = zip(listed, counts, strict=True)
        return Solution(Team(tasks[t].id, sorted(team), n) for (t, team), n in taken if n)

    @cached_property
    def optimum(self) -> Interval:
        if self.exact is None:
            return Interval(Fraction(0), self.rules.profit_bound(self.instance.tasks))
        profit = profit_of(self.rules, self.exact.teams)
        return Interval(profit, profit)


def _best_packing(limits: list[int], pay: list[float], rows: list[list[int]]) -> list[int] | None:
    """How often to take each column, unless the tree is too large."""
    best, counts = 0.0, [0] * len(pay)
    if not pay:
        return counts
    highs = quiet_highs(limits)
    highs.setOptionValue("presolve", "off")
    add_columns(highs, pay, rows)
    pending: list[dict[int, tuple[float, float]]] = [{}]
    bounds = pending[0]
    for _ in range(_NODES):
        earlier, bounds = bounds, pending.pop()
        for column in earlier | bounds:
            highs.changeColBounds(column, *bounds.get(column, (0, inf)))
        highs.run()
        if highs.getModelStatus() == highspy.HighsModelStatus.kOptimal:
            amounts = highs.getSolution().col_value
            rounded = [floor(amount + _WHOLE) for amount in amounts]
            if (earned := sum(p * n for p, n in zip(pay, rounded, strict=True))) > best:
                best, counts = earned, rounded
            if highs.getInfo().objective_function_value > best + 0.99:
                column = max(range(len(pay)), key=lambda j: (amounts[j] - rounded[j]) * pay[j])
                (low, high), whole = bounds.get(column, (0, inf)), rounded[column]
                pending += [bounds | {column: span} for span in ((low, whole), (whole + 1, high))]
        elif highs.getModelStatus() != highspy.HighsModelStatus.kInfeasible:
            return None
        if not pending:
            return counts
    return None
