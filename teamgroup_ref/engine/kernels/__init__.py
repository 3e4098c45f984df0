"""Compiled twins of the hot loops. Every module inside imports numba."""

from teamgroup_ref.problem import Problem

MOST_SKILLS = 18
"""Of a task that is priced exactly, by a table over all subsets of them."""


def open_needs(problem: Problem, task: int) -> list[int]:
    """The skills that leave a choice. With no network, a skill's only holder simply joins."""
    if problem.rule.kind != "none":
        return problem.needs[task]
    return [skill for skill in problem.needs[task] if len(problem.holders[skill]) != 1]


def suits(problem: Problem, task: int) -> bool:
    """Whether the kernels can price it exactly. They find some team for any task."""
    return len(problem.needs[task]) <= MOST_SKILLS or len(open_needs(problem, task)) <= MOST_SKILLS
