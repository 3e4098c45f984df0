"""The oracle of Corollary 4: greedy weighted set cover, for instances with no network."""

from collections.abc import Sequence
from fractions import Fraction

from teamgroup_ref.paper.oracles.protocol import prune
from teamgroup_ref.problem import Members, Problem


def greedy_cover(problem: Problem, task: int, prices: Sequence[int]) -> Members | None:
    """Cover the task by repeatedly adding the person with the lowest price per missing skill.

    For a task of k skills, the team costs at most H(k) times as much as the cheapest, where H is
    the harmonic number (Chvátal, 1979). The result is ``None`` if nobody holds one of the skills.
    """
    team: set[int] = set()
    missing = problem.skills[task]
    while missing:
        gains: dict[int, int] = {}
        for skill in missing:
            if not problem.holders[skill]:
                return None
            for u in problem.holders[skill]:
                gains[u] = gains.get(u, 0) + 1
        best = min(gains)
        for u, gain in sorted(gains.items()):
            if (prices[u] * gains[best], -gain) < (prices[best] * gain, -gains[best]):
                best = u
        team.add(best)
        missing = [skill for skill in missing if best not in problem.holders[skill]]
    return prune(problem, task, team, prices)


def greedy_cover_mu(skills: int) -> Fraction:
    """Return the greedy oracle's μ for a task of k skills, which is 1/H(k).

    >>> greedy_cover_mu(2)
    Fraction(2, 3)
    """
    return 1 / sum((Fraction(1, i) for i in range(1, skills + 1)), Fraction(0))
