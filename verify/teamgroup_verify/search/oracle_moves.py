"""Starts and moves for the search against an oracle, on instances with one task.

The moves aim to make the oracle's team cost more, compared with the cheapest team.
"""

from collections.abc import Callable
from dataclasses import replace
from decimal import Decimal
from random import Random

from teamgroup_generators.quotas import sometimes_restricted
from teamgroup_generators.sampling import from_a_family
from teamgroup_generators.variants import Variants
from teamgroup_ref.model import Edge, Instance, Person, Task
from teamgroup_ref.rules.renaming import with_new_ids
from teamgroup_verify.search.candidate import Candidate
from teamgroup_verify.search.draft import Draft

_USUAL_COST, _MOST_COST = 10_000, 10**9
_FIRST_PEOPLE = 6  # at a start, besides one for each skill; more is slower to judge


class _OracleState:
    """What a move works on: a draft, the oracle's team (``theirs``), and the cheapest team."""

    def __init__(self, found: Candidate, rng: Random) -> None:
        self.rng, self.draft, self.task = rng, Draft(found.instance, rng), found.instance.tasks[0]
        self.theirs = [id for team in found.answer.teams for id in team.members]
        self.cheapest = [id for team in found.best.teams for id in team.members]
        self.best_cost = sum(int(self.draft.people[id].cost) for id in self.cheapest) or _USUAL_COST

    def among(self, ids: list[str]) -> str:
        """Draw one of these people, or anyone if the list is empty."""
        return self.rng.choice(ids or list(self.draft.people))

    def set_cost(self, id: str, cost: float) -> None:
        """Set a person's cost, rounded to a whole number within the range of the search."""
        whole = Decimal(min(_MOST_COST, max(0, round(cost))))
        self.draft.people[id] = replace(self.draft.people[id], cost=whole)

    def cost(self, id: str) -> float:
        """A person's cost."""
        return float(self.draft.people[id].cost)

    def factor(self) -> float:
        """Draw a factor from 1.0001 to 2, with each order of magnitude above 1 equally likely."""
        return float(1 + 10 ** self.rng.uniform(-4, 0))

    def newcomer(self, skills: list[str], beside: str) -> str:
        """Add a neighbour to someone, at just under the cheapest team's cost or a part of it."""
        id, share = self.draft.add_person(skills), self.rng.choice([1, 1, self.rng.randint(1, 6)])
        self.set_cost(id, self.best_cost / share / self.factor())
        self.draft.add_edges([(id, beside)])
        return id


def _raise_theirs(state: _OracleState) -> None:
    only = [id for id in state.theirs if id not in state.cheapest]
    factor = state.factor()
    for id in only if state.rng.random() < 0.3 else [state.among(only)]:
        state.set_cost(id, (state.cost(id) or state.best_cost / 100) * factor + 1)


def _lower_the_cheapest(state: _OracleState) -> None:
    id = state.among(state.cheapest)
    state.set_cost(id, state.cost(id) / state.factor() - 1 if state.rng.random() < 0.8 else 0)


def _reprice(state: _OracleState) -> None:
    id, other = state.among([]), state.cost(state.among([]))
    state.set_cost(id, state.rng.choice([0, other, other + 1, other - 1, state.cost(id) * 2]))


def _shift_cost(state: _OracleState) -> None:
    """Move cost from one member of a team to another, so that the team's cost stays the same."""
    team = state.rng.choice([state.cheapest, state.theirs])
    giver, taker = state.among(team), state.among(team)
    part = state.cost(giver) * min(1, state.rng.uniform(0, 1.5))
    state.set_cost(giver, state.cost(giver) - part)
    state.set_cost(taker, state.cost(taker) + part)


def _add_a_skill_with_a_decoy(state: _OracleState) -> None:
    """Add a skill that the cheapest team gets for nothing, and a newcomer who has only that."""
    skill = state.draft.new_name("s")
    state.draft.require(state.task.id, [skill])
    state.draft.add_skills(state.among(state.cheapest), [skill])
    state.newcomer([skill], state.among(state.theirs))


def _add_a_decoy(state: _OracleState) -> None:
    skills = sorted(state.task.skills)
    count = state.rng.choice([0, 1, 1, state.rng.randint(1, len(skills))])
    id = state.newcomer(state.rng.sample(skills, count), state.among(state.theirs))
    if state.rng.random() < 0.5:
        state.draft.add_edges([(id, state.among([]))])


def _add_an_all_rounder(state: _OracleState) -> None:
    """Add a person with the skills that one of the oracle's members lacks, or with all skills."""
    member = state.among(state.theirs)
    rest = sorted(state.task.skills - state.draft.people[member].skills)
    state.newcomer(state.rng.choice([rest, sorted(state.task.skills)]), member)


def _change_a_skill(state: _OracleState) -> None:
    person = state.draft.people[state.among([])]
    state.draft.set_skills(person.id, person.skills ^ {state.rng.choice(sorted(state.task.skills))})


def _flip_edge(state: _OracleState) -> None:
    state.draft.flip_edge(state.among([]), state.among([]))


def _drop_someone(state: _OracleState) -> None:
    idle = [id for id in state.draft.people if id not in (*state.theirs, *state.cheapest)]
    del state.draft.people[state.among(idle if state.rng.random() < 0.8 else [])]


_MOVES: dict[Callable[[_OracleState], None], int] = {
    _raise_theirs: 6,
    _lower_the_cheapest: 3,
    _reprice: 2,
    _shift_cost: 2,
    _add_a_skill_with_a_decoy: 2,
    _add_a_decoy: 3,
    _add_an_all_rounder: 1,
    _change_a_skill: 2,
    _flip_edge: 2,
    _drop_someone: 3,
}


def moved(found: Candidate, rng: Random) -> Instance:
    """The candidate's instance after one random change."""
    state = _OracleState(found, rng)
    rng.choices(list(_MOVES), list(_MOVES.values()))[0](state)
    return state.draft.instance()


def start(skills: int, max_people: int, variants: Variants, rng: Random) -> Instance:
    """Draw a network and a rule as a campaign does, with one task and random skills and costs."""
    plain = replace(variants, loads=False, capacities=False, decimals=False)
    most = min(max_people, _FIRST_PEOPLE + skills)
    drawn = sometimes_restricted(plain.restrict(from_a_family(most, plain, rng)[1]), plain, rng)
    names = {person.id: f"p{500_000 + u}" for u, person in enumerate(drawn.people)}
    needed = [f"s{500_000 + at}" for at in range(skills)]
    share, holder = rng.uniform(0, 0.6), {skill: rng.choice(list(names)) for skill in needed}
    people = (
        Person(
            name,
            (skill for skill in needed if holder[skill] == id or rng.random() < share),
            cost=rng.choice([0, _USUAL_COST, *(rng.randrange(2 * _USUAL_COST) for _ in "ab")]),
        )
        for id, name in names.items()
    )
    edges = (Edge(names[a], names[b], weight) for a, b, weight in drawn.edges)
    rule = with_new_ids(drawn.compatibility, lambda id: [names[id]])
    return Instance(people, [Task("t500000", needed, 1)], edges, rule)
