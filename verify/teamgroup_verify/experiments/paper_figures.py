"""The paper's evaluation as a preset sweep: what each figure varies and measures."""

from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from decimal import Decimal
from itertools import product
from typing import Literal, NamedTuple

from teamgroup_ref.model import Instance
from teamgroup_ref.solving import DEFAULT
from teamgroup_verify.experiments.grid import Batch, Values

ALGORITHMS = (DEFAULT, "approx-tg", "greedy-plus", "greedy", "random")
SEEDS_APART = 1_000_003
"""The seed of a run is its number, plus this times the seed of the experiment."""
_RUNS_PER_BATCH = 50  # of Random; more make fewer batches, and lose more when a run is stopped
_MOST_SKILLS = 8
_SKILLS_IN_1B = 3
_RHO_STEPS = 10  # each costs a run of every algorithm
_ONE_TO_FIVE = ["1", "2", "3", "4", "5"]


class PaperFigure(NamedTuple):
    """One figure, which varies one parameter of an instance."""

    title: str
    x_label: str
    measure: Literal["profit", "team_size"]
    parameter: str
    settings: Callable[[Instance], Sequence[str]]
    """The values that the parameter takes on an instance."""
    fixed: Callable[[Instance], Values] = lambda instance: {}


def _thresholds(instance: Instance) -> list[str]:
    """0, and then weights that occur, up to the heaviest. Each step drops about as many edges."""
    if instance.compatibility.kind == "none":
        return []
    weights = sorted(edge.weight for edge in instance.edges if edge.weight > 0)
    distinct, chosen = sorted(set(weights)), [Decimal(0)]
    for steps_left in range(min(_RHO_STEPS, len(distinct)), 0, -1):
        dropped = bisect_left(weights, chosen[-1])
        aim = weights[dropped + (len(weights) - 1 - dropped) // steps_left]
        following = distinct[bisect_right(distinct, chosen[-1])]
        chosen.append(min(max(aim, following), distinct[-steps_left]))
    return [f"{rho:f}" for rho in chosen]


def _skill_counts(instance: Instance) -> list[str]:
    return [str(k) for k in sorted({len(task.skills) for task in instance.tasks})[:_MOST_SKILLS]]


def _tasks_of_three_skills(instance: Instance) -> Values:
    """If it has none, the tasks of the commonest size."""
    counts = Counter(len(task.skills) for task in instance.tasks)
    size = max(counts, key=lambda k: (k == _SKILLS_IN_1B, counts[k]), default=0)
    return {"tasks-of-size": str(size)}


FIGURES = {
    "size-by-skills": PaperFigure(
        "Team size against skills needed (Figure 1a)",
        "skills needed",
        "team_size",
        "tasks-of-size",
        _skill_counts,
        lambda _: {"threshold": "0"},
    ),
    "size-by-rho": PaperFigure(
        "Team size against ρ (Figure 1b)",
        "threshold ρ",
        "team_size",
        "threshold",
        _thresholds,
        _tasks_of_three_skills,
    ),
    "profit-by-rho": PaperFigure(
        "Profit against ρ (Figure 1c)", "threshold ρ", "profit", "threshold", _thresholds
    ),
    "profit-by-load": PaperFigure(
        "Profit against load", "everyone's load", "profit", "load", lambda _: _ONE_TO_FIVE
    ),
    "profit-by-capacity": PaperFigure(
        "Profit against capacity",
        "every task's capacity",
        "profit",
        "capacity",
        lambda _: _ONE_TO_FIVE,
    ),
}


def paper_batches(instances: Mapping[str, Instance], runs: int, seed: int) -> Iterator[Batch]:
    """The batches of the evaluation. Random gets so many ``runs``, and each other algorithm one."""
    first = seed * SEEDS_APART
    for (name, instance), algorithm, (id, figure) in product(
        instances.items(), ALGORITHMS, FIGURES.items()
    ):
        seeds = range(first, first + (runs if algorithm == "random" else 1))
        for x, start in product(figure.settings(instance), range(0, len(seeds), _RUNS_PER_BATCH)):
            values = {**figure.fixed(instance), figure.parameter: x}
            own = [(algorithm, one) for one in seeds[start : start + _RUNS_PER_BATCH]]
            yield Batch(name, {"sweep": id, "x": x}, values, seed, own)
