"""The grown instances of a campaign. Each rung is tried only if the one below it went well."""

from collections.abc import Iterable, Iterator, Sequence

from teamgroup_generators.planted.families import DIMENSIONS, PlantedCase
from teamgroup_verify.campaign.report import Reach
from teamgroup_verify.runs.cases import Case, Lost, Result


class Climbs:
    """They take the last places of a campaign, and at most half of them.

    Where a climb ends early, its remaining places go to small instances.
    """

    def __init__(self, ladders: Iterable[Sequence[PlantedCase]], instances: int) -> None:
        climbs = _thinned(list(ladders), instances // 2)
        self.first_place = instances - sum(map(len, climbs))
        self._rungs = dict(enumerate((rung for one in climbs for rung in one), self.first_place))
        self._next: dict[int, int] = {}
        place = self.first_place
        for climb in climbs:
            self._next |= {at: at + 1 for at in range(place, place + len(climb) - 1)}
            place += len(climb)
        self._passed: set[int] = set()
        self._ended: dict[int, str] = {}
        self._given_up: set[int] = set()

    def starts(self) -> Iterator[Case]:
        above = set(self._next.values())
        return (self._case(place) for place in self._rungs if place not in above)

    def _case(self, place: int) -> Case:
        return Case(str(place), (place, self.rung_at(place)))

    def rung_at(self, place: int) -> PlantedCase | None:
        return None if place in self._given_up else self._rungs.get(place)

    def after(self, place: int, result: Result | Lost) -> Case | None:
        """Take note of a result, and give the next case of its climb."""
        if self.rung_at(place) is not None and not isinstance(result, Lost):
            if "stopped" in result:
                self._ended[place] = result["stopped"]
                self._given_up.add(place)
            elif result["findings"]:
                self._ended[place] = "failed"
            else:
                self._passed.add(place)
        if (above := self._next.get(place)) is None:
            return None
        if place in self._ended or place in self._given_up:
            self._given_up.add(above)
        return self._case(above)

    def reach(self) -> tuple[Reach, ...]:
        found = []
        for dimension in DIMENSIONS:
            own = {at: r for at, r in self._rungs.items() if r.family.dimension == dimension}
            if own:
                passed = (rung.size for at, rung in own.items() if at in self._passed)
                ends = (
                    f"{self._ended[at]} at {rung.size:,} ({rung.family.name})"
                    for at, rung in own.items()
                    if at in self._ended
                )
                aim = max(rung.size for rung in own.values())
                found.append(Reach(dimension, max(passed, default=0), aim, tuple(ends)))
        return tuple(found)


def _thinned(climbs: list[Sequence[PlantedCase]], places: int) -> list[list[PlantedCase]]:
    """Short of places, each climb gets one low rung, then its top, then the rest from above."""

    def rank(at: int, step: int) -> tuple[int, int]:
        return 0 if step == min(1, len(climbs[at]) - 1) else len(climbs[at]) - step, at

    rungs = [(at, step) for at, climb in enumerate(climbs) for step in range(len(climb))]
    kept = set(sorted(rungs, key=lambda rung: rank(*rung))[:places])
    thinned = (
        [rung for step, rung in enumerate(climb) if (at, step) in kept]
        for at, climb in enumerate(climbs)
    )
    return [climb for climb in thinned if climb]
