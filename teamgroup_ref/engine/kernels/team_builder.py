"""The twin of ``algorithms/team_builder.py``. It breaks every tie as that does."""

from typing import NamedTuple

from teamgroup_ref.engine.kernels.jit import BITS, Ints, helper, kernel, trailing_zeros, whole
from teamgroup_ref.engine.kernels.mersenne_twister import below

TASKS_LEFT, PLACE, HOLDERS_SEEN, LABELS, _STAMP = range(5)
_MOST_FAILURES = 256  # between two looks at the budget
_DEPTHS = 1 << 24  # more than any path is long


class Workshop(NamedTuple):
    """Lists of lists, as in ``Market``, and what changes as teams are taken."""

    tie_at: Ints
    """Empty under the rule none."""
    ties: Ints
    holder_at: Ints
    holders: Ints
    skill_at: Ints
    skills: Ints
    wanted_at: Ints
    wanted: Ints
    """Each task's skills."""
    holder_end: Ints
    """Whoever is found to be taken leaves the ``holders``."""
    free: Ints
    """1 for each person who is, and then for each task that has capacity left."""
    tasks: Ints
    """Those still to try; the last comes first."""
    component: Ints
    status: Ints
    twister: Ints
    """Empty, unless tasks and people are drawn at random."""
    team: Ints
    by_skill: Ints
    held: Ints
    bits: Ints
    """These three are 0 between calls."""
    by_person: Ints
    """Scratch space, whose rows are named below."""


_CANDIDATES, _ABLE, _COVER, _MARKS, _NEAR, _FAR, ROWS = range(7)


@helper
def _stamp(shop: Workshop) -> int:
    """A number that no mark has had yet, with room above it for a depth."""
    shop.status[_STAMP] += _DEPTHS
    return int(shop.status[_STAMP])


@helper
def _candidates(shop: Workshop, task: int) -> int:
    """The free holders, in rising order, in the components where each skill has one."""
    held, candidates, able = shop.held, shop.by_person[_CANDIDATES], shop.by_person[_ABLE]
    mark = _stamp(shop)
    first, last = shop.wanted_at[task], shop.wanted_at[task + 1]
    for at in range(first, last):
        skill, found = shop.wanted[at], False
        end = shop.holder_at[skill]
        for place in range(end, shop.holder_end[skill]):
            u = shop.holders[place]
            if shop.free[u]:
                shop.holders[end], label = u, shop.component[u]
                end += 1
                if at == first or able[label] == mark + at - first - 1:
                    able[label], found = mark + at - first, True
        shop.holder_end[skill] = end
        if not found:
            return 0
    low, high, count = len(shop.bits), 0, whole(0)
    for at in range(first, last):
        skill = shop.wanted[at]
        shop.by_skill[skill] = 1
        for place in range(shop.holder_at[skill], shop.holder_end[skill]):
            u = shop.holders[place]
            held[u] += 1
            shop.bits[u // BITS] |= 1 << u % BITS
            low, high = min(low, u // BITS), max(high, u // BITS)
    for word in range(low, high + 1):
        while shop.bits[word]:
            u = candidates[count] = word * BITS + trailing_zeros(shop.bits[word])
            count += able[shop.component[u]] == mark + last - first - 1
            shop.bits[word] &= shop.bits[word] - 1
    return count


@helper
def _cover(shop: Workshop, task: int) -> int:
    """Returns its size, or 0 if there is none."""
    held, candidates, cover = shop.held, shop.by_person[_CANDIDATES], shop.by_person[_COVER]
    count, size = _candidates(shop, task), whole(0)
    while count:
        chosen = candidates[below(shop.twister, count) if len(shop.twister) else 0]
        for at in range(0 if len(shop.twister) else count):
            if held[candidates[at]] > held[chosen]:
                chosen = candidates[at]
        cover[size] = chosen
        size += 1
        for at in range(shop.skill_at[chosen], shop.skill_at[chosen + 1]):
            skill = shop.skills[at]
            if shop.by_skill[skill]:
                shop.by_skill[skill] = 0
                for place in range(shop.holder_at[skill], shop.holder_end[skill]):
                    held[shop.holders[place]] -= 1
        kept = 0
        for at in range(count):
            u = candidates[kept] = candidates[at]
            kept += held[u] > 0 and shop.component[u] == shop.component[chosen]
        count = kept
    return size


@helper
def _back(shop: Workshop, u: int, mark: int) -> int:
    """The first of the person's ties who has the mark."""
    at = shop.tie_at[u]
    while shop.by_person[_MARKS, shop.ties[at]] != mark:
        at += 1
    return int(shop.ties[at])


@helper
def _join(shop: Workshop, start: int, size: int) -> int:
    """Search from both ends. Returns the team's new size, or 0 if one end runs dry."""
    marks, team = shop.by_person[_MARKS], shop.team
    near, far = shop.by_person[_NEAR], shop.by_person[_FAR]
    near_mark, far_mark = _stamp(shop), _stamp(shop)
    near[0], marks[start], team_mark = start, near_mark, far_mark
    for at in range(size):
        far[at], marks[team[at]] = team[at], far_mark
    near_first, near_end, far_first, far_end, meeting = 0, 1, 0, size, len(marks)
    while meeting == len(marks):
        if far_end - far_first < near_end - near_first:
            near, near_first, near_end, near_mark, far, far_first, far_end, far_mark = (
                far, far_first, far_end, far_mark, near, near_first, near_end, near_mark
            )  # fmt: skip
        end = near_end
        for place in range(near_first, near_end):
            for at in range(shop.tie_at[near[place]], shop.tie_at[near[place] + 1]):
                u = shop.ties[at]
                if marks[u] == far_mark:
                    meeting = min(meeting, u)
                elif shop.free[u] and marks[u] // _DEPTHS != near_mark // _DEPTHS:
                    near[end], marks[u] = u, near_mark + 1
                    end += 1
        if end == near_end and meeting == len(marks):
            for place in range(end):
                shop.component[near[place]] = shop.status[LABELS]
            shop.status[LABELS] += 1
            return 0
        near_first, near_end, near_mark = near_end, end, near_mark + 1
    for side in range(2):
        u, mark = meeting, far_mark if side else near_mark
        if side and mark != team_mark:
            team[size] = u
            size += 1
        while mark % _DEPTHS and mark - 1 != team_mark:
            mark -= 1
            u = team[size] = _back(shop, u, mark)
            size += 1
    return size


@helper
def _holds(team: Ints, size: int, u: int) -> bool:
    at = 0
    while at < size and team[at] != u:
        at += 1
    return at < size


@helper
def _build(shop: Workshop, task: int) -> int:
    """A connected cover. Returns its size, or 0 if the free people hold none."""
    cover, count, size = shop.by_person[_COVER], 1, whole(0)
    for at in range(shop.wanted_at[task], shop.wanted_at[task + 1]):
        skill = shop.wanted[at]
        shop.status[HOLDERS_SEEN] += shop.holder_at[skill + 1] - shop.holder_at[skill]
    while count and not size:
        count = _cover(shop, task)
        for at in range(count):
            if not at or not len(shop.tie_at):
                shop.team[size] = cover[at]
                size += 1
            elif size and not _holds(shop.team, size, cover[at]):
                size = _join(shop, cover[at], size)
    return size


@kernel("baselines")
def next_team(shop: Workshop, drop: bool) -> int:
    """Returns its size, or 0 once no task is left. ``drop`` gives up on the last task tried.

    After many failures it returns -1, and must then be told to drop.
    """
    status, tasks = shop.status, shop.tasks
    for _ in range(_MOST_FAILURES):
        if drop:
            status[TASKS_LEFT] -= 1
            for at in range(status[PLACE], status[TASKS_LEFT]):
                tasks[at] = tasks[at + 1]
        left, drop = status[TASKS_LEFT], True
        if not left:
            return 0
        place = below(shop.twister, left) if len(shop.twister) else left - 1
        status[PLACE], size = place, 0
        if shop.free[len(shop.component) + tasks[place]]:
            size = _build(shop, tasks[place])
        if size:
            return size
    return -1


@helper
def _connected_without(shop: Workshop, spare: int, size: int) -> bool:
    marks, queue, unseen = shop.by_person[_MARKS], shop.by_person[_NEAR], _stamp(shop)
    for at in range(size):
        marks[shop.team[at]] = unseen * (at != spare)
    queue[0], reached, done = shop.team[0 if spare else 1], 1, 0
    marks[queue[0]] = 0
    while done < reached < size - 1:
        for at in range(shop.tie_at[queue[done]], shop.tie_at[queue[done] + 1]):
            if marks[shop.ties[at]] == unseen:
                queue[reached], marks[shop.ties[at]] = shop.ties[at], 0
                reached += 1
        done += 1
    return reached == size - 1


@helper
def _count_skills(shop: Workshop, u: int, change: int) -> bool:
    """Counts the person in or out. Returns whether each wanted skill still has a holder."""
    covered = True
    for at in range(shop.skill_at[u], shop.skill_at[u + 1]):
        if shop.by_skill[shop.skills[at]]:
            shop.by_skill[shop.skills[at]] += change
            covered &= shop.by_skill[shop.skills[at]] > 1
    return covered


@kernel("baselines")
def prune_team(shop: Workshop, task: int, size: int) -> int:
    """The twin of ``prune`` at no prices, for a team in rising order. Returns the new size."""
    team, first, last, place = shop.team, shop.wanted_at[task], shop.wanted_at[task + 1], whole(0)
    for at in range(first, last):
        shop.by_skill[shop.wanted[at]] = 1
    for at in range(size):
        _count_skills(shop, team[at], whole(1))
    while place < size:
        covered = _count_skills(shop, team[place], whole(-1))
        if covered and (not len(shop.tie_at) or _connected_without(shop, place, size)):
            for at in range(place + 1, size):
                team[at - 1] = team[at]
            size, place = size - 1, 0
        else:
            _count_skills(shop, team[place], whole(1))
            place += 1
    for at in range(first, last):
        shop.by_skill[shop.wanted[at]] = 0
    return size
