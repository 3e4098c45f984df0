"""A grouping that teams can enter and leave quickly. Rows are the people, then the tasks."""

from typing import NamedTuple

from teamgroup_ref.engine.kernels.jit import Ints, helper, inlined


class Seating(NamedTuple):
    """One slot a team. ``slots[s]`` is how many rows it has, then the members, then the task's."""

    slots: Ints
    spare: Ints
    """How many slots are spare, then which."""
    seat_at: Ints
    seats: Ints
    """For each row, the slots that use it; it has as many seats as its limit."""
    taken: Ints


@helper
def room_in(seating: Seating, row: int) -> int:
    return int(seating.seat_at[row + 1] - seating.seat_at[row] - seating.taken[row])


@inlined
def rows_of(seating: Seating, slot: int) -> Ints:
    return seating.slots[slot, 1 : seating.slots[slot, 0] + 1]


@helper
def enter(seating: Seating, slot: int) -> None:
    for row in rows_of(seating, slot):
        seating.seats[seating.seat_at[row] + seating.taken[row]] = slot
        seating.taken[row] += 1


@helper
def leave(seating: Seating, slot: int) -> None:
    """The slot keeps its rows, so that it can enter again."""
    for row in rows_of(seating, slot):
        seating.taken[row] -= 1
        seat = last = seating.seat_at[row] + seating.taken[row]
        while seating.seats[seat] != slot:
            seat -= 1
        seating.seats[seat] = seating.seats[last]


@helper
def free_slot(seating: Seating, slot: int) -> None:
    seating.slots[slot, 0] = 0
    seating.spare[0] += 1
    seating.spare[seating.spare[0]] = slot


@helper
def copy_slots(slots: Ints, into: Ints) -> None:
    for slot in range(len(slots)):
        for at in range(slots[slot, 0] + 1):
            into[slot, at] = slots[slot, at]
