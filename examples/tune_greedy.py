"""Tune a heuristic on some instances, test it on others, and then search for its worst case.

python examples/tune_greedy.py

``evaluate`` is the function that OpenEvolve calls, so this file can also be its evaluator. A
candidate program defines ``solve(instance)``.
"""

import runpy
from functools import cache, partial

from teamgroup_generators import Variants, generate
from teamgroup_ref import Instance, Solution, Team, minimal_teams, round_teams
from teamgroup_verify import Scorer, Solver, falsify


def greedy(instance: Instance, power: float) -> Solution:
    """Take teams in falling order of their profit over a power of their size."""
    profit = {task.id: float(task.profit) for task in instance.tasks}
    teams = [Team(task, team) for task in profit for team in minimal_teams(instance, task)]
    teams.sort(key=lambda team: -profit[team.task] / len(team.members) ** power)
    return round_teams(instance, teams, "in-order")


@cache
def scorer(seeds: range) -> Scorer:
    return Scorer(generate("communities", people=12, seed=seed) for seed in seeds)


TRAINING, TEST = range(20), range(20, 40)


def evaluate(program_path: str) -> dict[str, float]:
    """Score the ``solve`` of a candidate program on the training instances."""
    try:
        solve = runpy.run_path(program_path)["solve"]
    except Exception:  # an evolved program need not even load
        return {"combined_score": 0.0, "worst_ratio": 0.0}
    score = scorer(TRAINING)(solve)
    return {"combined_score": score.mean, "worst_ratio": min(score.ratios)}


def main() -> None:
    candidates = [partial(greedy, power=step / 4) for step in range(9)]
    best = max(candidates, key=lambda candidate: scorer(TRAINING)(candidate).mean)
    print(f"best power on the training instances: {best.keywords['power']}")
    print(f"on the test instances: {scorer(TEST)(best).feedback}")
    basic = Variants(loads=False, capacities=False)
    found = falsify(
        solver=Solver(best), variants=basic, max_people=12, time_limit=None, instances=500
    )
    print(f"worst case found: a ratio of {found.ratio:.3f}, on {len(found.instance.people)} people")


if __name__ == "__main__":
    main()
