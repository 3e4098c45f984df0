"""``check``: test whether a solution is feasible, and whether what it states about itself
is true.
"""

from dataclasses import dataclass, field, replace
from decimal import Decimal
from fractions import Fraction
from typing import Literal

from teamgroup_ref.decimals import to_decimal
from teamgroup_ref.model import Instance, Prices, Solution
from teamgroup_verify.judge.checking.branching import audit_proof
from teamgroup_verify.judge.checking.certificate import Audit, audit
from teamgroup_verify.judge.checking.feasibility import (
    Violation,
    beaten_statements,
    bound_as_meant,
    broken_rules,
    listed,
    misstated_profit,
    profit_of,
    shown,
)
from teamgroup_verify.judge.checking.remainder import not_kept, remainder
from teamgroup_verify.judge.effort import Effort, OutOfReachError
from teamgroup_verify.judge.rules import Rules

StatementStatus = Literal["valid", "invalid", "not checked", "not stated"]
Method = Literal["prices", "branching", "listing"]

# If the teams cannot be listed, CP-SAT looks for a better grouping on instances of up to this many
# people, for this much work. More of either refutes more false statements, and slows the check.
_MOST_PEOPLE_TO_SOLVE = 60
_WORK_TO_SOLVE = 2.0


@dataclass(frozen=True)
class CheckResult:
    """What ``check`` found out about a solution."""

    feasible: bool
    """Whether the teams obey every rule, whatever the solution states about them."""
    profit: Decimal
    """What the teams earn, as computed by the judge, even if they are infeasible."""
    violations: tuple[Violation, ...]
    """Every broken rule and every false statement."""
    certificate: StatementStatus
    """The verdict on the stated upper bound. It is ``valid`` only if the judge has proven it."""
    optimal: StatementStatus
    """The verdict on the status ``optimal``. It is ``valid`` only if the judge has proven it."""
    note: str
    """Why a statement is ``not checked``. It is empty if there is no such statement."""
    method: Method | None = None
    """Whether the valid statements were proven by the solution's ``prices``, by its ``branching``
    tree, or by the judge's own ``listing`` of the teams.
    """
    kept: "CheckResult | None" = None
    """The result for the solution's ``kept``, on the instance that is left by the fixed teams."""

    @property
    def ok(self) -> bool:
        """Whether nothing is wrong. A statement that could not be checked does not count as
        wrong.
        """
        return not self.violations

    @property
    def confirmed(self) -> bool:
        """Whether nothing is wrong, and every statement was proven."""
        unchecked = "not checked" in (self.certificate, self.optimal)
        return self.ok and not unchecked and (self.kept is None or self.kept.confirmed)


@dataclass
class _KnownBounds:
    """What the judge has established about the optimum so far."""

    reachable: Fraction
    """The profit of a grouping that is known to be feasible, which is a lower bound."""
    bounds: dict[Method, Fraction] = field(default_factory=dict)
    """The upper bound that each method has proven, the simplest method first."""
    violations: list[Violation] = field(default_factory=list)
    unchecked: int = 0
    """The number of tasks whose cheapest team could not be found in time."""

    def learn(self, method: Method, found: Audit) -> None:
        """Record what one method's audit found."""
        self.violations += found.violations
        self.unchecked = max(self.unchecked, found.unchecked)
        if found.bound is not None:
            self.bounds[method] = found.bound

    def proof_of(self, rules: Rules, most: Fraction) -> Method | None:
        """Return the simplest method that proves that no grouping earns more than ``most``."""
        return next((m for m, b in self.bounds.items() if rules.round_down(b) <= most), None)


def check(
    instance: Instance,
    solution: Solution,
    *,
    time_limit: float | None = 60,
    feasibility_only: bool = False,
) -> CheckResult:
    """Check a solution against its instance, using none of the solvers' code.

    This finds every broken rule, recomputes the profit, and tries to prove or refute the solution's
    upper bound and its status ``optimal``, if it states them.

    Args:
        instance: The instance that was solved.
        solution: The solution to check.
        time_limit: The seconds allowed for proving or refuting those statements, or ``None`` for no
            limit. Feasibility is always checked in full.
        feasibility_only: Skip those searches. A statement is then ``not checked``, unless the
            solution's own teams contradict it.

    Returns:
        The verdicts. A faulty solution raises no error, but has its faults in ``violations``.
    """
    rules, kept = Rules(instance), solution.kept
    effort = None if feasibility_only else Effort(seconds=time_limit)
    whole = _check_statements(rules, solution, effort)
    if kept is None or not whole.feasible:
        return whole
    if absent := not_kept(solution, kept):
        messages = [
            f"the kept team {listed(team)} for {task!r} is not among the teams"
            for task, team in absent
        ]
        return replace(
            whole, violations=(*whole.violations, *(Violation("kept", f) for f in messages))
        )
    left, others = remainder(instance, rules, solution, kept)
    rest = _check_statements(Rules(left), others, effort)
    violations = (Violation(v.kind, f"beside the kept teams, {v.message}") for v in rest.violations)
    return replace(whole, violations=(*whole.violations, *violations), kept=rest)


def _check_statements(rules: Rules, solution: Solution, effort: Effort | None) -> CheckResult:
    """Check the teams and the statements, apart from ``kept``.

    If ``effort`` is ``None``, the statements are compared only with the solution's own teams.
    """
    prices = solution.prices
    broken, earned = broken_rules(rules, solution.teams), profit_of(rules, solution.teams)
    known = _KnownBounds(Fraction(0) if broken else earned)
    if prices is not None and effort is not None:
        known.learn("prices", audit(rules, prices, effort))
        if prices.proof is not None:
            known.learn("branching", audit_proof(rules, prices.proof, effort))

    stated = {"optimal": earned} if solution.status == "optimal" else {}
    if solution.upper_bound is not None:
        stated["upper-bound"] = bound_as_meant(rules, solution.upper_bound, solution)
    unproven = [most for most in stated.values() if not known.proof_of(rules, most)]
    open_to_doubt = [most for most in unproven if most >= known.reachable]
    if open_to_doubt and effort is not None:
        _search_independently(rules, min(open_to_doubt), prices, known, effort)

    violations = broken + misstated_profit(rules, solution)
    violations += beaten_statements(solution, earned, known.reachable) + known.violations
    kinds = {violation.kind for violation in violations}

    def status_of(statement: str, discredited: bool) -> StatementStatus:
        if statement in kinds or discredited:
            return "invalid"
        if statement not in stated:
            return "not stated"
        return "valid" if known.proof_of(rules, stated[statement]) else "not checked"

    statuses = {
        "upper-bound": status_of("upper-bound", "certificate" in kinds),
        "optimal": status_of("optimal", bool(broken) and solution.status == "optimal"),
    }
    valid = [stated[statement] for statement in stated if statuses[statement] == "valid"]
    why_not = "only feasibility was asked for" if effort is None else _why_not(rules, known)
    return CheckResult(
        feasible=not broken,
        profit=to_decimal(earned),
        violations=tuple(violations),
        certificate=statuses["upper-bound"],
        optimal=statuses["optimal"],
        note=why_not if "not checked" in statuses.values() else "",
        method=known.proof_of(rules, min(valid)) if valid else None,
    )


def _search_independently(
    rules: Rules, stated: Fraction, prices: Prices | None, known: _KnownBounds, effort: Effort
) -> None:
    """Try to prove that no grouping earns more than ``stated``, or to find one that does."""
    from teamgroup_verify.judge.baselines.exact import solve_listed  # ortools is slow to import
    from teamgroup_verify.judge.baselines.listing import settle_by_listing
    from teamgroup_verify.judge.baselines.maximise import SolverSettings

    usable = prices is not None and "prices" in known.bounds and not known.unchecked
    try:
        priced = (prices, known.bounds["prices"]) if prices and usable else None
        reached, known.bounds["listing"] = settle_by_listing(rules, stated, priced, effort)
    except OutOfReachError:
        if len(rules.people) > _MOST_PEOPLE_TO_SOLVE or rules.rule.predicate:
            return
        settings = SolverSettings(Effort(seconds=min(10, effort.seconds_left)), _WORK_TO_SOLVE)
        reached = Fraction(solve_listed(rules, None, settings).profit or 0)
    known.reachable = max(known.reachable, reached)


def _why_not(rules: Rules, known: _KnownBounds) -> str:
    """Explain why a statement could be neither proven nor refuted."""
    if known.unchecked:
        return f"the cheapest teams of {known.unchecked} task(s) were out of reach within the limit"
    if not known.bounds:
        return "the solution carries no usable prices, and the teams could not be listed"
    best = shown(rules.round_down(min(known.bounds.values())))
    return f"an upper bound of {best} is confirmed; the solver's tighter one is not proven"
