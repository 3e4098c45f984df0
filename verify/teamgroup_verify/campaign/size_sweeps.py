"""The planted instances of a campaign. A family is tried at rising sizes until one fails."""

from collections.abc import Iterable, Sequence

from teamgroup_generators.planted.families import DIMENSIONS, PlantedCase
from teamgroup_verify.campaign.report import Reach
from teamgroup_verify.subjects.observation import Observation


class SizeSweeps:
    """Gives the planted instances the last places of a campaign, and at most half of them.

    Where a sweep ends early, its remaining places go to small instances.

    Args:
        sweeps: For each family, its instances by rising size.
        instances: The number of places in the campaign.
    """

    def __init__(self, sweeps: Iterable[Sequence[PlantedCase]], instances: int) -> None:
        sweeps = _thinned(list(sweeps), instances // 2)
        self.first_place = instances - sum(map(len, sweeps))
        self._planted: dict[int, PlantedCase] = {}
        self.starts: list[int] = []
        """The place of each sweep's smallest instance."""
        for sweep in sweeps:
            self.starts.append(self.first_place + len(self._planted))
            self._planted.update(enumerate(sweep, self.starts[-1]))
        self._passed: set[int] = set()
        self._ended: dict[int, str] = {}
        self._given_up: set[int] = set()

    def planted_at(self, place: int) -> PlantedCase | None:
        """The planted instance at this place; ``None`` if a small one stands there."""
        return None if place in self._given_up else self._planted.get(place)

    def after(self, place: int, seen: Observation | None) -> int | None:
        """Take note of what was seen at a place, and return the next place of its sweep, if any."""
        if self.planted_at(place) is not None and seen is not None:
            if seen.stopped:
                self._ended[place] = seen.stopped
                self._given_up.add(place)
            elif seen.findings:
                self._ended[place] = "failed"
            elif seen.claims or seen.verdicts or seen.algorithms or seen.oracles:  # some code ran
                self._passed.add(place)
        if place not in self._planted or place + 1 not in self._planted or place + 1 in self.starts:
            return None
        if place in self._ended or place in self._given_up:
            self._given_up.add(place + 1)
        return place + 1

    def reach(self) -> tuple[Reach, ...]:
        """How far each dimension got."""
        found = []
        for dimension in DIMENSIONS:
            own = {
                at: one for at, one in self._planted.items() if one.family.dimension == dimension
            }
            if own:
                passed = (one.size for at, one in own.items() if at in self._passed)
                ends = (
                    f"{self._ended[at]} at {one.size:,} ({one.family.name})"
                    for at, one in own.items()
                    if at in self._ended
                )
                aim = max(one.size for one in own.values())
                found.append(Reach(dimension, max(passed, default=0), aim, tuple(ends)))
        return tuple(found)


def _thinned(sweeps: list[Sequence[PlantedCase]], places: int) -> list[list[PlantedCase]]:
    """Choose which sizes to test when there is no room for all.

    Each family keeps one small size, then its largest, then the others in descending order.
    """

    def rank(at: int, step: int) -> tuple[int, int]:
        return 0 if step == min(1, len(sweeps[at]) - 1) else len(sweeps[at]) - step, at

    sizes = [(at, step) for at, sweep in enumerate(sweeps) for step in range(len(sweep))]
    kept = set(sorted(sizes, key=lambda size: rank(*size))[:places])
    thinned = (
        [one for step, one in enumerate(sweep) if (at, step) in kept]
        for at, sweep in enumerate(sweeps)
    )
    return [sweep for sweep in thinned if sweep]
