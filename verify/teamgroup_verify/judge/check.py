"""``check``: a grouping, and everything that its solution states."""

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

Standing = Literal["valid", "invalid", "not checked", "not stated"]
Method = Literal["prices", "branching", "listing"]

_MOST_PEOPLE_TO_SOLVE = 60
_WORK_TO_SOLVE = 2.0


@dataclass(frozen=True)
class CheckResult:
    """``feasible`` is about the teams alone; ``violations`` also lists false statements."""

    feasible: bool
    profit: Decimal
    violations: tuple[Violation, ...]
    certificate: Standing
    """Of the stated upper bound: valid only if the judge has seen it proven."""
    optimal: Standing
    """Of the status ``optimal``, in the same way."""
    note: str
    """Why a statement was not checked."""
    method: Method | None = None
    """What proved the valid statements: the solution's prices, its tree, or the judge's listing."""
    kept: "CheckResult | None" = None
    """The same for the solution's ``kept``, on the instance that those teams leave."""

    @property
    def ok(self) -> bool:
        """Nothing is wrong. A statement that could not be checked is no violation."""
        return not self.violations

    @property
    def confirmed(self) -> bool:
        """Nothing is wrong, and every statement was proven."""
        unchecked = "not checked" in (self.certificate, self.optimal)
        return self.ok and not unchecked and (self.kept is None or self.kept.confirmed)


@dataclass
class _Knowledge:
    """What the judge has found out about OPT."""

    reachable: Fraction
    bounds: dict[Method, Fraction] = field(default_factory=dict)
    """From the simplest method on."""
    violations: list[Violation] = field(default_factory=list)
    unchecked: int = 0

    def learn(self, method: Method, found: Audit) -> None:
        self.violations += found.violations
        self.unchecked = max(self.unchecked, found.unchecked)
        if found.bound is not None:
            self.bounds[method] = found.bound

    def proof_of(self, rules: Rules, most: Fraction) -> Method | None:
        return next((m for m, b in self.bounds.items() if rules.round_down(b) <= most), None)


def check(
    instance: Instance,
    solution: Solution,
    *,
    time_limit: float | None = 60,
    feasibility_only: bool = False,
) -> CheckResult:
    """Name every violation, and try to confirm a stated bound or ``optimal``.

    ``time_limit`` caps only the searches that confirm them, and ``feasibility_only`` skips those.
    """
    rules, kept = Rules(instance), solution.kept
    effort = None if feasibility_only else Effort(seconds=time_limit)
    whole = _checked(rules, solution, effort)
    if kept is None or not whole.feasible:
        return whole
    if absent := not_kept(solution, kept):
        faults = [
            f"the kept team {listed(team)} for {task!r} is not among the teams"
            for task, team in absent
        ]
        return replace(
            whole, violations=(*whole.violations, *(Violation("kept", f) for f in faults))
        )
    left, others = remainder(instance, rules, solution, kept)
    rest = _checked(Rules(left), others, effort)
    false = (Violation(v.kind, f"beside the kept teams, {v.message}") for v in rest.violations)
    return replace(whole, violations=(*whole.violations, *false), kept=rest)


def _checked(rules: Rules, solution: Solution, effort: Effort | None) -> CheckResult:
    """With no ``effort``, a statement is only held against the solution's own teams."""
    prices = solution.prices
    broken, earned = broken_rules(rules, solution.teams), profit_of(rules, solution.teams)
    known = _Knowledge(Fraction(0) if broken else earned)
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
        _search(rules, min(open_to_doubt), prices, known, effort)

    violations = broken + misstated_profit(rules, solution)
    violations += beaten_statements(solution, earned, known.reachable) + known.violations
    kinds = {violation.kind for violation in violations}

    def standing(statement: str, spoilt: bool) -> Standing:
        if statement in kinds or spoilt:
            return "invalid"
        if statement not in stated:
            return "not stated"
        return "valid" if known.proof_of(rules, stated[statement]) else "not checked"

    standings = {
        "upper-bound": standing("upper-bound", "certificate" in kinds),
        "optimal": standing("optimal", bool(broken) and solution.status == "optimal"),
    }
    valid = [stated[statement] for statement in stated if standings[statement] == "valid"]
    why_not = "only feasibility was asked for" if effort is None else _why_not(rules, known)
    return CheckResult(
        feasible=not broken,
        profit=to_decimal(earned),
        violations=tuple(violations),
        certificate=standings["upper-bound"],
        optimal=standings["optimal"],
        note=why_not if "not checked" in standings.values() else "",
        method=known.proof_of(rules, min(valid)) if valid else None,
    )


def _search(
    rules: Rules, stated: Fraction, prices: Prices | None, known: _Knowledge, effort: Effort
) -> None:
    """The judge's own attempt to prove that nothing earns more than ``stated``, or to beat it."""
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
        briefly = SolverSettings(Effort(seconds=min(10, effort.seconds_left)), _WORK_TO_SOLVE)
        reached = Fraction(solve_listed(rules, None, briefly).profit or 0)
    known.reachable = max(known.reachable, reached)


def _why_not(rules: Rules, known: _Knowledge) -> str:
    if known.unchecked:
        return f"the cheapest teams of {known.unchecked} task(s) were out of reach in the time"
    if not known.bounds:
        return "the solution carries no usable prices, and the teams could not be listed"
    best = shown(rules.round_down(min(known.bounds.values())))
    return f"an upper bound of {best} is confirmed; the rest is the solver's own search"
