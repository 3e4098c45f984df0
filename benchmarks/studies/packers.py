"""Peers for instances whose teams can be listed. Listing counts against their time."""

import time
from collections import defaultdict
from collections.abc import Callable
from fractions import Fraction
from itertools import combinations

from teamgroup_ref import Instance, Solution, Team
from teamgroup_ref.budget import usable_cores
from teamgroup_verify.judge.baselines.exact import solve_listed, try_listing_teams
from teamgroup_verify.judge.baselines.maximise import SolverSettings
from teamgroup_verify.judge.effort import Effort
from teamgroup_verify.judge.enumeration import TeamsByTask
from teamgroup_verify.judge.rules import Rules

_LISTING_STEPS = 30_000_000
_CHILS_SOLUTIONS = 16  # its own default


def _listed(rules: Rules, seconds: float) -> TeamsByTask:
    if (teams := try_listing_teams(rules, seconds / 2, _LISTING_STEPS)) is None:
        raise NotImplementedError("too many teams to list")
    return teams


def cp_sat_listed(instance: Instance, time_limit: float) -> Solution:
    """A variable for each minimal team, on every core."""
    rules, effort = Rules(instance), Effort(seconds=time_limit)
    return solve_listed(
        rules, _listed(rules, time_limit), SolverSettings(effort, workers=usable_cores())
    )


def chils(instance: Instance, time_limit: float) -> Solution:
    """CHILS, by Langedal and others, for the heaviest independent set among the teams."""
    deadline, rules = time.monotonic() + time_limit, Rules(instance)
    try:
        from chils import CHILS
    except ImportError:
        raise NotImplementedError("needs the peers extra") from None
    teams = [(id, team) for id, own in _listed(rules, time_limit).items() for team in own]
    solver, users = CHILS(), defaultdict(list)
    for number, (id, team) in enumerate(teams):
        task = rules.tasks[id]
        capped = task.capacity is not None and task.capacity < len(rules.holders[min(task.skills)])
        if any(rules.people[member].load > 1 for member in team) or (capped and task.capacity != 1):
            raise NotImplementedError("needs loads and capacities of 1")
        solver.add_vertex(int(Fraction(task.profit) / rules.unit))
        for row in (*team, *[(id,)] * capped):
            users[row].append(number)
    for pair in {pair for rivals in users.values() for pair in combinations(rivals, 2)}:
        solver.add_edge(*pair)
    solver.run_full(max(0.0, deadline - time.monotonic()), _CHILS_SOLUTIONS, 0)
    chosen = (teams[n] for n in range(len(teams)) if solver.get_solution_vertex_configuration(n))
    return Solution(Team(id, sorted(team)) for id, team in chosen)


PACKERS: dict[str, Callable[[Instance, float], Solution]] = {
    "cp-sat-listed": cp_sat_listed,
    "chils": chils,
}
