"""Neighbourhood search: force a team in, rebuild around those it pushes out, and anneal."""

from typing import NamedTuple

import numpy as np

from teamgroup_ref.engine.kernels.arrays import Distances, Market, Scratch
from teamgroup_ref.engine.kernels.jit import NEVER, Floats, Ints, helper, kernel, whole
from teamgroup_ref.engine.kernels.pricing import find_team

_MOST_CHANGES = 256
_LIKELY = 0.6  # the share of the wanted tasks that a move may still hope to seat
_TRIES = 8
_LABELS = 600
_GREED = 1.2


class Guide(NamedTuple):
    """What the LP says. Rows are the people, then the tasks."""

    pay: Floats
    prices: Floats
    weights: Ints
    allowances: Ints
    """The most that a team for each task may weigh."""
    row_at: Ints
    rows: Ints
    """Promising teams: the members, then the task's row."""
    odds: Floats
    """Cumulative, over those teams."""
    user_at: Ints
    users: Ints
    """For each row, the promising teams that use it."""


class Seating(NamedTuple):
    """A grouping, one slot a team. ``slots[s]`` is the number of rows, then the rows."""

    slots: Ints
    spare: Ints
    """How many slots are spare, then which."""
    seat_at: Ints
    seats: Ints
    """For each row, the slots that use it; it has as many seats as its limit."""
    taken: Ints
    weights: Ints


@helper
def _random(state: Ints) -> float:
    state[0] = state[0] * 6364136223846793005 + 1442695040888963407
    return float((state[0] >> 11 & (1 << 53) - 1) + 0.5) / (1 << 53)


@helper
def _move(seating: Seating, guide: Guide, slot: int, enter: np.bool_, credit: float) -> float:
    """Seat or unseat a team. Returns its pay, less ``credit`` times the price of its rows."""
    slots, seats, taken, people = seating.slots, seating.seats, seating.taken, len(seating.weights)
    worth = float(guide.pay[slots[slot, slots[slot, 0]] - people])
    for at in range(1, slots[slot, 0] + 1):
        row = slots[slot, at]
        first = seating.seat_at[row]
        worth -= credit * guide.prices[row]
        if enter:
            seats[first + taken[row]] = slot
            taken[row] += 1
        else:
            taken[row] -= 1
            seat = first + taken[row]
            while seats[seat] != slot:
                seat -= 1
            seats[seat] = seats[first + taken[row]]
        if row < people:
            full = first + taken[row] == seating.seat_at[row + 1]
            seating.weights[row] = NEVER if full else guide.weights[row]
    return worth


@kernel
def anneal(
    market: Market,
    distances: Distances,
    scratch: Scratch,
    guide: Guide,
    seating: Seating,
    best: Ints,
    score: Floats,
    state: Ints,
    steps: int,
    heat: float,
    credit: float,
) -> None:
    """Search for ``steps`` steps. ``score`` is the present profit and that of the slots ``best``.

    A move is judged by its profit plus ``credit`` times the price of what it sets free, so that
    it pays to use cheaper people even before anyone has a use for the dearer ones.
    """
    slots, spare, seat_at, taken = seating.slots, seating.spare, seating.seat_at, seating.taken
    people, width, rows, row_at = len(seating.weights), slots.shape[1], guide.rows, guide.row_at
    gone, come = np.zeros(_MOST_CHANGES + width, np.int64), np.zeros(_MOST_CHANGES, np.int64)
    wanted, urgency = np.zeros(_MOST_CHANGES, np.int64), np.zeros(_MOST_CHANGES)
    enter, leave = np.bool_(True), np.bool_(False)
    scratch.steps[0], unsaved = 0, False
    while scratch.steps[0] < steps:
        scratch.steps[0] += 100
        draw, team, high = _random(state) * guide.odds[-1], 0, len(guide.odds) - 1
        while team < high:
            middle = (team + high) >> 1
            team, high = (middle + 1, high) if guide.odds[middle] < draw else (team, middle)
        size = row_at[team + 1] - row_at[team]
        change, gain, ousted, seated, count = 0.0, 0.0, 0, 0, 0

        for at in range(row_at[team], row_at[team + 1]):
            row = rows[at]
            if seat_at[row] + taken[row] == seat_at[row + 1]:
                slot = seating.seats[seat_at[row] + int(_random(state) * taken[row])]
                change -= _move(seating, guide, slot, leave, credit)
                gone[ousted] = slot
                ousted += 1
                wanted[count] = slots[slot, slots[slot, 0]] - people
                gain -= guide.pay[wanted[count]]
                urgency[count] = guide.pay[wanted[count]] * (1 + _random(state))
                count += 1
        slot = spare[spare[0]]
        spare[0] -= 1
        slots[slot, 0] = size
        for at in range(size):
            slots[slot, at + 1] = rows[row_at[team] + at]
        change += _move(seating, guide, slot, enter, credit)
        gain += guide.pay[slots[slot, size] - people]
        come[0], seated = slot, 1

        # Other tasks are tried if the LP likes to give them someone who has just come free.
        most = min(count + _TRIES, _MOST_CHANGES)
        for _ in range(12 * _TRIES if ousted else 0):
            slot = gone[int(_random(state) * ousted)]
            row = slots[slot, 1 + int(_random(state) * slots[slot, 0])]
            choices = guide.user_at[row + 1] - guide.user_at[row]
            if count == most or not choices or seat_at[row] + taken[row] == seat_at[row + 1]:
                continue
            other = guide.users[guide.user_at[row] + int(_random(state) * choices)]
            row = rows[row_at[other + 1] - 1]
            known = seat_at[row] + taken[row] == seat_at[row + 1]
            for at in range(count):
                known |= wanted[at] == row - people
            if not known:
                wanted[count] = row - people
                urgency[count] = guide.pay[row - people] * (0.5 + _random(state))
                count += 1

        bar = heat * np.log(_random(state))
        while count and seated < _MOST_CHANGES:
            pick, hope = 0, 0.0
            for at in range(count):
                pick = at if urgency[at] > urgency[pick] else pick
                hope += guide.pay[wanted[at]] * (1 - credit) * _LIKELY
            if change + hope < bar:
                break
            task = wanted[pick]
            count -= 1
            wanted[pick], urgency[pick] = wanted[count], urgency[count]
            if seat_at[people + task] + taken[people + task] == seat_at[people + task + 1]:
                continue
            limit, grain, effort = guide.allowances[task], whole(1), whole(_LABELS)
            size, _ = find_team(
                market,
                distances,
                scratch,
                task,
                seating.weights,
                limit,
                grain,
                _GREED,
                effort,
                market.connected,
                market.hops,
            )
            if 0 < size < width - 1:
                slot = spare[spare[0]]
                spare[0] -= 1
                for at in range(size):
                    slots[slot, at + 1] = scratch.team[at]
                slots[slot, 0], slots[slot, size + 1] = size + 1, people + task
                change += _move(seating, guide, slot, enter, credit)
                gain += guide.pay[task]
                come[seated] = slot
                seated += 1

        accepted = change >= bar
        if accepted and gain < 0 and unsaved:  # leaving the best: save it as it was
            _copy(slots, best)
            for at in range(seated):
                best[come[at], 0] = 0
            unsaved = False
        if accepted:
            score[0] += gain
            if score[0] > score[1]:
                score[1], unsaved = score[0], True
        else:
            for at in range(seated):
                _move(seating, guide, come[at], leave, credit)
            for at in range(ousted):
                _move(seating, guide, gone[at], enter, credit)
        freed = gone[:ousted] if accepted else come[:seated]
        for slot in freed:
            slots[slot, 0] = 0
            spare[0] += 1
            spare[spare[0]] = slot
    if unsaved:
        _copy(slots, best)


@helper
def _copy(slots: Ints, into: Ints) -> None:
    for slot in range(len(slots)):
        for at in range(slots[slot, 0] + 1):
            into[slot, at] = slots[slot, at]
