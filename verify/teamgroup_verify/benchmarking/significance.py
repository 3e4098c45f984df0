"""The one sequential test by which every comparison tells a change for the worse from noise.

Each value says how much worse the new side was: the logarithm of a ratio, or a share of the profit.
The caller asks for a verdict after each round, and measures on while it is undecided.
"""

from collections.abc import Sequence
from math import comb, inf, sqrt
from statistics import fmean, median
from typing import Literal, NamedTuple

from teamgroup_verify.student import t_quantile

Verdict = Literal["worse", "no worse", "undecided"]

LEVEL = 0.002
"""The chance, at each look, that noise alone passes for a change."""
SHOWN = 0.02
"""The chance of each tail of an interval. Choosing when to stop takes it to about 95% in all."""
SEEDS_TO_CLEAR = 30
"""With fewer, a loss on one seed in ten would go unseen more often than one time in twenty."""
MOST_ROUNDS = 20  # of a suspect; more settle noisier figures, and take longer
_FEWEST_VALUES = 3
_LEAST_SPREAD = 0.005  # allowed for even where all the values agree; more needs more rounds
_TOTAL_LOSS = 1.0
_SUSPICIOUS = 0.6  # of the tolerance, in a first round; lower misses less, and repeats more


class Estimate(NamedTuple):
    """The mean of some groups' means, with Welch's error and degrees of freedom."""

    mean: float
    error: float
    freedom: int
    """0 where some group has only one value."""
    values: int
    extremes: tuple[float, float]
    """The least and the most that a value which was not drawn is taken to be."""

    @staticmethod
    def of(
        groups: Sequence[Sequence[float]], seeds: float = inf, stored: float = inf
    ) -> "Estimate":
        """``seeds`` is how many the values rest on.

        If all are differences from so many ``stored`` figures, that noise never averages out.
        """
        means, values = list(map(fmean, groups)), sum(map(len, groups))
        least = min(0, *map(min, groups)) - _LEAST_SPREAD
        most = max(_TOTAL_LOSS * (seeds < SEEDS_TO_CLEAR), *map(max, groups)) + _LEAST_SPREAD
        if min(map(len, groups)) < 2:
            return Estimate(fmean(means), inf, 0, values, (least, most))
        parts = [
            (sum((x - mean) ** 2 for x in group) / (len(group) - 1), len(group))
            for group, mean in zip(groups, means, strict=True)
        ]
        errors = [(variance * (1 / n + 1 / stored), n - 1) for variance, n in parts]
        total, squares = sum(part for part, _ in errors), sum(part**2 / n for part, n in errors)
        freedom = int(total**2 / squares + 1e-9) if squares else values - len(groups)
        return Estimate(fmean(means), sqrt(total) / len(groups), freedom, values, (least, most))

    def interval(self, level: float = SHOWN) -> tuple[float, float]:
        """Student's interval, with each end moved as if one more value lay at that extreme.

        A few draws can all agree by chance, and the plain interval would then have no width.
        """
        if not self.freedom:
            return -inf, inf
        down, up = (abs(extreme - self.mean) / (self.values + 1) for extreme in self.extremes)
        t = t_quantile(level, min(self.freedom, 100))  # past that, quantiles hardly move
        return (
            self.mean - down - t * sqrt(self.error**2 + down**2),
            self.mean + up + t * sqrt(self.error**2 + up**2),
        )

    def verdict(self, tolerance: float, among: int = 1) -> Verdict:
        """Worse if the mean is past the tolerance, and surely past half of it.

        ``among`` many tests, one is likely to be unlucky, so each must be that much surer.
        """
        if self.mean <= tolerance:
            return "no worse" if self.interval()[1] <= tolerance else "undecided"
        sure = self.values >= _FEWEST_VALUES and self.interval(LEVEL / among)[0] > tolerance / 2
        return "worse" if sure else "undecided"

    def __neg__(self) -> "Estimate":
        """How much better the new side was."""
        least, most = self.extremes
        return self._replace(mean=-self.mean, extremes=(-most, -least))


def screened(
    rounds: Sequence[Sequence[float]], tolerance: float, stored: float = inf, among: int = 1
) -> Verdict:
    """For many figures, of which a first round picks the suspects and only those are repeated.

    That round was picked for being bad, so it is no evidence. Medians dismiss a suspect, since a
    hiccup of the machine would keep its mean high for long.
    """
    first, *repeats = rounds
    if not repeats:
        return "undecided" if fmean(first) > _SUSPICIOUS * tolerance else "no worse"
    if median(map(fmean, rounds)) <= tolerance or median(map(fmean, repeats)) <= tolerance / 2:
        return "no worse"
    values = [value for one in repeats for value in one]
    return Estimate.of([values], stored=stored).verdict(tolerance, among)


def chance_of_ranks(higher: Sequence[float], lower: Sequence[float]) -> float:
    """If all of the first exceed all of the second, by the Mann-Whitney test; otherwise 1."""
    apart = lower and min(higher) > max(lower)
    return 1 / comb(len(higher) + len(lower), len(lower)) if apart else 1.0
