"""The moves of the large neighbourhood search: dissolve, price, dive, and accept or undo."""

from typing import NamedTuple

import numpy as np

from teamgroup_ref.engine.kernels.arrays import Distances, Market, Scratch
from teamgroup_ref.engine.kernels.jit import (
    NEVER,
    Floats,
    Ints,
    helper,
    kernel,
    random_share,
    whole,
)
from teamgroup_ref.engine.kernels.local_lp import (
    ALIVE,
    ROWS,
    TEAMS,
    Guide,
    LocalLp,
    add_team,
    clear,
    fits,
    settle,
    shift,
)
from teamgroup_ref.engine.kernels.pricing import quick_team
from teamgroup_ref.engine.kernels.seating import (
    Seating,
    copy_slots,
    enter,
    free_slot,
    leave,
    room_in,
    rows_of,
)

MOST_CHANGES = 300
_GONE, _COME, _WANTED, _FOUND, _MOVE = range(5)
_PROFIT, _BEST, _GAIN = range(3)
_DRAWS_A_TEAM = 10  # before dissolving gives up on finding more related teams


class Parameters(NamedTuple):
    """See ``heuristics.large_neighbourhood``. Money is in ticks."""

    heat: float
    fewest: float
    most: float
    stray: float
    allowance: float
    surcharge: float
    slack: float
    greed: float
    jitter: float
    noise: float
    tries: int
    teams_a_task: int
    tasks: int
    fixes: int
    moves: int
    sweeps: int


class Walk(NamedTuple):
    best: Ints
    score: Floats
    """The present profit, that of the slots ``best``, and what this move has gained so far."""
    state: Ints
    counts: Ints
    gone: Ints
    come: Ints
    wanted: Ints
    team_seen: Ints
    task_seen: Ints
    """The last move that looked at each; ``NEVER`` for a task that can earn nothing."""
    idle_weights: Ints
    weights: Ints
    """``NEVER`` for the people who are full."""
    found: Ints
    """New teams that were of use, each as its task, size and members."""


@helper
def _draw(chain: Walk, count: int) -> int:
    return int(random_share(chain.state) * count)


@helper
def _reweigh(seating: Seating, chain: Walk, slot: int) -> None:
    for u in rows_of(seating, slot)[:-1]:
        chain.weights[u] = chain.idle_weights[u] if room_in(seating, u) else NEVER


@helper
def _any_team(guide: Guide, chain: Walk) -> int:
    draw, team, high = random_share(chain.state) * guide.odds[-1], 0, len(guide.odds) - 1
    while team < high:
        middle = (team + high) >> 1
        team, high = (middle + 1, high) if guide.odds[middle] < draw else (team, middle)
    return team


@helper
def _dissolve(
    guide: Guide, seating: Seating, chain: Walk, lp: LocalLp, parameters: Parameters
) -> None:
    """Whoever is in the way of teams that the LP likes for those already set free."""
    aim = parameters.fewest * (parameters.most / parameters.fewest) ** random_share(chain.state)
    for _ in range(int(aim) * _DRAWS_A_TEAM):
        gone = chain.counts[_GONE]
        if gone >= aim:
            break
        if gone and random_share(chain.state) > parameters.stray:
            rows = rows_of(seating, chain.gone[_draw(chain, gone)])
            row = rows[_draw(chain, len(rows))]
            if not guide.liked[row]:
                continue
            team = guide.users[guide.user_at[row] + _draw(chain, guide.liked[row])]
        else:
            team = _any_team(guide, chain)
        for row in guide.rows[guide.row_at[team] : guide.row_at[team + 1]]:
            if (
                not room_in(seating, row)
                and seating.taken[row]
                and chain.counts[_GONE] < MOST_CHANGES
            ):
                slot = seating.seats[seating.seat_at[row] + _draw(chain, seating.taken[row])]
                leave(seating, slot)
                _reweigh(seating, chain, slot)
                chain.score[_GAIN] -= guide.pay[rows_of(seating, slot)[-1]]
                chain.gone[chain.counts[_GONE]] = slot
                chain.counts[_GONE] += 1
        _consider(guide, seating, chain, lp, team, whole(0))


@helper
def _want(seating: Seating, chain: Walk, row: int, most: int) -> None:
    task, count = row - len(chain.weights), chain.counts[_WANTED]
    if count < most and chain.task_seen[task] < chain.counts[_MOVE] and room_in(seating, row):
        chain.task_seen[task], chain.wanted[count] = chain.counts[_MOVE], task
        chain.counts[_WANTED] += 1


@helper
def _consider(
    guide: Guide, seating: Seating, chain: Walk, lp: LocalLp, team: int, tasks: int
) -> None:
    if chain.team_seen[team] != chain.counts[_MOVE]:
        rows = guide.rows[guide.row_at[team] : guide.row_at[team + 1]]
        if tasks:
            chain.team_seen[team] = chain.counts[_MOVE]
            add_team(lp, guide, seating, rows, guide.primal[team], np.bool_(False))
        _want(seating, chain, rows[-1], tasks if tasks else MOST_CHANGES)


@helper
def _gather(
    guide: Guide, seating: Seating, chain: Walk, lp: LocalLp, parameters: Parameters
) -> int:
    """The known teams that those set free could join, and their tasks. Returns the steps."""
    gone, steps = chain.gone[: chain.counts[_GONE]], 0
    for slot in gone:
        _want(seating, chain, rows_of(seating, slot)[-1], whole(MOST_CHANGES))
    for liked in (True, False):
        for slot in gone:
            for row in rows_of(seating, slot):
                middle = guide.user_at[row] + guide.liked[row]
                first, last = (
                    (guide.user_at[row], middle) if liked else (middle, guide.user_at[row + 1])
                )
                steps += last - first
                for team in guide.users[first:last]:
                    _consider(guide, seating, chain, lp, team, parameters.tasks)
        for slot in gone if liked else gone[:0]:
            add_team(lp, guide, seating, rows_of(seating, slot), 0.0, np.bool_(True))
    return steps


@helper
def _price(
    market: Market,
    distances: Distances,
    scratch: Scratch,
    guide: Guide,
    seating: Seating,
    chain: Walk,
    lp: LocalLp,
    parameters: Parameters,
) -> None:
    people, weights, team = len(chain.weights), chain.weights, scratch.team
    for at in range(lp.counts[ROWS]):
        if lp.row_of[at] < people:
            weights[lp.row_of[at]] += whole(lp.prices[at])
    for task in chain.wanted[: chain.counts[_WANTED]]:
        row = people + task
        owed = guide.pay[row] - (lp.prices[lp.number_of[row] - 1] if lp.number_of[row] else 0.0)
        limit = whole(owed + parameters.allowance)
        for _ in range(min(parameters.teams_a_task, room_in(seating, row)) if limit > 0 else 0):
            size = quick_team(
                market, distances, scratch, task, weights, limit, parameters.greed,
                parameters.tries, whole(0), market.unrelated, market.connected, market.hops,
            )  # fmt: skip
            if not 0 < size < seating.slots.shape[1] - 1:
                break
            team[size] = row
            add_team(lp, guide, seating, team[: size + 1], 0.0, np.bool_(True))
            for u in team[:size]:
                weights[u] += whole(parameters.surcharge) if lp.number_of[u] else 0
    for row in lp.row_of[: lp.counts[ROWS]]:
        if row < people:
            weights[row] = chain.idle_weights[row]


@helper
def _take(seating: Seating, chain: Walk, lp: LocalLp, team: int, times: int) -> None:
    """As often as it fits."""
    rows, taken = lp.rows[lp.row_at[team] : lp.row_at[team + 1]], 0
    while taken < times and chain.counts[_COME] < MOST_CHANGES and fits(lp, seating, team):
        slot = seating.spare[seating.spare[0]]
        seating.spare[0] -= 1
        seating.slots[slot, 0] = len(rows)
        for at in range(len(rows)):
            seating.slots[slot, at + 1] = lp.row_of[rows[at]]
        enter(seating, slot)
        chain.score[_GAIN] += lp.pay[team]
        chain.come[chain.counts[_COME]] = slot
        chain.counts[_COME] += 1
        taken += 1
    shift(lp, team, max(0.0, lp.primal[team] - times), float(taken))


@helper
def _dive(
    seating: Seating, chain: Walk, lp: LocalLp, parameters: Parameters, bar: float, steps: Ints
) -> None:
    """Takes the surest teams in turn, unless the LP shows that the gain cannot reach the bar."""
    noise, surest = parameters.noise, whole(0)
    while surest >= 0 and chain.counts[_COME] < MOST_CHANGES:
        hope = settle(lp, seating, parameters.moves, parameters.sweeps, steps)
        if chain.score[_GAIN] + hope + parameters.slack < bar:
            return
        alive = lp.alive[: lp.counts[ALIVE]]
        for team in alive:
            if lp.primal[team] > 1 - noise:
                _take(seating, chain, lp, team, whole(lp.primal[team] + noise))
        for fix in range(parameters.fixes):
            team, top = -1, 0.0
            for other in alive:
                if lp.primal[other] > noise:
                    sureness = lp.primal[other] + parameters.jitter * random_share(chain.state)
                    team, top = (other, sureness) if sureness > top else (team, top)
            if team >= 0:
                _take(seating, chain, lp, team, whole(1))
            elif not fix:
                surest = whole(-1)
    for team in lp.alive[: lp.counts[ALIVE]]:
        _take(seating, chain, lp, team, whole(1))


@helper
def _note_new_teams(chain: Walk, lp: LocalLp, first: int, noise: float) -> None:
    for team in range(first, lp.counts[TEAMS]):
        rows, at = lp.rows[lp.row_at[team] : lp.row_at[team + 1]], chain.counts[_FOUND]
        if lp.primal[team] > noise and at + len(rows) + 1 < len(chain.found):
            chain.found[at] = lp.row_of[rows[-1]] - len(chain.weights)
            chain.found[at + 1] = len(rows) - 1
            for member in range(len(rows) - 1):
                chain.found[at + 2 + member] = lp.row_of[rows[member]]
            chain.counts[_FOUND] += len(rows) + 1


@helper
def _conclude(seating: Seating, chain: Walk, accepted: bool) -> None:
    gone, come = chain.gone[: chain.counts[_GONE]], chain.come[: chain.counts[_COME]]
    if not accepted:
        for slot in come:
            leave(seating, slot)
        for slot in gone:
            enter(seating, slot)
    for slot in come if accepted else gone:
        _reweigh(seating, chain, slot)
    for slot in gone if accepted else come:
        free_slot(seating, slot)


@kernel("neighbourhoods")
def search_neighbourhoods(
    market: Market,
    distances: Distances,
    scratch: Scratch,
    guide: Guide,
    seating: Seating,
    chain: Walk,
    lp: LocalLp,
    parameters: Parameters,
    steps: int,
) -> int:
    """Search for about ``steps`` steps. Returns the length of ``chain.found``."""
    score, counts = chain.score, chain.counts
    while scratch.steps[0] < steps:
        counts[_GONE] = counts[_COME] = counts[_WANTED] = 0
        counts[_MOVE] += 1
        score[_GAIN], bar = 0.0, parameters.heat * np.log(random_share(chain.state))
        clear(lp)
        _dissolve(guide, seating, chain, lp, parameters)
        scratch.steps[0] += int(parameters.most) * _DRAWS_A_TEAM + _gather(
            guide, seating, chain, lp, parameters
        )
        settle(lp, seating, parameters.moves, parameters.sweeps, scratch.steps)
        known = lp.counts[TEAMS]
        _price(market, distances, scratch, guide, seating, chain, lp, parameters)
        settle(lp, seating, parameters.moves, parameters.sweeps, scratch.steps)
        _note_new_teams(chain, lp, known, parameters.noise)
        _dive(seating, chain, lp, parameters, bar, scratch.steps)
        accepted = score[_GAIN] >= bar
        _conclude(seating, chain, accepted)
        score[_PROFIT] += score[_GAIN] * accepted
        if score[_PROFIT] > score[_BEST]:
            score[_BEST] = score[_PROFIT]
            copy_slots(seating.slots, chain.best)
    return int(counts[_FOUND])
