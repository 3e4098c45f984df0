"""Moves that change only who holds which skill, and who knows whom.

They add no task and keep the rule, so they stay inside narrow premises, such as one task or a
diameter of 2, which most other moves leave.
"""

from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations

from teamgroup_ref.model import Team
from teamgroup_verify.search.draft import Draft
from teamgroup_verify.search.moves import Move, Scene


def _brought(draft: Draft, id: str, team: Team) -> frozenset[str]:
    return draft.people[id].skills & draft.tasks[team.task].skills


def _copied(draft: Draft, team: Team) -> dict[str, str]:
    """New people who can do the same task in the same way, by the member whom each is like."""
    copies = {
        id: draft.hire(_brought(draft, id, team), draft.people[id].load) for id in team.members
    }
    inside = [ends for ends in draft.edges if ends <= copies.keys()]
    draft.tie([copies[id] for id in sorted(ends)] for ends in inside)
    return copies


def _cut_across(scene: Scene) -> None:
    """Members of different teams of the optimum become one team, and the first to be seen."""
    draft, rng = scene.draft, scene.rng
    if len(scene.best) < 2:
        return
    teams = rng.sample(
        scene.best, scene.style.choice([len(scene.best), 2, rng.randint(2, len(scene.best))])
    )
    missing, members = set(draft.tasks[teams[0].task].skills), list[str]()
    for at, team in enumerate(teams):
        # It takes a little from each, and keeps something to take from the last.
        gains = {id: len(draft.people[id].skills & missing) for id in team.members}
        last = at == len(teams) - 1
        wanted = [id for id in gains if gains[id] and (last or gains[id] < len(missing))]
        between = at and not last and (len(missing) == 1 or scene.style.random() < 0.3)
        idle = [id for id in gains if not gains[id]]
        id = rng.choice((idle if between else wanted) or wanted or idle or team.members)
        members.append(id)
        missing -= draft.people[id].skills
    draft.teach(members[-1], missing)
    members = list(dict.fromkeys(members))
    if scene.style.random() < 0.7:
        _keep_only(draft, scene.best)
    draft.unite(members)
    draft.put_first(members)


def _need_one_more(scene: Scene) -> None:
    """A task needs a new skill. Each of the optimum's teams gets a holder; the subject's, few."""
    draft, rng, style = scene.draft, scene.rng, scene.style
    if not scene.best:
        return
    task, skill = rng.choice(scene.best).task, [draft.fresh("s")]
    draft.require(task, skill)
    hiring = style.random() < 0.5
    favourite = rng.choice(scene.answer).members if scene.answer else ()
    for team in (one for one in scene.best if one.task == task):
        shared = [id for id in team.members if id in favourite]
        if hiring:
            holder = draft.hire(load=scene.load(team.members[0]))
            draft.attach([holder], team.members)
        else:
            holder = rng.choice(shared or team.members)
        draft.teach(holder, skill)


def _hand_over(scene: Scene) -> None:
    """Inside a team of the optimum, a skill passes from one member to another."""
    draft, rng = scene.draft, scene.rng
    for team in scene.some([one for one in scene.best if len(one.members) > 1]):
        giver, taker = rng.sample(team.members, 2)
        if held := sorted(_brought(draft, giver, team)):
            skill = rng.choice(held)
            person = draft.people[giver]
            draft.people[giver] = replace(person, skills=person.skills - {skill})
            draft.teach(taker, [skill])


def _strip(scene: Scene) -> None:
    """Skills and edges go, unless the optimum or one team of the subject needs them."""
    if scene.answer:
        kept = scene.rng.sample(scene.answer, scene.style.choice([1, 1, len(scene.answer)]))
        _keep_only(scene.draft, [*scene.best, *kept])
        if scene.style.random() < 0.5:
            scene.draft.put_first(kept[0].members)


def _keep_only(draft: Draft, teams: Sequence[Team]) -> None:
    pairs = {frozenset(pair) for team in teams for pair in combinations(team.members, 2)}
    draft.edges = {e: edge for e, edge in draft.edges.items() if e in pairs}
    for id, person in draft.people.items():
        needed = [_brought(draft, id, team) for team in teams if id in team.members]
        draft.people[id] = replace(person, skills=frozenset[str]().union(*needed))


def _repeat_a_crew(scene: Scene) -> None:
    """More teams like the optimum's, and one that cuts across them all."""
    if scene.best:
        team = scene.rng.choice(scene.best)
        for _ in range(scene.style.choice([1, 1, 2, max(1, len(team.members) - len(scene.best))])):
            scene.best.append(Team(team.task, _copied(scene.draft, team).values()))
        _cut_across(scene)


REARRANGING: dict[Move, int] = {
    _repeat_a_crew: 4,
    _cut_across: 3,
    _need_one_more: 3,
    _hand_over: 2,
    _strip: 2,
}
"""How often each is drawn."""
