"""The one sequential test by which every comparison tells a change for the worse from noise.

Each value says how much worse the new side was: the logarithm of a ratio, or a share of the profit.
The caller asks for a verdict after each round, and measures on while it is undecided.
"""

from collections.abc import Sequence
from math import inf, sqrt
from statistics import fmean, median
from typing import Literal, NamedTuple

from teamgroup_verify.student import t_quantile

Verdict = Literal["worse", "no worse", "undecided"]

LEVEL = 0.002
"""The significance level: the chance, after each round, that noise is taken for a change."""
_INTERVAL_TAIL = 0.02
"""The chance of each tail of an interval. With early stopping, the coverage is about 95%."""
SEEDS_TO_CLEAR = 30
"""With fewer seeds, a loss on one seed in ten would go unseen in over 5% of comparisons."""
MOST_ROUNDS = 20  # for a figure that seems worse; more settle noisier ones, and take longer
_FEWEST_VALUES = 3  # for a regression; fewer decides sooner, on a poorer estimate of the noise
_LEAST_SPREAD = 0.005  # assumed even where all the values agree; more needs more rounds
_TOTAL_LOSS = 1.0
_SUSPICIOUS = 0.6  # of the tolerance, in a first round; lower misses less, and repeats more


class Estimate(NamedTuple):
    """An estimate of how much worse the new side is, with its uncertainty.

    Attributes:
        mean: The mean of the groups' means. A group is usually the values of one instance.
        error: Its standard error.
        freedom: Welch's degrees of freedom, or 0 if some group has only one value.
        values: How many values there are in all.
        extremes: The least and the most that a value not yet drawn is assumed to be.
    """

    mean: float
    error: float
    freedom: int
    values: int
    extremes: tuple[float, float]

    @staticmethod
    def of(
        groups: Sequence[Sequence[float]], seeds: float = inf, stored: float = inf
    ) -> "Estimate":
        """Estimate the mean from groups of values, with the same weight for each group.

        Args:
            groups: The values. No group may be empty.
            seeds: How many seeds they come from. With few, the next might be a total loss.
            stored: If all the values are differences from the same stored figures, how many those
                are. Their noise does not shrink as values are added.
        """
        means, values = list(map(fmean, groups)), sum(map(len, groups))
        least = min(0, *map(min, groups)) - _LEAST_SPREAD
        most = max(_TOTAL_LOSS * (seeds < SEEDS_TO_CLEAR), *map(max, groups)) + _LEAST_SPREAD
        if min(map(len, groups)) < 2:
            return Estimate(fmean(means), inf, 0, values, (least, most))
        errors = [
            (sum((x - mean) ** 2 for x in group) / (n - 1) * (1 / n + 1 / stored), n - 1)
            for group, mean, n in zip(groups, means, map(len, groups), strict=True)
        ]
        total, squares = sum(part for part, _ in errors), sum(part**2 / n for part, n in errors)
        freedom = int(total**2 / squares + 1e-9) if squares else values - len(groups)
        return Estimate(fmean(means), sqrt(total) / len(groups), freedom, values, (least, most))

    def interval(self, level: float = _INTERVAL_TAIL) -> tuple[float, float]:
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
        """Decide whether the new side is worse than the tolerance allows.

        It is worse if the mean is past the tolerance, and significantly past half of it. It is no
        worse if the whole interval is within the tolerance. The significance level is divided by
        ``among``, the number of such tests (Bonferroni's correction).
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
    """Decide on a figure that is measured again only if its first round looks worse.

    That first round was selected for being bad, so it does not count towards a regression. Medians
    are used to clear a figure, since one slow moment of the machine would keep its mean high for
    many rounds. ``stored`` and ``among`` are as in ``Estimate``.
    """
    first, *repeats = rounds
    if not repeats:
        return "undecided" if fmean(first) > _SUSPICIOUS * tolerance else "no worse"
    if median(map(fmean, rounds)) <= tolerance or median(map(fmean, repeats)) <= tolerance / 2:
        return "no worse"
    values = [value for one in repeats for value in one]
    return Estimate.of([values], stored=stored).verdict(tolerance, among)
