"""A sequential test of whether the mean of some ratios is at least a bound.

It tests by betting (Waudby-Smith and Ramdas, arXiv 2010.09686). A gambler starts with a wealth of
1, and before each draw stakes a share of it on the ratio falling below the bound, at odds that are
fair if the mean equals the bound. If the mean is at least the bound, then by Ville's inequality the
chance that the wealth ever reaches 1/α is at most α, however long one plays and whenever one stops.
"""

import time
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from math import exp, inf, log, sqrt
from typing import Literal, NamedTuple

# The shares of the wealth that are staked. The wealth is their mean, which is as valid as any one.
# The small ones suit a mean that is barely too low, and the large ones a steady ratio.
_STAKES = (0.05, 0.1, 0.2, 0.4, 0.8, 0.95)
MOST_DRAWS = 8000  # on one instance; more can refute a smaller shortfall
# Drawing stops once the mean is shown to exceed this share of the bound, unless it lies more than
# so many standard errors below the bound itself. A higher share, or fewer errors, notices smaller
# shortfalls, and spends more draws on a claim that is tight.
_NEARLY, _ERRORS_TO_GO_ON = 0.8, 1.0
_ERRORS_TO_DOUBT = 4.0  # a test that ends with its mean so far below the bound is undecided
_ROUNDING = 1e-12  # by which a mean of floats may miss a bound that each draw meets exactly
_EACH_TAIL = 0.025  # of the reported interval


class Sampling(NamedTuple):
    """How much a test spends on one instance."""

    name: str
    """It enters the seeds, so that tests of different kinds never share a draw."""
    least: int
    """The fewest draws."""
    certainty: float
    """A mean 20% below the bound passes for "holds" at most once in so many tests."""
    patience: int
    """The draws after which a test ends, unless it is on its way to a refutation."""
    risk: float
    """The chance that a true bound is refuted."""
    most: int = MOST_DRAWS


# With this risk, even a run of a million tests refutes a true claim less than once in a thousand.
CAREFUL = Sampling("careful", least=30, certainty=1000, patience=1500, risk=1e-9)
"""For a given instance, and to confirm what shrinking or a search has found."""
BRIEF = Sampling("brief", least=4, certainty=2, patience=200, risk=1e-9)
"""For one of the many instances of a campaign, of which only one needs to show a shortfall."""
GLANCE = Sampling("brief", least=4, certainty=2, patience=4, risk=1e-9, most=4)
"""For the rest of a campaign whose claim is refuted already."""
SCREENING = Sampling("screening", least=4, certainty=10, patience=200, risk=1e-3)
"""For choosing and shrinking instances. Its refutations are never reported."""


@dataclass(frozen=True)
class MeanRatio:
    """The mean of ALG/OPT over some of an algorithm's seeds."""

    mean: float
    low: float
    """With ``high``, a 95% interval for the true mean. It is valid although the test chose when to
    stop."""
    high: float
    draws: int

    def __str__(self) -> str:
        interval = f"95% interval {self.low:.3f} to {self.high:.3f}"
        return f"{self.mean:.3f} ({interval}, from {self.draws:,} draws)"


class _Wealth:
    """Grows while ratios come out below a level or, if ``above``, while they come out above it."""

    def __init__(self, level: float, *, above: bool) -> None:
        self._above, self._room = above, level if above else 1 - level
        self._logs = [0.0] * len(_STAKES)

    def add(self, ratio: float, times: int = 1) -> None:
        if self._room > 0:
            payout = (ratio if self._above else 1 - ratio) / self._room
            for at, stake in enumerate(_STAKES):
                self._logs[at] += times * log(1 - stake + stake * payout)

    @property
    def log(self) -> float:
        most = max(self._logs)
        return most + log(sum(exp(one - most) for one in self._logs) / len(_STAKES))


def judge_mean(
    draws: Iterable[tuple[float, float]],
    bound: float,
    weakest: float,
    sampling: Sampling,
    seconds: float | None = None,
) -> tuple[Literal["holds", "refuted", "undecided"], MeanRatio]:
    """Draw until the mean ratio is shown to be too low, or there is no sign that it is.

    Args:
        draws: Independent draws. Each is the least and the most that its ratio can be.
        bound: The mean that is claimed, above 0 and below 1. The least ratios are held to it.
        weakest: The lowest that this bound could be. Only it, and the most ratios, can refute.
        sampling: How much to spend.
        seconds: When to give up.
    """
    against, nearly = _Wealth(weakest, above=False), _Wealth(_NEARLY * bound, above=True)
    lows, highs, total, squares = Counter[float](), Counter[float](), 0.0, 0.0
    deadline = time.monotonic() + (inf if seconds is None else seconds)
    to_refute = -log(sampling.risk)
    verdict: Literal["holds", "refuted", "undecided"] = "undecided"
    for count, (low, high) in enumerate(draws, 1):
        lows[low] += 1
        highs[high] += 1
        against.add(high)
        nearly.add(low)
        total, squares = total + low, squares + low * low
        shortfall = bound - total / count - _ROUNDING
        error = sqrt(max(0.0, squares - total * total / count)) / count
        if against.log >= to_refute:
            verdict = "refuted"
        elif count < sampling.least:
            if time.monotonic() < deadline:
                continue
        elif nearly.log >= log(sampling.certainty) and shortfall <= _ERRORS_TO_GO_ON * error:
            verdict = "holds"
        elif count >= sampling.patience and against.log < to_refute * count / sampling.most:
            verdict = "holds" if shortfall <= _ERRORS_TO_DOUBT * error else "undecided"
        elif time.monotonic() < deadline:
            continue
        break
    interval = _end_of_interval(lows, above=True), _end_of_interval(highs, above=False)
    return verdict, MeanRatio(total / lows.total(), *interval, lows.total())


def _end_of_interval(ratios: Mapping[float, int], *, above: bool) -> float:
    """By bisection, the furthest level that the mean is not shown to be above, or below."""
    excluded, possible = (0.0, 1.0) if above else (1.0, 0.0)
    for _ in range(12):
        wealth = _Wealth(level := (excluded + possible) / 2, above=above)
        for ratio, times in ratios.items():
            wealth.add(ratio, times)
        excluded, possible = (
            (level, possible) if wealth.log > -log(_EACH_TAIL) else (excluded, level)
        )
    return excluded
