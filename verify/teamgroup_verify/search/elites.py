"""The worst instances so far, one for each niche, as in MAP-Elites (Mouret and Clune, 2015).

One worst overall would get stuck: with Δ = 1 many bounds are met exactly, and every step towards a
counterexample looks worse.
"""

from collections import Counter
from collections.abc import Hashable, Iterator
from math import inf, log
from random import Random

from teamgroup_verify.search.candidate import Candidate

_CLASS_WIDTH = 1.2  # counts within this factor share a niche; wider ones get more visits each
_PROGRESS = 0.995  # a smaller gain does not make a niche worth more visits
_TOURNAMENT = 4  # more favours the niches that are closest to a refutation
_FEW = 5  # up to so many teams and members, each count has a niche, or one trap would fill them all
_FREE_PEOPLE = 12  # past this many, a niche is visited less, as its instances cost more


def _class(count: int) -> int:
    return int(log(max(1, count), _CLASS_WIDTH))


def _niches(found: Candidate) -> Iterator[tuple[Hashable, tuple[float, float]]]:
    instance, ratio = found.instance, found.ratio
    loaded = any(person.load > 1 for person in instance.people)
    capped = any(task.capacity is not None for task in instance.tasks)
    shared = sum(len(p.skills) for p in instance.people) > len(
        frozenset().union(*(p.skills for p in instance.people))
    )
    telling = found.bound < 1 or ratio < 1
    setting = instance.compatibility.kind, loaded, capped, shared, found.choices.partition(" ")[0]
    yield ("ratio", _class(len(instance.people))), (ratio, 0)
    yield ("delta", _class(found.delta)), found.score
    if telling:
        yield ("people", _class(len(instance.people))), found.score
        yield (min(len(found.answer.teams), _FEW), min(found.delta, _FEW)), found.score
        yield (*setting, found.delta > 2), found.score


def gains_on(score: tuple[float, float], other: tuple[float, float]) -> bool:
    """Whether the score is lower than the other by enough to count as progress."""
    at = int(score[0] == other[0])
    return score[at] < other[at] * _PROGRESS


class Elites:
    """The instances that walks start from."""

    def __init__(self) -> None:
        self._kept: dict[Hashable, tuple[tuple[float, float], Candidate]] = {}
        self._visits = Counter[Hashable]()

    def add(self, found: Candidate) -> None:
        """Enter a candidate in each niche that it belongs to, if it is the worst there."""
        for niche, score in _niches(found):
            earlier = self._kept[niche][0] if niche in self._kept else (inf, inf)
            if score <= earlier:  # an equal one takes over, so that the search drifts
                self._kept[niche] = score, found
                if gains_on(score, earlier):
                    self._visits[niche] = 0

    def parent(self, most_people: int, rng: Random) -> Candidate | None:
        """Draw one to walk from, favouring those that are bad, small and seldom visited."""
        sizes = {niche: len(one.instance.people) for niche, (_, one) in self._kept.items()}
        if not (niches := [niche for niche in sizes if sizes[niche] <= most_people]):
            return None
        weights = [1 / ((2 + self._visits[n]) * max(_FREE_PEOPLE, sizes[n])) for n in niches]
        drawn = rng.choices(niches, weights, k=rng.choice([1, _TOURNAMENT, _TOURNAMENT]))
        niche = min(drawn, key=lambda niche: self._kept[niche][1].score)
        self._visits[niche] += 1
        return self._kept[niche][1]
