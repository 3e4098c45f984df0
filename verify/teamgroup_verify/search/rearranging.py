"""Moves of the search that change only who holds which skill, and who knows whom.

They add no task and keep the rule. So they stay within narrow premises of a claim, such as one task
or a diameter of 2, which most other moves leave.
"""

from collections.abc import Sequence
from itertools import combinations

from teamgroup_ref.model import Team
from teamgroup_verify.search.draft import Draft
from teamgroup_verify.search.moves import Move, MoveState


def _useful_skills(draft: Draft, id: str, team: Team) -> frozenset[str]:
    """The skills of a person that the team's task needs."""
    return draft.people[id].skills & draft.tasks[team.task].skills


def _copied(draft: Draft, team: Team) -> dict[str, str]:
    """Add people who can do the team's task in the same way, and map each member to their copy."""
    people = [draft.people[id] for id in team.members]
    copies = {p.id: draft.add_person(_useful_skills(draft, p.id, team), p.load) for p in people}
    draft.add_edges([copies[id] for id in sorted(e[:2])] for e in draft.edges_among(copies))
    return copies


def _cut_across(state: MoveState) -> None:
    """Make a team of members of different optimal teams, and put it first in the instance."""
    draft, rng = state.draft, state.rng
    if len(state.best) < 2:
        return
    count = len(state.best)
    teams = rng.sample(state.best, state.style.choice([count, 2, rng.randint(2, count)]))
    missing, members = set(draft.tasks[teams[0].task].skills), list[str]()
    for at, team in enumerate(teams):
        # Take a few skills from each team, and leave some for the last team to supply.
        gains = {id: len(draft.people[id].skills & missing) for id in team.members}
        last = at == len(teams) - 1
        wanted = [id for id in gains if gains[id] and (last or gains[id] < len(missing))]
        between = at and not last and (len(missing) == 1 or state.style.random() < 0.3)
        idle = [id for id in gains if not gains[id]]
        id = rng.choice((idle if between else wanted) or wanted or idle or team.members)
        members.append(id)
        missing -= draft.people[id].skills
    draft.add_skills(members[-1], missing)
    members = list(dict.fromkeys(members))
    if state.style.random() < 0.7:
        _keep_only(draft, state.best)
    draft.connect(members)
    draft.put_first(members)


def _need_one_more(state: MoveState) -> None:
    """Make a task need a new skill, and give that to one member of each of its optimal teams.

    A member of one of the subject's teams is preferred, so that one such team uses up many holders.
    """
    draft, rng, style = state.draft, state.rng, state.style
    if not state.best:
        return
    task, skill = rng.choice(state.best).task, [draft.new_name("s")]
    draft.require(task, skill)
    new_person = style.random() < 0.5
    favourite = rng.choice(state.answer).members if state.answer else ()
    for team in (one for one in state.best if one.task == task):
        shared = [id for id in team.members if id in favourite]
        if new_person:
            holder = draft.add_person(load=state.load(team.members[0]))
            draft.attach([holder], team.members)
        else:
            holder = rng.choice(shared or team.members)
        draft.add_skills(holder, skill)


def _hand_over(state: MoveState) -> None:
    """Pass a skill from one member of an optimal team to another."""
    draft, rng = state.draft, state.rng
    for team in state.some([one for one in state.best if len(one.members) > 1]):
        giver, taker = rng.sample(team.members, 2)
        if held := sorted(_useful_skills(draft, giver, team)):
            skill = rng.choice(held)
            draft.set_skills(giver, draft.people[giver].skills - {skill})
            draft.add_skills(taker, [skill])


def _strip(state: MoveState) -> None:
    """Remove the skills and edges that neither the optimum nor some of the subject's teams need."""
    if state.answer:
        kept = state.rng.sample(state.answer, state.style.choice([1, 1, len(state.answer)]))
        _keep_only(state.draft, [*state.best, *kept])
        if state.style.random() < 0.5:
            state.draft.put_first(kept[0].members)


def _keep_only(draft: Draft, teams: Sequence[Team]) -> None:
    """Remove every skill and edge that none of these teams uses."""
    pairs = {frozenset(pair) for team in teams for pair in combinations(team.members, 2)}
    draft.edges = {e: edge for e, edge in draft.edges.items() if e in pairs}
    for id in draft.people:
        needed = [_useful_skills(draft, id, team) for team in teams if id in team.members]
        draft.set_skills(id, frozenset[str]().union(*needed))


def _repeat_a_team(state: MoveState) -> None:
    """Add more teams like one of the optimum's, and then one that cuts across them all."""
    if state.best:
        team = state.rng.choice(state.best)
        for _ in range(state.style.choice([1, 1, 2, max(1, len(team.members) - len(state.best))])):
            state.best.append(Team(team.task, _copied(state.draft, team).values()))
        _cut_across(state)


REARRANGING: dict[Move, int] = {
    _repeat_a_team: 4,
    _cut_across: 3,
    _need_one_more: 3,
    _hand_over: 2,
    _strip: 2,
}
"""These moves, with their weights."""
