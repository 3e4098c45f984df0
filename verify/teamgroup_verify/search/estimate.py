"""A quick estimate of OPT, to steer the search. Whatever is reported is judged again exactly."""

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

# An instance is skipped if listing its teams takes more steps, or solving it takes more nodes.
# Higher limits admit denser instances, and leave time for fewer.
_LISTING_STEPS = 30_000
_NODES = 200
_WHOLE = 1e-6  # an amount this close below a whole number counts as that number


class QuickEvidence(Evidence):
    """Evidence for whole profits, with OPT from a branch and bound in floating point."""

    is_estimate = True

    def _confirm(self, run: LegalRun) -> None:
        """Skip the check that a run is legal. The judge does it before anything is reported."""

    @cached_property
    def teams(self) -> TeamsByTask | None:
        """The minimal teams of each task, or ``None`` if listing them takes too long."""
        return try_listing_teams(self.rules, steps=_LISTING_STEPS)

    @cached_property
    def exact(self) -> Solution | None:
        """An optimal grouping, or ``None`` if the instance is too hard to solve quickly."""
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
        """OPT, or only a trivial interval if no optimal grouping was found."""
        if self.exact is None:
            return Interval(Fraction(0), self.rules.profit_bound(self.instance.tasks))
        profit = profit_of(self.rules, self.exact.teams)
        return Interval(profit, profit)


def _best_packing(
    limits: list[int], profits: list[float], rows: list[list[int]]
) -> list[int] | None:
    """Solve a packing problem: how often to take each column, or ``None`` if it takes too long.

    ``limits`` are the rows' capacities, and ``rows`` lists the rows that each column uses.
    """
    best, counts = 0.0, [0] * len(profits)
    if not profits:
        return counts
    highs = quiet_highs(limits)
    highs.setOptionValue("presolve", "off")
    add_columns(highs, profits, rows)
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
            if (earned := sum(p * n for p, n in zip(profits, rounded, strict=True))) > best:
                best, counts = earned, rounded
            if highs.getInfo().objective_function_value > best + 0.99:  # profits are whole
                column = max(
                    range(len(profits)), key=lambda j: (amounts[j] - rounded[j]) * profits[j]
                )
                (low, high), whole = bounds.get(column, (0, inf)), rounded[column]
                pending += [bounds | {column: span} for span in ((low, whole), (whole + 1, high))]
        elif highs.getModelStatus() != highspy.HighsModelStatus.kInfeasible:
            return None
        if not pending:
            return counts
    return None
