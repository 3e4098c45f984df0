"""What is varied, and what is measured."""

from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace
from decimal import Decimal
from typing import Literal, NamedTuple

from teamgroup_ref.model import Instance

_MOST_SKILLS = 8
_SKILLS_IN_1B = 3
_RHO_STEPS = 10  # each costs a run of every algorithm
_ONE_TO_FIVE = ["1", "2", "3", "4", "5"]


class Sweep(NamedTuple):
    title: str
    x_label: str
    measure: Literal["profit", "team_size"]
    settings: Callable[[Instance], Sequence[str]]
    vary: Callable[[Instance, str], Instance]


def _thresholds(instance: Instance) -> list[str]:
    """0, and then weights that occur, up to the heaviest: each step drops about as many ties."""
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


def _at_threshold(instance: Instance, rho: str) -> Instance:
    return replace(instance, compatibility=replace(instance.compatibility, threshold=Decimal(rho)))


def _needing(instance: Instance, skills: int) -> Instance:
    return replace(instance, tasks=tuple(t for t in instance.tasks if len(t.skills) == skills))


def _skill_counts(instance: Instance) -> list[str]:
    return [str(k) for k in sorted({len(task.skills) for task in instance.tasks})[:_MOST_SKILLS]]


def _three_skills(instance: Instance) -> Instance:
    """Or else the commonest number."""
    counts = Counter(len(task.skills) for task in instance.tasks)
    return _needing(instance, max(counts, key=lambda k: (k == _SKILLS_IN_1B, counts[k]), default=0))


SWEEPS = {
    "size-by-skills": Sweep(
        "Team size against skills needed (Figure 1a)",
        "skills needed",
        "team_size",
        _skill_counts,
        lambda instance, k: _at_threshold(_needing(instance, int(k)), "0"),
    ),
    "size-by-rho": Sweep(
        "Team size against ρ (Figure 1b)",
        "threshold ρ",
        "team_size",
        _thresholds,
        lambda instance, rho: _at_threshold(_three_skills(instance), rho),
    ),
    "profit-by-rho": Sweep(
        "Profit against ρ (Figure 1c)", "threshold ρ", "profit", _thresholds, _at_threshold
    ),
    "profit-by-load": Sweep(
        "Profit against load",
        "everyone's load",
        "profit",
        lambda _: _ONE_TO_FIVE,
        lambda i, load: replace(i, people=tuple(replace(p, load=int(load)) for p in i.people)),
    ),
    "profit-by-capacity": Sweep(
        "Profit against capacity",
        "every task's capacity",
        "profit",
        lambda _: _ONE_TO_FIVE,
        lambda i, most: replace(i, tasks=tuple(replace(t, capacity=int(most)) for t in i.tasks)),
    ),
}
