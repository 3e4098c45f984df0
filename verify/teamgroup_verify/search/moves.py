"""Moves of the search that use the subject's grouping and an optimal one. None knows any claim.

A move edits a draft of the instance, and may return a profit to bisect. It draws its variant and
proportions from ``style``, so that a move that helped can be repeated with the same style.
"""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import combinations
from math import ceil, isqrt
from random import Random

from teamgroup_generators.variants import Variants
from teamgroup_ref.model import Edge, Team
from teamgroup_verify.search.bisection import Bisection
from teamgroup_verify.search.candidate import Candidate
from teamgroup_verify.search.draft import USUAL_PROFIT, Draft

# The share of moves that also count the tasks that neither grouping does as mistakes. A solver that
# tries several groupings shows only one of the tasks that misled it.
_SHARE_WITH_UNDONE = 0.3


class MoveState:
    """What a move works on: a draft of a candidate's instance, and two groupings of it.

    Attributes:
        draft: The instance, which the move edits.
        rng: Draws which teams and people the move acts on.
        style: Draws which variant of the move is made.
        variants: The features that an instance may have.
        answer: The subject's teams.
        earned: Their profit.
        best: The teams of an optimal grouping.
        mistakes: The subject's teams for tasks that the optimum does less often, or else all.
        missed: The optimum's teams for tasks that the subject does less often, or else all.
    """

    def __init__(self, seen: Candidate, rng: Random, style: Random, variants: Variants) -> None:
        self.draft, self.rng, self.style = Draft(seen.instance, rng), rng, style
        self.earned, self.variants = seen.earned, variants
        self.answer = [team for team in seen.answer.teams if team.count]
        self.best = list(seen.best.teams)
        self.mistakes = _only_in(self.answer, self.best)
        self._undone_tasks = {team.task for team in seen.passed_over}
        if style.random() < _SHARE_WITH_UNDONE:
            self.mistakes += seen.passed_over
        self.missed = _only_in(self.best, self.answer)

    def some(self, teams: Sequence[Team]) -> list[Team]:
        """Draw either one of the teams or all of them, in random order."""
        everyone = self.style.random() < 0.4
        return self.rng.sample(teams, len(teams) if everyone else min(1, len(teams)))

    def load(self, id: str) -> int:
        """A person's load."""
        return self.draft.people[id].load

    def profit(self, team: Team) -> int:
        """The profit of a team's task."""
        return int(self.draft.tasks[team.task].profit)

    def spare(self) -> list[str]:
        """The people whose load the optimum does not use up."""
        used = Counter[str]()
        for team in self.best:
            used.update(dict.fromkeys(team.members, team.count))
        return [id for id, person in self.draft.people.items() if used[id] < person.load]

    def rising(self, tasks: Sequence[str], members: Sequence[str]) -> Bisection:
        """A bisection that raises these tasks' profits as far as the subject gains nothing."""
        return Bisection(tasks, members, self.answer, self.earned)

    def falling(self, teams: Sequence[Team], newcomers: Sequence[str] = ()) -> Bisection:
        """A bisection that lowers these teams' profits as far as the subject still picks them."""
        tasks = list(dict.fromkeys(team.task for team in teams))
        most = max(1, len(set(tasks) - self._undone_tasks))
        done = self.style.choice([most, most, (most + 1) // 2])
        return Bisection(tasks, [*teams[0].members, *newcomers], self.best, done=done)

    def rivals(self, anchors: Sequence[str], size_of_their_team: int) -> Bisection | None:
        """Add a task for each of these people with new teammates, and bisect its profit."""
        model = self.rng.choice(self.missed) if self.missed else None
        usual = len(model.members) if model else 1
        size = self.style.choice([1, 1, usual, usual, usual, 2, 3, size_of_their_team])
        teams = [[id, *self.draft.new_people(size - 1, self.load(id), anchors)] for id in anchors]
        profit = self.profit(model) if model else USUAL_PROFIT
        capacity = self.draft.tasks[model.task].capacity if model else None
        tasks = [self.draft.task_for(team, profit, capacity) for team in teams]
        return self.rising(tasks, teams[0]) if teams else None


def _only_in(teams: Sequence[Team], others: Sequence[Team]) -> list[Team]:
    """The teams whose tasks are done more often than in ``others``, or all if there are none."""
    surplus = Counter[str]()
    for sign, grouping in ((1, teams), (-1, others)):
        for team in grouping:
            surplus[team.task] += sign * team.count
    return [team for team in teams if surplus[team.task] > 0] or list(teams)


def _add_rivals(state: MoveState) -> Bisection | None:
    """Add tasks for people whom the subject uses, and the optimum leaves free."""
    if not state.answer:
        return _use_the_spare(state)
    team, spare = state.rng.choice(state.mistakes), set(state.spare())
    used = dict.fromkeys(id for one in state.answer for id in one.members)
    anchors = [id for id in used if id in spare] or list(team.members)
    if state.style.random() < 0.4:
        anchors = [state.rng.choice(anchors)]
    return state.rivals(anchors, len(team.members))


def _use_the_spare(state: MoveState) -> Bisection | None:
    """Add tasks for teams of any size, made of people whom the optimum leaves free."""
    spare, share = state.spare(), state.style.random()
    state.rng.shuffle(spare)
    size = round(len(spare) ** share) or 1
    teams = [spare[at : at + size] for at in range(0, len(spare) - size + 1, size)]
    teams = teams if state.style.random() < 0.5 else teams[:1]
    tasks = [state.draft.task_for(team, USUAL_PROFIT) for team in teams]
    return state.rising(tasks, teams[0]) if teams else None


def _add_new_work(state: MoveState) -> Bisection | None:
    """Add tasks for teams of new people, which the subject may overlook."""
    draft, style = state.draft, state.style
    usual = len(state.rng.choice(state.best).members) if state.best else 1
    root = isqrt(len(draft.people))
    size = style.choice([1, 2, 3, usual, root, root + 1]) + 1
    load = max(person.load for person in draft.people.values())
    teams = [draft.new_people(size, load) for _ in range(style.choice([1, 1, 2, size - 1]))]
    profit = max(map(state.profit, state.best), default=USUAL_PROFIT)
    return state.rising([draft.task_for(team, profit) for team in teams], teams[0])


def _grow_teams(state: MoveState) -> Bisection | None:
    """Make the subject's teams need more people, each of whom also has another task."""
    draft, style, teams = state.draft, state.style, state.some(state.mistakes)
    doubling, in_between = style.random() < 0.3, style.random() < 0.5
    acquainted = bool(draft.rule.max_diameter) and style.random() < 0.4
    joined: list[list[str]] = []
    for team in teams:
        load = state.load(team.members[0])
        inside = draft.edges_among(team.members)
        if in_between and inside:
            cut = inside if doubling else [state.rng.choice(inside)]
            joined.append(new := draft.new_people(len(cut), load))
            for (a, b, _), id in zip(cut, new, strict=True):
                del draft.edges[frozenset((a, b))]
                draft.add_edges([(a, id), (id, b)])
            if acquainted:
                draft.add_edges(combinations(new, 2))
        else:
            joined.append(new := draft.new_people(len(team.members) if doubling else 1, load))
            draft.require(team.task, draft.own_skills(new))
            draft.attach(new, team.members)
    if not teams:
        return None
    if in_between and (hops := draft.rule.max_diameter) and not acquainted:
        draft.rule = replace(draft.rule, max_diameter=2 * hops if doubling else hops + 1)
    rivals = state.rivals([id for new in joined for id in new], len(teams[0].members))
    return rivals if style.random() < 0.4 else state.falling(teams, joined[0])


def _make_connectors(state: MoveState) -> None:
    """Make a task need only the skills at the ends of its team. The others must connect them."""
    draft = state.draft
    for team in state.some(state.mistakes):
        task, inside = draft.tasks[team.task], set(team.members)
        ends = (id for id in team.members if len(inside.intersection(draft.neighbours(id))) < 2)
        if skills := task.skills & draft.skills_of(ends):
            draft.tasks[task.id] = replace(task, skills=skills)


def _merge_tasks(state: MoveState) -> None:
    """Merge several of the optimum's tasks into one, whose skills several people then hold."""
    draft, tasks = state.draft, dict.fromkeys(team.task for team in state.missed)
    if state.style.random() < 0.5:  # this leaves the subject's teams as they are
        wanted = frozenset().union(*(draft.tasks[team.task].skills for team in state.mistakes))
        tasks = dict.fromkeys(id for id in tasks if draft.tasks[id].skills.isdisjoint(wanted))
    if not tasks:
        return
    model, same = draft.tasks[state.rng.choice(list(tasks))], dict[str, str]()
    for task in map(draft.tasks.__getitem__, tasks):
        if task is not model and len(task.skills) == len(model.skills):
            same |= zip(sorted(task.skills), sorted(model.skills), strict=True)
            del draft.tasks[task.id]
    draft.tasks[model.id] = replace(model, capacity=None)
    for id, person in draft.people.items():
        draft.set_skills(id, (same.get(s, s) for s in person.skills))
    for id, task in draft.tasks.items():
        draft.tasks[id] = replace(task, skills=frozenset(same.get(s, s) for s in task.skills))


def _copy_a_missed_team(state: MoveState) -> Bisection | None:
    """Add a team like one of the optimum's, which conflicts with the same tasks."""
    draft = state.draft
    if not state.missed:
        return None
    team = state.rng.choice(state.missed)
    new = draft.new_people(len(team.members), state.load(team.members[0]))
    copies = dict(zip(team.members, new, strict=True))
    for id, copy in copies.items():
        skill = draft.own_skills([copy])
        for task in list(draft.tasks.values()):
            wider = not task.skills <= draft.tasks[team.task].skills
            if wider and task.skills & draft.people[id].skills:
                draft.require(task.id, skill)
        for other in state.answer:
            if id in other.members:
                draft.attach([copy], other.members)
    draft.task_for(new, state.profit(team), draft.tasks[team.task].capacity)
    if not state.mistakes or state.style.random() < 0.3:
        return None
    met = [copy for id, copy in copies.items() if id in state.mistakes[0].members]
    return state.falling(state.mistakes, met)


def _widen_teams(state: MoveState) -> Bisection | None:
    """Make the optimum's teams need one more person: a different one each, or one shared."""
    draft, members = state.draft, list[str]()
    shared = state.variants.loads and state.style.random() < 0.5
    teams = state.missed if shared else state.some(state.missed)
    helper = draft.new_people(1, sum(team.count for team in teams)) if shared and teams else None
    for team in reversed(teams):
        new = helper or draft.new_people(1, state.load(team.members[0]))
        draft.require(team.task, draft.own_skills(new))
        draft.attach(new, team.members)
        members = [*team.members, *new]
    return state.rising([team.task for team in teams], members) if teams else None


def _add_decoys(state: MoveState) -> Bisection | None:
    """Add tasks that nobody will do, but that make the optimum's members look in demand."""
    draft, style = state.draft, state.style
    used = dict.fromkeys(id for team in state.answer for id in team.members)
    share, way = style.choice([0, 0.5, 0.85, 0.99]), style.choice(["alone", "same", "blocked"])
    for team in state.some(style.choice([state.missed, state.best])):
        free = [id for id in team.members if id not in used] or list(team.members)
        members = {"alone": free[:1], "same": list(team.members), "blocked": free}[way]
        if way == "blocked" and used:
            some = free[: style.choice([1, 2, len(free)])]
            members = list(dict.fromkeys([*some, state.rng.choice(list(used))]))
        draft.task_for(members, max(1, int(state.profit(team) * share)))
    return state.falling(state.mistakes) if state.mistakes and style.random() < 0.7 else None


def _add_a_blocker(state: MoveState) -> Bisection | None:
    """Add a task that needs someone from each of several good teams, or that needs everyone."""
    rng, style = state.rng, state.style
    teams = style.choice([state.best, state.best, state.best + state.answer])
    crossed = rng.sample(teams, min(len(teams), style.choice([2, 2, 3, 4, len(teams), len(teams)])))
    members = list(dict.fromkeys(rng.choice(team.members) for team in crossed))
    if style.random() < 0.3 or not members:
        members = list(state.draft.people)
    profit = max(map(state.profit, crossed), default=USUAL_PROFIT)
    task = state.draft.task_for(members, profit + 1)
    if len(members) == len(state.draft.people) and style.random() < 0.5:
        return state.rising([task], members)
    return Bisection([task], members, teams) if style.random() < 0.8 else None


def _add_substitutes(state: MoveState) -> Bisection | None:
    """Add people who can replace some that the subject chose, and give those other tasks."""
    draft, style = state.draft, state.style
    if not state.answer:
        return None
    team = state.rng.choice(state.answer)
    whole, in_parts = style.random() < 0.5, style.random() < 0.5
    replaced = list(team.members) if whole else [state.rng.choice(team.members)]
    if state.variants.capacities and style.random() < 0.7:
        done = sum(one.count for one in state.answer if one.task == team.task)
        draft.tasks[team.task] = replace(draft.tasks[team.task], capacity=done)
    substitutes = {id: [id] for id in team.members}
    for id in replaced:
        if in_parts and draft.people[id].skills & draft.tasks[team.task].skills:
            draft.add_skills(id, more := [draft.new_name("s")])
            draft.require(team.task, more)
        needed = sorted(draft.people[id].skills & draft.tasks[team.task].skills)
        parts = [needed[::2], needed[1::2]] if in_parts else [needed]
        substitutes[id] = [draft.add_person(part, state.load(id)) for part in parts]
        draft.connect(substitutes[id])
    for a, b, _ in draft.edges_among(team.members):
        draft.add_edges([(substitutes[a][-1], substitutes[b][0])])
    for other in state.missed:
        if other.task != team.task:
            inside = (id for id in replaced if id in other.members)
            draft.require(other.task, draft.own_skills(inside))
    busy = {id for other in state.best if other.task != team.task for id in other.members}
    return state.rivals([id for id in replaced if id not in busy], len(team.members))


def _lend_skills(state: MoveState) -> Bisection | None:
    """Give a team's skills to people whom the optimum needs elsewhere, to tempt the subject."""
    draft, rng = state.draft, state.rng
    if len(state.best) < 2:
        return None
    team, *others = rng.sample(state.best, len(state.best))
    needs, count = sorted(draft.tasks[team.task].skills), state.style.choice([1, 2, len(others)])
    for at, other in enumerate(others[:count]):
        id = rng.choice(other.members)
        draft.add_skills(id, needs[at % len(needs) :: min(count, len(needs))])
        draft.add_edges((id, member) for member in team.members)
    return state.falling([team]) if state.style.random() < 0.5 else None


def _double(state: MoveState) -> Bisection | None:
    """Add a copy of the instance. Some tasks merge with their copies or swap members with them."""
    draft, rng, style = state.draft, state.rng, state.style
    way, side = style.choice(["apart", "merge", "merge", "lift"]), style.choice(["wrong", "missed"])
    linked = state.mistakes if side == "wrong" else state.missed
    if side == "missed":
        linked = rng.sample(linked, ceil(len(linked) * style.choice([0.3, 0.6, 1])))
    members_of = {team.task: team.members for team in linked if way != "apart"}
    other = {skill: draft.new_name("s") for skill in draft.skills()}
    people, copies = list(draft.people.values()), dict[str, str]()
    copy = {p.id: draft.add_person(map(other.__getitem__, p.skills), p.load) for p in people}
    for a, b, weight in list(draft.edges.values()):
        draft.edges[frozenset((copy[a], copy[b]))] = Edge(copy[a], copy[b], weight)
    for task in list(draft.tasks.values()):
        skills, copied = set(task.skills), {other[skill] for skill in task.skills}
        if (members := members_of.get(task.id)) and way == "merge":
            draft.require(task.id, copied)
            draft.attach([copy[id] for id in members], members)
            continue
        if members:
            moved = {id for id in members if rng.random() < 0.5}
            swapped = task.skills & draft.skills_of(moved)
            both = swapped | {other[skill] for skill in swapped}
            skills, copied = skills ^ both, copied ^ both
            draft.tasks[task.id] = replace(task, skills=frozenset(skills))
            for here in (True, False):
                draft.connect([copy[id] if (id in moved) == here else id for id in members])
        copies[task.id] = draft.add_task(copied, int(task.profit), task.capacity)
    if not state.mistakes:
        return None
    again = [replace(one, task=copies[one.task]) for one in state.mistakes if one.task in copies]
    joined = [] if again else [copy[id] for id in state.mistakes[0].members]
    return state.falling(state.mistakes + again, joined)


def _raise_profit(state: MoveState) -> Bisection | None:
    """Raise the profits of tasks that the subject missed."""
    teams = state.some(state.missed)
    if teams and state.style.random() < 0.4:  # an even share is often what a local search allows
        power = state.style.choice([0, 1])
        for team in teams:
            share = len(team.members) / len(teams[0].members)
            state.draft.set_profit(team.task, state.profit(teams[0]) * share**power)
    return state.rising([team.task for team in teams], teams[0].members) if teams else None


def _lower_profit(state: MoveState) -> Bisection | None:
    """Lower the profits of tasks that the subject does."""
    teams = state.some(state.style.choice([state.mistakes, state.answer]))
    return state.falling(teams) if teams else None


def _trim(state: MoveState) -> None:
    """Remove tasks and people that neither grouping uses, or else that both use alike."""
    draft, style = state.draft, state.style
    teams = state.answer + state.best if style.random() < 0.7 else state.mistakes + state.missed
    tasks, people = {team.task for team in teams}, {id for team in teams for id in team.members}
    share_of_tasks, share_of_people = style.choice([0.3, 1]), style.choice([0, 0.2, 1])
    if teams:
        for id in [id for id in draft.tasks if id not in tasks]:
            if state.rng.random() < share_of_tasks:
                del draft.tasks[id]
        for id in [id for id in draft.people if id not in people]:
            if state.rng.random() < share_of_people:
                del draft.people[id]


Move = Callable[[MoveState], Bisection | None]
TUNING: dict[Move, int] = {_raise_profit: 5, _lower_profit: 4}
"""The moves that change only profits, with their weights. They get a finer bisection."""
BUILDING: dict[Move, int] = {
    _add_rivals: 5,
    _use_the_spare: 2,
    _grow_teams: 5,
    _copy_a_missed_team: 3,
    _widen_teams: 2,
    _add_a_blocker: 3,
    _add_substitutes: 3,
    _lend_skills: 2,
    _double: 4,
    _add_decoys: 3,
    _add_new_work: 3,
    _make_connectors: 2,
    _merge_tasks: 2,
    _trim: 5,
}
"""The moves that change the instance's structure, with their weights."""
