"""Minimise with CP-SAT exactly, even when the costs are too large for it to handle directly."""

from collections.abc import Sequence

from ortools.sat.python import cp_model

from teamgroup_ref.budget import Budget, OutOfBudgetError
from teamgroup_ref.errors import warn_of_failure

# CP-SAT has reported wrong optima when the coefficients of a row sum to more than 2^31.
_SAFE_SUM = 2**30
# CP-SAT refuses a model in which a sum could overflow 64 bits.
_SAFE_VALUE = 2**60
# The work that is charged to the budget for each of CP-SAT's deterministic seconds.
_WORK_PER_SECOND = 1.0
# CP-SAT does not count the work in some of its loops, so a work limit also sets a time limit. A
# longer one keeps results repeatable on slower machines, but lets those loops run for longer.
_SECONDS_PER_WORK_UNIT, _SECONDS_TO_START = 4.0, 3.0


def minimise(
    model: cp_model.CpModel,
    variables: Sequence[cp_model.IntVar],
    costs: Sequence[int],
    most: int,
    budget: Budget,
    feasible: bool,
) -> list[int] | None:
    """Return the variables' values at a proven minimum cost, or ``None`` if the model is
    infeasible.

    The caller guarantees that the variables sum to at most ``most``. Large costs are minimised a
    few bits at a time, from the highest. The remaining bits are worth less than ``most`` units of
    the current round, so each round keeps only the solutions that are that close to its minimum.

    CP-SAT has been seen to call a feasible model infeasible. If the caller knows that the model is
    ``feasible``, such an answer is retried without presolve.

    Raises:
        OutOfBudgetError: If the budget runs out, or CP-SAT fails. A failure also gives a warning.
    """
    model = model.clone()
    safe = min(_SAFE_SUM, _SAFE_VALUE // (most + 1))
    bits = max(1, (safe // (len(costs) + 1)).bit_length() - 1)
    rounds = 1 if sum(costs) < safe else -(-max(costs).bit_length() // bits)
    carried: cp_model.LinearExpr | int = 0
    for shift in range((rounds - 1) * bits, -1, -bits):
        digits = costs if rounds == 1 else [(cost >> shift) % (1 << bits) for cost in costs]
        objective = carried + cp_model.LinearExpr.weighted_sum(variables, digits)
        model.minimize(objective)
        solver = _solve(model, budget, presolve=True)
        if solver is None and not feasible:
            return None
        if (solver := solver or _solve(model, budget, presolve=False)) is None:
            warn_of_failure("CP-SAT", "INFEASIBLE")
            raise OutOfBudgetError
        feasible = True
        excess = model.new_int_var(0, most, "")
        model.add(objective == solver.value(objective) + excess)
        carried = excess * (1 << bits)
    assert solver is not None
    return [solver.value(variable) for variable in variables]


def _solve(model: cp_model.CpModel, budget: Budget, presolve: bool) -> cp_model.CpSolver | None:
    """Return the solver at a proven optimum, or ``None`` if it calls the model infeasible."""
    budget.check()
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.cp_model_presolve = presolve
    solver.parameters.linearization_level = 2
    solver.parameters.add_lp_constraints_lazily = False
    solver.parameters.absolute_gap_limit = 0
    solver.parameters.catch_sigint_signal = False
    backstop = _SECONDS_TO_START + _SECONDS_PER_WORK_UNIT * budget.work_left
    solver.parameters.max_time_in_seconds = min(budget.seconds_left, backstop)
    solver.parameters.max_deterministic_time = budget.work_left / _WORK_PER_SECOND
    status = solver.solve(model)
    budget.charge(solver.deterministic_time * _WORK_PER_SECOND)
    if status == cp_model.INFEASIBLE:
        return None
    if status == cp_model.MODEL_INVALID:
        warn_of_failure("CP-SAT", "MODEL_INVALID")
    if status != cp_model.OPTIMAL:
        raise OutOfBudgetError
    return solver
