"""The two pricing kernels, heuristic and exact. Each calls the search that suits the rule.

``relaxation.pricer`` compiles them for one kind of rule at a time. Both write the teams that they
find into ``out``, each as its task, its size and its members.
"""

from teamgroup_ref.engine.kernels import MOST_SKILLS
from teamgroup_ref.engine.kernels.arrays import FlatProblem, Scratch
from teamgroup_ref.engine.kernels.cover import (
    fill_covers,
    fill_small_covers,
    lightest_cover,
    list_holders,
)
from teamgroup_ref.engine.kernels.diameter import lightest_within_diameter
from teamgroup_ref.engine.kernels.greedy_cover import greedy_team
from teamgroup_ref.engine.kernels.growth import grow_team
from teamgroup_ref.engine.kernels.jit import Floats, Ints, helper, int64
from teamgroup_ref.engine.kernels.pruning import prune
from teamgroup_ref.engine.kernels.quota_branching import backtrack, branching_member, fix_member
from teamgroup_ref.engine.kernels.stars import find_centres, star_bound
from teamgroup_ref.engine.kernels.steiner import lightest_tree

# The star bound takes a pass over everyone. If a task has fewer holders than one in so many
# people, the search itself is cheaper.
_PEOPLE_PER_HOLDER = 200
_LABELS_PER_BRANCH = 10  # effort is counted in labels, and a branch under a diameter costs so many
_HEURISTIC_BRANCHES = 12  # on quotas; more find a team more often where many pairs are apart
_STEPS_PER_LABEL = 10  # times the effort, for all branches on quotas together; more gives up later


@helper
def _lightest_team(
    flat: FlatProblem,
    scratch: Scratch,
    task: int,
    limit: int,
    scale: int,
    effort: int,
    no_network: bool | None,
    connected: bool | None,
    hops: int | None,
) -> tuple[int, int]:
    """Find the lightest team under ``limit``, ignoring all quotas but the size.

    Returns its size, or 0 for none, and a lower bound on any team's weight.
    """
    needs = flat.needs[flat.need_at[task] : flat.need_at[task + 1]]
    count, coverable = list_holders(flat, scratch, needs, limit)
    size, lower_bound, everything = int64(0), limit, (1 << len(needs)) - 1
    people, kinds = scratch.candidates[2, :count], int64(0)
    if coverable:
        kinds = fill_covers(scratch, len(needs), people)
    if coverable and scratch.covers[0, everything] < limit:
        if no_network is None and flat.largest:
            fill_small_covers(scratch, len(needs), kinds, flat.largest - 1)
        if connected is not None:
            size, lower_bound = lightest_tree(flat, scratch, needs, people, limit, scale, effort)
            size = prune(flat, scratch, size)
        if hops is not None:
            branches = effort // _LABELS_PER_BRANCH
            size, lower_bound = lightest_within_diameter(
                flat, scratch, hops, len(needs), people, limit, branches
            )
        if no_network is not None:
            size, lower_bound = lightest_cover(flat, scratch, task, len(needs), kinds, limit)
    for at in range(count):
        scratch.masks[scratch.candidates[2, at]] = 0
    return size, lower_bound


@helper
def _first_allowed(
    flat: FlatProblem,
    scratch: Scratch,
    task: int,
    limit: int,
    tries: int,
    no_network: bool | None,
    hops: int | None,
) -> int:
    """Branch on the quotas until a team keeps to them. Return its size, or 0 after a few tries."""
    scale, effort, branches = int64(1), tries * _LABELS_PER_BRANCH, 0
    while True:
        size, _ = _lightest_team(flat, scratch, task, limit, scale, effort, no_network, None, hops)
        person, branches = branching_member(flat, scratch, task, size), branches + 1
        size *= person < 0
        if person >= 0 and branches < _HEURISTIC_BRANCHES:
            fix_member(flat, scratch, person)
        elif not backtrack(flat, scratch, not size and branches < _HEURISTIC_BRANCHES):
            return size


@helper
def _some_team(
    flat: FlatProblem,
    scratch: Scratch,
    task: int,
    limit: int,
    tries: int,
    centres: int,
    no_network: bool | None,
    connected: bool | None,
    hops: int | None,
) -> int:
    """Put some light team under ``limit`` into ``scratch.team``. Return its size, or 0 for none."""
    size, needs = 0, flat.needs[flat.need_at[task] : flat.need_at[task + 1]]
    if len(needs) > MOST_SKILLS:
        diameter = int64(0)
        if hops is not None:
            diameter = hops
        return greedy_team(flat, scratch, task, limit, diameter, no_network is None)
    if connected is not None:
        size = grow_team(flat, scratch, needs, limit, tries, centres)
    if hops is not None:
        size = _first_allowed(flat, scratch, task, limit, tries, None, hops)
    if no_network is not None:
        size = _first_allowed(flat, scratch, task, limit, tries, no_network, None)
    return size


@helper
def _write(scratch: Scratch, task: int, size: int, out: Ints, written: int) -> int:
    out[written], out[written + 1] = task, size
    for at in range(size):
        out[written + 2 + at] = scratch.team[at]
    return written + 2 + size


def price_heuristically(
    flat: FlatProblem, scratch: Scratch, requests: Ints, surcharges: Floats, tries: int, out: Ints
) -> int:
    """Find teams for requests of a task, a limit and a count. Return the length of ``out``.

    After each team, its members' weights rise by their surcharge, which steers the next teams
    towards other people.
    """
    written = int64(0)
    for row in range(len(requests)):
        task, limit = requests[row, 0], requests[row, 1]
        needs, centres = flat.needs[flat.need_at[task] : flat.need_at[task + 1]], int64(0)
        if len(scratch.distances.table) > 1 and 2 < len(needs) <= MOST_SKILLS:
            centres = find_centres(scratch, needs)
        for _ in range(requests[row, 2]):
            size = _some_team(flat, scratch, task, limit, tries, centres, *flat.rule)
            if not size:
                break
            written = _write(scratch, task, size, out, written)
            for u in scratch.team[:size]:
                scratch.weights[u] += int64(surcharges[u])
                scratch.weights32[u] = scratch.weights[u]
    return written


@helper
def _first_bound(flat: FlatProblem, scratch: Scratch, task: int, limit: int) -> int:
    needs, holders = flat.needs[flat.need_at[task] : flat.need_at[task + 1]], 0
    for skill in needs:
        holders += flat.holder_at[skill + 1] - flat.holder_at[skill]
    if len(scratch.distances.table) == 1 or holders * _PEOPLE_PER_HOLDER < len(scratch.weights32):
        return 0
    return star_bound(scratch, needs, limit)


def price_exactly(
    flat: FlatProblem, scratch: Scratch, requests: Ints, scale: int, effort: int, out: Ints
) -> int:
    """Find a lightest team for each request of a task, a limit and a known lower bound.

    Raises each lower bound in place, and returns the length of ``out``. With no ``effort``, it only
    works out the star bounds.
    """
    written = int64(0)
    for row in range(len(requests)):
        task, limit = requests[row, 0], requests[row, 1]
        lower_bound = requests[row, 2] or _first_bound(flat, scratch, task, limit)
        searched, end, last_step = limit, written, scratch.steps[0] + effort * _STEPS_PER_LABEL
        searching = lower_bound < limit and effort > 0
        while searching:
            size, least = _lightest_team(flat, scratch, task, limit, scale, effort, *flat.rule)
            person = branching_member(flat, scratch, task, size)
            if size and person < 0:
                end, limit = _write(scratch, task, size, out, written), min(limit, least)
            if person >= 0 and scratch.steps[0] < min(last_step, scratch.last_step[0]):
                fix_member(flat, scratch, person)
            else:
                searched = min(searched, least)
                searching = backtrack(flat, scratch, searching)
            lower_bound = lower_bound if searching else max(lower_bound, searched)
        requests[row, 2], written = lower_bound, end
    return written
