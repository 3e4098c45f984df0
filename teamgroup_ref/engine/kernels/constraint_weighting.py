"""Local search with constraint weighting, as in Morris's breakout method.

A *lack* is a skill that a team needs and no member holds. Each step moves one person to mend one
lack. Lacks that last grow heavier, until mending them is worth opening others.
"""

from typing import NamedTuple

from teamgroup_ref.engine.kernels.jit import Ints, helper, kernel, random_share, whole

FREE = -1
_LEAST_TENURE, _TENURES = 2, 3  # steps before a seat may move again; more cycles less, and strays
_SEATS_TRIED = 4  # of one person; more suits large loads, slowly


class Holdings(NamedTuple):
    """A person has a *seat* for each team that they can be in."""

    holder_at: Ints
    holders: Ints
    skill_at: Ints
    skills: Ints
    seat_at: Ints
    person_of: Ints


class Covers(NamedTuple):
    """The tables have a row for each team."""

    team_of: Ints
    loss: Ints
    """For each seat, the weight of the skills that its team would lack without it."""
    moved: Ints
    weights: Ints
    """By skill; 0 for one that is not needed."""
    held: Ints
    seat_sums: Ints
    """By skill, over the members who hold it; so where there is one, their seat."""
    places: Ints
    """By skill, a lack's place in ``lacks``."""
    gains: Ints
    """By person, the weight of the lacks that they could mend."""
    lacks: Ints
    counts: Ints
    """Of the lacks, the moves, and the steps."""
    state: Ints


_LACKS, _MOVES, _STEPS = range(3)


@helper
def _reweigh(holdings: Holdings, covers: Covers, team: int, skill: int, change: int) -> None:
    first, last, gains = (
        holdings.holder_at[skill],
        holdings.holder_at[skill + 1],
        covers.gains[team],
    )
    for at in range(first, last):
        gains[holdings.holders[at]] += change
    covers.counts[_STEPS] += 4 + last - first


@helper
def _open_lack(holdings: Holdings, covers: Covers, team: int, skill: int) -> None:
    at = covers.counts[_LACKS]
    covers.lacks[at, 0], covers.lacks[at, 1], covers.places[team, skill] = team, skill, at
    covers.counts[_LACKS] += 1
    _reweigh(holdings, covers, team, skill, covers.weights[team, skill])


@helper
def _close_lack(holdings: Holdings, covers: Covers, team: int, skill: int) -> None:
    covers.counts[_LACKS] -= 1
    at, last = covers.places[team, skill], covers.lacks[covers.counts[_LACKS]]
    covers.lacks[at, 0], covers.lacks[at, 1], covers.places[last[0], last[1]] = last[0], last[1], at
    _reweigh(holdings, covers, team, skill, -covers.weights[team, skill])


@helper
def _move(holdings: Holdings, covers: Covers, seat: int, to: int) -> None:
    u, team, loss = holdings.person_of[seat], covers.team_of[seat], covers.loss
    own = holdings.skills[holdings.skill_at[u] : holdings.skill_at[u + 1]]
    for skill in own[: len(own) * (team != FREE)]:
        if covers.weights[team, skill]:
            covers.held[team, skill] -= 1
            covers.seat_sums[team, skill] -= seat
            if covers.held[team, skill] == 1:
                loss[covers.seat_sums[team, skill]] += covers.weights[team, skill]
            elif not covers.held[team, skill]:
                _open_lack(holdings, covers, team, skill)
    covers.team_of[seat], loss[seat] = to, 0
    for skill in own:
        if covers.weights[to, skill]:
            if covers.held[to, skill] == 1:
                loss[covers.seat_sums[to, skill]] -= covers.weights[to, skill]
            elif not covers.held[to, skill]:
                loss[seat] += covers.weights[to, skill]
                _close_lack(holdings, covers, to, skill)
            covers.held[to, skill] += 1
            covers.seat_sums[to, skill] += seat
    covers.counts[_STEPS] += 20 + 4 * len(own)


@helper
def _best_seat(holdings: Holdings, covers: Covers, team: int, skill: int) -> tuple[int, int]:
    """That could mend the lack, and what its move would gain. Of equals, the longest unmoved."""
    best, most, moves = -1, 0, covers.counts[_MOVES]
    recent = moves - _LEAST_TENURE - int(random_share(covers.state) * _TENURES)
    for u in holdings.holders[holdings.holder_at[skill] : holdings.holder_at[skill + 1]]:
        first, seats = holdings.seat_at[u], holdings.seat_at[u + 1] - holdings.seat_at[u]
        for turn in range(min(seats, _SEATS_TRIED)):
            seat = first + (turn if seats <= _SEATS_TRIED else (moves + turn) % seats)
            gain, moved = covers.gains[team, u] - covers.loss[seat], covers.moved[seat]
            if (best < 0 or (gain, covers.moved[best]) > (most, moved)) and moved < recent:
                best, most = seat, gain
    covers.counts[_STEPS] += 4 * (holdings.holder_at[skill + 1] - holdings.holder_at[skill])
    return best, most


@kernel("covers")
def mend_lacks(holdings: Holdings, covers: Covers, seating: Ints, steps: int) -> tuple[int, int]:
    """Returns the lacks that are left, and the steps. A first call seats people as given."""
    counts = covers.counts
    counts[_STEPS] = 0
    if not counts[_MOVES]:
        counts[_MOVES] = 1 + _LEAST_TENURE + _TENURES
        for team in range(len(covers.weights)):
            for skill in range(covers.weights.shape[1]):
                if covers.weights[team, skill]:
                    _open_lack(holdings, covers, team, skill)
        for seat in range(len(seating)):
            if seating[seat] != FREE:
                _move(holdings, covers, seat, seating[seat])
        steps += counts[_STEPS]
    while counts[_LACKS] and counts[_STEPS] < steps:
        counts[_MOVES] += 1
        lack = covers.lacks[int(random_share(covers.state) * counts[_LACKS])]
        team, skill = lack[0], lack[1]
        seat, gain = _best_seat(holdings, covers, team, skill)
        if seat >= 0 and gain >= 0:
            _move(holdings, covers, seat, team)
            covers.moved[seat] = counts[_MOVES]
        else:
            covers.weights[team, skill] += 1
            _reweigh(holdings, covers, team, skill, whole(1))
    return int(counts[_LACKS]), int(counts[_STEPS])
