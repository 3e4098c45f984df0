"""CP-SAT, made exact for objectives of any size."""

from collections.abc import Sequence

from ortools.sat.python import cp_model

from teamgroup_ref.budget import Budget, OutOfBudgetError
from teamgroup_ref.errors import warn_of_failure

_SAFE_SUM = 2**30  # wrong optima are reported once a row's coefficients sum past 2^31
_SAFE_VALUE = 2**60  # a model whose sums could overflow is refused
_WORK_PER_SECOND = 1.0
# CP-SAT's count of work misses some of its loops, so a work limit has a clock behind it. A later
# clock repeats on slower machines, and lets those loops run for longer.
_SECONDS_A_WORK_UNIT, _SECONDS_TO_START = 4.0, 3.0


def minimise(
    model: cp_model.CpModel,
    variables: Sequence[cp_model.IntVar],
    costs: Sequence[int],
    most: int,
    budget: Budget,
    feasible: bool,
) -> list[int] | None:
    """The values at a proven minimum, or ``None`` if there are none. They sum to at most ``most``.

    Large costs are taken a few bits at a time. The bits not yet seen are worth less than
    ``most`` of the last unit, so each round keeps only what is that close to its minimum.

    CP-SAT has called feasible models infeasible. Where the model is known to be ``feasible`` it is
    asked again without presolve, and then the search counts as cut short.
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
    budget.check()
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.cp_model_presolve = presolve
    solver.parameters.linearization_level = 2
    solver.parameters.add_lp_constraints_lazily = False
    solver.parameters.absolute_gap_limit = 0
    solver.parameters.catch_sigint_signal = False
    backstop = _SECONDS_TO_START + _SECONDS_A_WORK_UNIT * budget.work_left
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
