"""The inner loops, which numba compiles. Every module in this package imports numba.

A *kernel* is a compiled function that Python calls. The pricing kernels seek *light* teams, where a
person's weight is their price, scaled and made positive. This file says which tasks they can price
exactly, and needs no numba.
"""

from teamgroup_ref.problem import Problem

MOST_SKILLS = 18
"""The most skills of a *narrow* task, which is priced exactly by a table over all their subsets."""


def open_needs(problem: Problem, task: int) -> list[int]:
    """Return the task's skills that leave a choice. With no network, a sole holder simply joins."""
    if problem.rule.kind != "none":
        return problem.needs[task]
    return [skill for skill in problem.needs[task] if len(problem.holders[skill]) != 1]


def all_narrow(problem: Problem) -> bool:
    """Say whether the kernels can price every open task exactly."""
    return all(is_narrow(problem, task) for task in problem.open_tasks)


def is_narrow(problem: Problem, task: int) -> bool:
    """Say whether the task has so few skills that the kernels can price it exactly."""
    return len(problem.needs[task]) <= MOST_SKILLS or len(open_needs(problem, task)) <= MOST_SKILLS
