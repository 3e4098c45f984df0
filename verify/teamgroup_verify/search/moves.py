"""Changes that use what was seen: the subject's teams, and the optimum's. None knows any claim.

A move draws its proportions from ``style``. With the same style, a move that paid can be repeated.
"""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import combinations
from math import ceil, isqrt
from random import Random

from teamgroup_generators.variants import Variants
from teamgroup_ref.model import Edge, Team
from teamgroup_verify.search.bisection import Dial
from teamgroup_verify.search.candidate import Candidate
from teamgroup_verify.search.draft import USUAL_PAY, Draft

# Of the moves. One that tries several groupings shows only one of the traps that it fell into.
_SHARE_WITH_TRAPS = 0.3


class Scene:
    """A draft of a candidate's instance, and how the two answers to it differ."""

    def __init__(self, seen: Candidate, rng: Random, style: Random, variants: Variants) -> None:
        self.draft, self.rng, self.style = Draft(seen.instance, rng), rng, style
        self.earned, self.variants = seen.earned, variants
        self.answer = [team for team in seen.answer.teams if team.count]
        self.best = list(seen.best.teams)
        self.mistakes = _only_in(self.answer, self.best)
        """The subject's teams for tasks that the optimum does less often; failing those, all."""
        self._traps = {team.task for team in seen.passed_over}
        if style.random() < _SHARE_WITH_TRAPS:
            self.mistakes += seen.passed_over
        self.missed = _only_in(self.best, self.answer)

    def some(self, teams: Sequence[Team]) -> list[Team]:
        """One of them, or all."""
        everyone = self.style.random() < 0.4
        return self.rng.sample(teams, len(teams) if everyone else min(1, len(teams)))

    def load(self, id: str) -> int:
        return self.draft.people[id].load

    def pay(self, team: Team) -> int:
        return int(self.draft.tasks[team.task].profit)

    def spare(self) -> list[str]:
        """The people whom the optimum leaves free."""
        used = Counter[str]()
        for team in self.best:
            used.update(dict.fromkeys(team.members, team.count))
        return [id for id, person in self.draft.people.items() if used[id] < person.load]

    def rising(self, tasks: Sequence[str], members: Sequence[str]) -> Dial:
        return Dial(tasks, members, self.answer, self.earned)

    def falling(self, teams: Sequence[Team], newcomers: Sequence[str] = ()) -> Dial:
        tasks = list(dict.fromkeys(team.task for team in teams))
        most = max(1, len(set(tasks) - self._traps))
        done = self.style.choice([most, most, (most + 1) // 2])
        return Dial(tasks, [*teams[0].members, *newcomers], self.best, done=done)

    def rivals(self, anchors: Sequence[str], size_of_their_team: int) -> Dial | None:
        """Gives each of these people a task, with new people who have nothing else to do."""
        model = self.rng.choice(self.missed) if self.missed else None
        usual = len(model.members) if model else 1
        size = self.style.choice([1, 1, usual, usual, usual, 2, 3, size_of_their_team])
        teams = [[id, *self.draft.recruits(size - 1, self.load(id), anchors)] for id in anchors]
        pay = self.pay(model) if model else USUAL_PAY
        capacity = self.draft.tasks[model.task].capacity if model else None
        tasks = [self.draft.offer(team, pay, capacity) for team in teams]
        return self.rising(tasks, teams[0]) if teams else None


def _only_in(teams: Sequence[Team], others: Sequence[Team]) -> list[Team]:
    surplus = Counter[str]()
    for sign, grouping in ((1, teams), (-1, others)):
        for team in grouping:
            surplus[team.task] += sign * team.count
    return [team for team in teams if surplus[team.task] > 0] or list(teams)


def _add_rivals(scene: Scene) -> Dial | None:
    """Work for people whom the subject uses, and the optimum leaves free."""
    if not scene.answer:
        return _use_the_spare(scene)
    team, spare = scene.rng.choice(scene.mistakes), set(scene.spare())
    used = dict.fromkeys(id for one in scene.answer for id in one.members)
    anchors = [id for id in used if id in spare] or list(team.members)
    if scene.style.random() < 0.4:
        anchors = [scene.rng.choice(anchors)]
    return scene.rivals(anchors, len(team.members))


def _use_the_spare(scene: Scene) -> Dial | None:
    """Teams of any size, of whomever the optimum leaves free."""
    spare, share = scene.spare(), scene.style.random()
    scene.rng.shuffle(spare)
    size = round(len(spare) ** share) or 1
    teams = [spare[at : at + size] for at in range(0, len(spare) - size + 1, size)]
    teams = teams if scene.style.random() < 0.5 else teams[:1]
    tasks = [scene.draft.offer(team, USUAL_PAY) for team in teams]
    return scene.rising(tasks, teams[0]) if teams else None


def _add_new_work(scene: Scene) -> Dial | None:
    """Teams of new people, which the subject may overlook."""
    draft, style = scene.draft, scene.style
    usual = len(scene.rng.choice(scene.best).members) if scene.best else 1
    size = (
        style.choice([1, 2, 3, usual, isqrt(len(draft.people)), isqrt(len(draft.people)) + 1]) + 1
    )
    load = max(person.load for person in draft.people.values())
    teams = [draft.recruits(size, load) for _ in range(style.choice([1, 1, 2, size - 1]))]
    pay = max(map(scene.pay, scene.best), default=USUAL_PAY)
    return scene.rising([draft.offer(team, pay) for team in teams], teams[0])


def _grow_teams(scene: Scene) -> Dial | None:
    """The subject's teams need more people, each of whom has other work."""
    draft, style, teams = scene.draft, scene.style, scene.some(scene.mistakes)
    doubling, go_between = style.random() < 0.3, style.random() < 0.5
    acquainted = bool(draft.rule.max_diameter) and style.random() < 0.4
    joined: list[list[str]] = []
    for team in teams:
        load = scene.load(team.members[0])
        ties = [edge for ends, edge in draft.edges.items() if ends <= set(team.members)]
        if go_between and ties:
            cut = ties if doubling else [scene.rng.choice(ties)]
            joined.append(new := draft.recruits(len(cut), load))
            for (a, b, _), id in zip(cut, new, strict=True):
                del draft.edges[frozenset((a, b))]
                draft.tie([(a, id), (id, b)])
            if acquainted:
                draft.tie(combinations(new, 2))
        else:
            joined.append(new := draft.recruits(len(team.members) if doubling else 1, load))
            draft.require(team.task, draft.own_skills(new))
            draft.attach(new, team.members)
    if not teams:
        return None
    if go_between and (hops := draft.rule.max_diameter) and not acquainted:
        draft.rule = replace(draft.rule, max_diameter=2 * hops if doubling else hops + 1)
    rivals = scene.rivals([id for new in joined for id in new], len(teams[0].members))
    return rivals if style.random() < 0.4 else scene.falling(teams, joined[0])


def _make_go_betweens(scene: Scene) -> None:
    """A task asks only for the skills at the ends of its team, which needs the others anyway."""
    draft = scene.draft
    for team in scene.some(scene.mistakes):
        task, inside = draft.tasks[team.task], set(team.members)
        ends = (id for id in team.members if len(inside.intersection(draft.neighbours(id))) < 2)
        if skills := task.skills & frozenset().union(*(draft.people[id].skills for id in ends)):
            draft.tasks[task.id] = replace(task, skills=skills)


def _pool_tasks(scene: Scene) -> None:
    """Several of the optimum's tasks become one, whose skills several people hold."""
    draft, tasks = scene.draft, dict.fromkeys(team.task for team in scene.missed)
    if scene.style.random() < 0.5:  # this leaves the subject's teams as they are
        wanted = frozenset().union(*(draft.tasks[team.task].skills for team in scene.mistakes))
        tasks = dict.fromkeys(id for id in tasks if draft.tasks[id].skills.isdisjoint(wanted))
    if not tasks:
        return
    model, same = draft.tasks[scene.rng.choice(list(tasks))], dict[str, str]()
    for task in map(draft.tasks.__getitem__, tasks):
        if task is not model and len(task.skills) == len(model.skills):
            same |= zip(sorted(task.skills), sorted(model.skills), strict=True)
            del draft.tasks[task.id]
    draft.tasks[model.id] = replace(model, capacity=None)
    for id, person in draft.people.items():
        draft.people[id] = replace(person, skills=frozenset(same.get(s, s) for s in person.skills))
    for id, task in draft.tasks.items():
        draft.tasks[id] = replace(task, skills=frozenset(same.get(s, s) for s in task.skills))


def _copy_a_missed_team(scene: Scene) -> Dial | None:
    """One more team like one of the optimum's, with the same tasks in its way."""
    draft = scene.draft
    if not scene.missed:
        return None
    team = scene.rng.choice(scene.missed)
    twins = dict(
        zip(
            team.members,
            draft.recruits(len(team.members), scene.load(team.members[0])),
            strict=True,
        )
    )
    for id, twin in twins.items():
        skill = draft.own_skills([twin])
        for task in list(draft.tasks.values()):
            wider = not task.skills <= draft.tasks[team.task].skills
            if wider and task.skills & draft.people[id].skills:
                draft.require(task.id, skill)
        for other in scene.answer:
            if id in other.members:
                draft.attach([twin], other.members)
    draft.offer(list(twins.values()), scene.pay(team), draft.tasks[team.task].capacity)
    if not scene.mistakes or scene.style.random() < 0.3:
        return None
    met = [twin for id, twin in twins.items() if id in scene.mistakes[0].members]
    return scene.falling(scene.mistakes, met)


def _widen_teams(scene: Scene) -> Dial | None:
    """The optimum's teams need one more person, each its own or all the same busy one."""
    draft, members = scene.draft, list[str]()
    shared = scene.variants.loads and scene.style.random() < 0.5
    teams = scene.missed if shared else scene.some(scene.missed)
    helper = draft.recruits(1, sum(team.count for team in teams)) if shared and teams else None
    for team in reversed(teams):
        new = helper or draft.recruits(1, scene.load(team.members[0]))
        draft.require(team.task, draft.own_skills(new))
        draft.attach(new, team.members)
        members = [*team.members, *new]
    return scene.rising([team.task for team in teams], members) if teams else None


def _add_decoys(scene: Scene) -> Dial | None:
    """Work that makes members of the optimum's teams look wanted, and that nobody will do."""
    draft, style = scene.draft, scene.style
    used = dict.fromkeys(id for team in scene.answer for id in team.members)
    share, way = style.choice([0, 0.5, 0.85, 0.99]), style.choice(["alone", "same", "blocked"])
    for team in scene.some(style.choice([scene.missed, scene.best])):
        free = [id for id in team.members if id not in used] or list(team.members)
        members = {"alone": free[:1], "same": list(team.members), "blocked": free}[way]
        if way == "blocked" and used:
            members = list(
                dict.fromkeys(
                    [*free[: style.choice([1, 2, len(free)])], scene.rng.choice(list(used))]
                )
            )
        draft.offer(members, max(1, int(scene.pay(team) * share)))
    return scene.falling(scene.mistakes) if scene.mistakes and style.random() < 0.7 else None


def _add_a_blocker(scene: Scene) -> Dial | None:
    """A task that takes someone from each of several good teams, or that takes everyone."""
    rng, style = scene.rng, scene.style
    teams = style.choice([scene.best, scene.best, scene.best + scene.answer])
    crossed = rng.sample(teams, min(len(teams), style.choice([2, 2, 3, 4, len(teams), len(teams)])))
    members = list(dict.fromkeys(rng.choice(team.members) for team in crossed))
    if style.random() < 0.3 or not members:
        members = list(scene.draft.people)
    pay = max(map(scene.pay, crossed), default=USUAL_PAY)
    task = scene.draft.offer(members, pay + 1)
    if len(members) == len(scene.draft.people) and style.random() < 0.5:
        return scene.rising([task], members)
    return Dial([task], members, teams) if style.random() < 0.8 else None


def _add_understudies(scene: Scene) -> Dial | None:
    """Others can stand in for the subject's choice of people, who then have other work."""
    draft, style = scene.draft, scene.style
    if not scene.answer:
        return None
    team = scene.rng.choice(scene.answer)
    whole, in_parts = style.random() < 0.5, style.random() < 0.5
    stars = list(team.members) if whole else [scene.rng.choice(team.members)]
    if scene.variants.capacities and style.random() < 0.7:
        done = sum(one.count for one in scene.answer if one.task == team.task)
        draft.tasks[team.task] = replace(draft.tasks[team.task], capacity=done)
    cast = {id: [id] for id in team.members}
    for id in stars:
        if in_parts and draft.people[id].skills & draft.tasks[team.task].skills:
            draft.teach(id, more := [draft.fresh("s")])
            draft.require(team.task, more)
        needed = sorted(draft.people[id].skills & draft.tasks[team.task].skills)
        parts = [needed[::2], needed[1::2]] if in_parts else [needed]
        cast[id] = [draft.hire(part, scene.load(id)) for part in parts]
        draft.unite(cast[id])
    for a, b, _ in [edge for ends, edge in draft.edges.items() if ends <= cast.keys()]:
        draft.tie([(cast[a][-1], cast[b][0])])
    for other in scene.missed:
        if other.task != team.task:
            draft.require(other.task, draft.own_skills(id for id in stars if id in other.members))
    busy = {id for other in scene.best if other.task != team.task for id in other.members}
    return scene.rivals([id for id in stars if id not in busy], len(team.members))


def _lend_skills(scene: Scene) -> Dial | None:
    """Someone whom the optimum needs elsewhere becomes a tempting member of another team."""
    draft, rng = scene.draft, scene.rng
    if len(scene.best) < 2:
        return None
    team, *others = rng.sample(scene.best, len(scene.best))
    needs, count = sorted(draft.tasks[team.task].skills), scene.style.choice([1, 2, len(others)])
    for at, other in enumerate(others[:count]):
        id = rng.choice(other.members)
        draft.teach(id, needs[at % len(needs) :: min(count, len(needs))])
        draft.tie((id, member) for member in team.members)
    return scene.falling([team]) if scene.style.random() < 0.5 else None


def _double(scene: Scene) -> Dial | None:
    """A copy beside it. Some tasks merge with their copies, or swap members (a 2-lift)."""
    draft, rng, style = scene.draft, scene.rng, scene.style
    way, side = style.choice(["apart", "merge", "merge", "lift"]), style.choice(["wrong", "missed"])
    linked = scene.mistakes if side == "wrong" else scene.missed
    if side == "missed":
        linked = rng.sample(linked, ceil(len(linked) * style.choice([0.3, 0.6, 1])))
    members_of = {team.task: team.members for team in linked if way != "apart"}
    other = {skill: draft.fresh("s") for skill in draft.skills()}
    people, copies = list(draft.people.values()), dict[str, str]()
    twin = {p.id: draft.hire(map(other.__getitem__, p.skills), p.load) for p in people}
    for a, b, weight in list(draft.edges.values()):
        draft.edges[frozenset((twin[a], twin[b]))] = Edge(twin[a], twin[b], weight)
    for task in list(draft.tasks.values()):
        skills, copied = set(task.skills), {other[skill] for skill in task.skills}
        if (members := members_of.get(task.id)) and way == "merge":
            draft.require(task.id, copied)
            draft.attach([twin[id] for id in members], members)
            continue
        if members:
            moved = {id for id in members if rng.random() < 0.5}
            swapped = task.skills & frozenset().union(*(draft.people[id].skills for id in moved))
            both = swapped | {other[skill] for skill in swapped}
            skills, copied = skills ^ both, copied ^ both
            draft.tasks[task.id] = replace(task, skills=frozenset(skills))
            for here in (True, False):
                draft.unite([twin[id] if (id in moved) == here else id for id in members])
        copies[task.id] = draft.post(copied, int(task.profit), task.capacity)
    if not scene.mistakes:
        return None
    again = [
        replace(team, task=copies[team.task]) for team in scene.mistakes if team.task in copies
    ]
    joined = [] if again else [twin[id] for id in scene.mistakes[0].members]
    return scene.falling(scene.mistakes + again, joined)


def _raise_pay(scene: Scene) -> Dial | None:
    teams = scene.some(scene.missed)
    if teams and scene.style.random() < 0.4:  # an even share is often what a local search allows
        power = scene.style.choice([0, 1])
        for team in teams:
            share = len(team.members) / len(teams[0].members)
            scene.draft.pay(team.task, scene.pay(teams[0]) * share**power)
    return scene.rising([team.task for team in teams], teams[0].members) if teams else None


def _lower_pay(scene: Scene) -> Dial | None:
    teams = scene.some(scene.style.choice([scene.mistakes, scene.answer]))
    return scene.falling(teams) if teams else None


def _trim(scene: Scene) -> None:
    """Drops what neither grouping uses, or else what both do."""
    draft, style = scene.draft, scene.style
    teams = scene.answer + scene.best if style.random() < 0.7 else scene.mistakes + scene.missed
    tasks, people = {team.task for team in teams}, {id for team in teams for id in team.members}
    share_of_tasks, share_of_people = style.choice([0.3, 1]), style.choice([0, 0.2, 1])
    if teams:
        for id in [id for id in draft.tasks if id not in tasks]:
            if scene.rng.random() < share_of_tasks:
                del draft.tasks[id]
        for id in [id for id in draft.people if id not in people]:
            if scene.rng.random() < share_of_people:
                del draft.people[id]


Move = Callable[[Scene], Dial | None]
TUNING: dict[Move, int] = {_raise_pay: 5, _lower_pay: 4}
"""How often each is drawn. These only set pay, and so take more steps over it."""
BUILDING: dict[Move, int] = {
    _add_rivals: 5,
    _use_the_spare: 2,
    _grow_teams: 5,
    _copy_a_missed_team: 3,
    _widen_teams: 2,
    _add_a_blocker: 3,
    _add_understudies: 3,
    _lend_skills: 2,
    _double: 4,
    _add_decoys: 3,
    _add_new_work: 3,
    _make_go_betweens: 2,
    _pool_tasks: 2,
    _trim: 5,
}
