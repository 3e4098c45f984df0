"""The moves of local search with constraint weighting, as in Morris's breakout method.

A *violation* is a skill that a team needs and no member holds. Each step moves one person to repair
one violation. Violations that last grow heavier, until repairing them is worth causing others.
"""

from typing import NamedTuple

from teamgroup_ref.engine.kernels.arrays import FlatProblem
from teamgroup_ref.engine.kernels.jit import Ints, helper, int64, kernel, random_uniform

FREE = -1
# A slot may move again after the least tenure plus a random number below the other. Longer tenures
# cycle less, and stray further.
_LEAST_TENURE, _TENURES = 2, 3
_SLOTS_TRIED = 4  # of each person's slots in a move; more suits large loads, slowly


class Covers(NamedTuple):
    """The state of one search. A person has a *slot* for each team that they can join.

    The tables from ``weights`` to ``gains`` have a row for each team.
    """

    slot_at: Ints
    person_of: Ints
    team_of: Ints
    loss: Ints
    """For each slot, the weight of the skills that its team would lack without it."""
    moved: Ints
    weights: Ints
    """The weight of each skill, which is 0 for one that is not needed."""
    held: Ints
    slot_sums: Ints
    """For each skill, the sum of the slots that hold it. If only one does, that names it."""
    places: Ints
    """For each missing skill, its place in ``violations``."""
    gains: Ints
    """For each person, the weight of the violations that they could repair."""
    violations: Ints
    counts: Ints
    """How many violations, moves and steps there are."""
    state: Ints


_VIOLATIONS, _MOVES, _STEPS = range(3)


@helper
def _reweigh(flat: FlatProblem, covers: Covers, team: int, skill: int, change: int) -> None:
    first, last, gains = (flat.holder_at[skill], flat.holder_at[skill + 1], covers.gains[team])
    for at in range(first, last):
        gains[flat.holders[at]] += change
    covers.counts[_STEPS] += 4 + last - first


@helper
def _add_violation(flat: FlatProblem, covers: Covers, team: int, skill: int) -> None:
    at = covers.counts[_VIOLATIONS]
    covers.violations[at, 0], covers.violations[at, 1], covers.places[team, skill] = team, skill, at
    covers.counts[_VIOLATIONS] += 1
    _reweigh(flat, covers, team, skill, covers.weights[team, skill])


@helper
def _remove_violation(flat: FlatProblem, covers: Covers, team: int, skill: int) -> None:
    covers.counts[_VIOLATIONS] -= 1
    at, last = covers.places[team, skill], covers.violations[covers.counts[_VIOLATIONS]]
    covers.violations[at, 0] = last[0]
    covers.violations[at, 1] = last[1]
    covers.places[last[0], last[1]] = at
    _reweigh(flat, covers, team, skill, -covers.weights[team, skill])


@helper
def _move(flat: FlatProblem, covers: Covers, slot: int, to: int) -> None:
    u, team, loss = covers.person_of[slot], covers.team_of[slot], covers.loss
    own = flat.skills[flat.skill_at[u] : flat.skill_at[u + 1]]
    for skill in own[: len(own) * (team != FREE)]:
        if covers.weights[team, skill]:
            covers.held[team, skill] -= 1
            covers.slot_sums[team, skill] -= slot
            if covers.held[team, skill] == 1:
                loss[covers.slot_sums[team, skill]] += covers.weights[team, skill]
            elif not covers.held[team, skill]:
                _add_violation(flat, covers, team, skill)
    covers.team_of[slot], loss[slot] = to, 0
    for skill in own:
        if covers.weights[to, skill]:
            if covers.held[to, skill] == 1:
                loss[covers.slot_sums[to, skill]] -= covers.weights[to, skill]
            elif not covers.held[to, skill]:
                loss[slot] += covers.weights[to, skill]
                _remove_violation(flat, covers, to, skill)
            covers.held[to, skill] += 1
            covers.slot_sums[to, skill] += slot
    covers.counts[_STEPS] += 20 + 4 * len(own)


@helper
def _best_slot(flat: FlatProblem, covers: Covers, team: int, skill: int) -> tuple[int, int]:
    """Return the best slot to repair the violation, and its gain. The oldest wins a tie."""
    best, most, moves = -1, 0, covers.counts[_MOVES]
    recent = moves - _LEAST_TENURE - int(random_uniform(covers.state) * _TENURES)
    for u in flat.holders[flat.holder_at[skill] : flat.holder_at[skill + 1]]:
        first, slots = covers.slot_at[u], covers.slot_at[u + 1] - covers.slot_at[u]
        for turn in range(min(slots, _SLOTS_TRIED)):
            slot = first + (turn if slots <= _SLOTS_TRIED else (moves + turn) % slots)
            gain, moved = covers.gains[team, u] - covers.loss[slot], covers.moved[slot]
            if (best < 0 or (gain, covers.moved[best]) > (most, moved)) and moved < recent:
                best, most = slot, gain
    covers.counts[_STEPS] += 4 * (flat.holder_at[skill + 1] - flat.holder_at[skill])
    return best, most


@kernel("covers")
def repair_violations(
    flat: FlatProblem, covers: Covers, start: Ints, steps: int
) -> tuple[int, int]:
    """Search on for about so many steps. Return the violations that are left, and the steps taken.

    The first call puts each slot into its team in ``start``.
    """
    counts = covers.counts
    counts[_STEPS] = 0
    if not counts[_MOVES]:
        counts[_MOVES] = 1 + _LEAST_TENURE + _TENURES
        for team in range(len(covers.weights)):
            for skill in range(covers.weights.shape[1]):
                if covers.weights[team, skill]:
                    _add_violation(flat, covers, team, skill)
        for slot in range(len(start)):
            if start[slot] != FREE:
                _move(flat, covers, slot, start[slot])
        steps += counts[_STEPS]
    while counts[_VIOLATIONS] and counts[_STEPS] < steps:
        counts[_MOVES] += 1
        violation = covers.violations[int(random_uniform(covers.state) * counts[_VIOLATIONS])]
        team, skill = violation[0], violation[1]
        slot, gain = _best_slot(flat, covers, team, skill)
        if slot >= 0 and gain >= 0:
            _move(flat, covers, slot, team)
            covers.moved[slot] = counts[_MOVES]
        else:
            covers.weights[team, skill] += 1
            _reweigh(flat, covers, team, skill, int64(1))
    return int(counts[_VIOLATIONS]), int(counts[_STEPS])
