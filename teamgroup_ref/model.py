"""The data model: instances, solutions, and the certificates that prove upper bounds.

Every class is immutable, and checks its arguments when it is built.
"""

from __future__ import annotations

import numbers
from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from collections.abc import Set as AbstractSet
from dataclasses import dataclass, field
from decimal import Decimal
from reprlib import repr as brief
from typing import Any, Literal, NamedTuple, get_args

from teamgroup_ref.decimals import Number, as_decimal
from teamgroup_ref.errors import InputError

Kind = Literal["none", "connected", "diameter"]
"""What the network must satisfy within a team: nothing, connectivity, or a limit on the
diameter.
"""
Status = Literal["optimal", "feasible"]
Predicate = Callable[[frozenset[str]], bool]
"""A user's own compatibility rule: given the ids of a team, it says whether the team is allowed."""

MAX_COUNT = 10**12
"""The largest load or capacity. Sums of larger ones could overflow the solvers' integers."""

# The most digits in a number that a solution states. Every double fits within this.
_STATED_DIGITS = 400
_FAULTS_SHOWN = 20
_ONE = Decimal(1)
_NOT_LISTS = (str, Mapping)


def _assign(record: object, **values: object) -> None:
    """Set fields of a frozen dataclass from inside its ``__init__``."""
    for name, value in values.items():
        object.__setattr__(record, name, value)


def _text(value: object, what: str) -> str:
    if not isinstance(value, str):
        raise InputError(f"{what} must be a string, not {brief(value)}")
    return value


def _texts(values: object, what: str) -> tuple[str, ...]:
    if isinstance(values, _NOT_LISTS) or not isinstance(values, Iterable):
        raise InputError(f"{what} must be a list of strings, not {brief(values)}")
    texts = tuple(values)
    # Every instance passes through here often, so first try a quick test of all the types.
    if not set(map(type, texts)) <= {str}:
        for value in texts:
            _text(value, f"each of {what}")
    return texts


def _count(value: object, what: str, least: int = 0, most: int = MAX_COUNT) -> int:
    """Return the value as an ``int``, or raise ``InputError`` unless it is whole and in range."""
    if type(value) is int and least <= value <= most:
        return value
    if isinstance(value, numbers.Real | Decimal) and not isinstance(value, bool):
        number = as_decimal(value, what)
        if number == int(number) and least <= number <= most:
            return int(number)
    shown = value if isinstance(value, Decimal) else brief(value)
    raise InputError(f"{what} must be a whole number from {least} to {most:,}, not {shown}")


def _non_negative(value: object, what: str) -> Decimal:
    number = as_decimal(value, what)
    if number < 0:
        raise InputError(f"{what} must not be negative, but is {number}")
    return number


def _stated_number(value: object, what: str) -> Decimal | None:
    return None if value is None else as_decimal(value, what, _STATED_DIGITS)


@dataclass(frozen=True, slots=True, init=False)
class Person:
    """Someone who holds skills and can join teams.

    Args:
        id: A name that no other person in the instance has.
        skills: The skills that the person holds.
        load: How many teams the person can join. A person whose load is 0 can join none.
        cost: What the person costs. Only ``cheapest_team`` uses this.
        meta: Any data of your own, which the algorithms ignore.

    Raises:
        InputError: If an argument has the wrong type, or a number is out of range.
    """

    id: str
    skills: frozenset[str]
    load: int
    cost: Decimal
    meta: Any = field(hash=False)

    def __init__(
        self,
        id: str,
        skills: Iterable[str] = (),
        load: int = 1,
        cost: Number = _ONE,
        meta: Any = None,
    ) -> None:
        _assign(
            self,
            id=_text(id, "id"),
            skills=frozenset(_texts(skills, "skills")),
            load=_count(load, "load"),
            cost=_ONE if cost is _ONE else _non_negative(cost, "cost"),
            meta=meta,
        )


@dataclass(frozen=True, slots=True, init=False)
class Task:
    """Work that earns a profit each time that a team does it.

    Args:
        id: A name that no other task in the instance has.
        skills: The skills that a team must hold between its members. There must be at least one.
        profit: What the task earns each time. It must not be negative.
        capacity: How many times the task can be done, or ``None`` for no limit.
        meta: Any data of your own, which the algorithms ignore.

    Raises:
        InputError: If there is no skill, an argument has the wrong type, or a number is out of
            range.
    """

    id: str
    skills: frozenset[str]
    profit: Decimal
    capacity: int | None
    meta: Any = field(hash=False)

    def __init__(
        self,
        id: str,
        skills: Iterable[str],
        profit: Number,
        capacity: int | None = None,
        meta: Any = None,
    ) -> None:
        _assign(
            self,
            id=_text(id, "id"),
            skills=frozenset(_texts(skills, "skills")),
            profit=_non_negative(profit, "profit"),
            capacity=None if capacity is None else _count(capacity, "capacity"),
            meta=meta,
        )
        if not self.skills:
            raise InputError(f"task {id!r} needs no skills; a task must need at least one")


class Edge(NamedTuple):
    """An undirected edge of the social network.

    If an edge is listed more than once, its largest weight counts. A self-loop has no effect.

    Args:
        source: The id of the person at one end.
        target: The id of the person at the other end.
        weight: The strength of the edge. It is ignored if this is below the rule's ``threshold``.
    """

    source: str
    target: str
    weight: Decimal = _ONE


EdgeLike = Edge | tuple[str, str] | tuple[str, str, Number]


@dataclass(frozen=True, slots=True, init=False)
class Compatibility:
    """The rule that says who may work together in one team.

    The rule looks only at the edges between the team's own members. One person alone is always
    compatible.

    Args:
        kind: ``"none"`` ignores the network, ``"connected"`` requires each team to be connected,
            and ``"diameter"`` also limits the distance between any two members.
        threshold: Edges whose weight is below this are ignored.
        max_diameter: The most edges on a shortest path between two members. Give it with the kind
            ``"diameter"``, and with no other.
        predicate: A rule of your own that must hold as well. It is called with the members' ids,
            and never for one person alone.
        max_size: The most members in a team, or ``None`` for no limit.
        apart: Pairs of ids of people who must never be in the same team.

    Raises:
        InputError: If ``kind`` is unknown or does not agree with ``max_diameter``, a number is out
            of range, or a pair is not two different ids.
    """

    kind: Kind
    threshold: Decimal
    max_diameter: int | None
    predicate: Predicate | None
    max_size: int | None
    apart: tuple[tuple[str, str], ...]

    def __init__(
        self,
        kind: Kind = "none",
        threshold: Number = 0,
        max_diameter: int | None = None,
        predicate: Predicate | None = None,
        max_size: int | None = None,
        apart: Iterable[Iterable[str]] | None = (),
    ) -> None:
        if kind not in get_args(Kind):
            raise InputError(f"kind must be none, connected or diameter, not {brief(kind)}")
        if kind == "diameter" and max_diameter is None:
            raise InputError("the kind 'diameter' needs max_diameter")
        if kind != "diameter" and max_diameter is not None:
            raise InputError(f"max_diameter goes with the kind 'diameter', not {kind!r}")
        _assign(
            self,
            kind=kind,
            threshold=as_decimal(threshold, "threshold"),
            max_diameter=None if max_diameter is None else _count(max_diameter, "max_diameter", 1),
            predicate=predicate,
            max_size=None if max_size is None else _count(max_size, "max_size", 1),
            apart=() if apart is None else _pairs(apart),
        )


def _pairs(pairs: object) -> tuple[tuple[str, str], ...]:
    if isinstance(pairs, _NOT_LISTS) or not isinstance(pairs, Iterable):
        raise InputError(f"apart: must be a list of pairs of ids, not {brief(pairs)}")
    found = []
    for row, pair in enumerate(pairs):
        ids = tuple(pair) if isinstance(pair, Iterable) and not isinstance(pair, _NOT_LISTS) else ()
        if len(ids) != 2 or not all(isinstance(id, str) for id in ids):
            raise InputError(f"apart[{row}]: must be a list of two ids, not {brief(pair)}")
        if ids[0] == ids[1]:
            raise InputError(f"apart[{row}]: names {brief(ids[0])} twice; a pair is two people")
        ids = tuple(sorted(ids)) if isinstance(pair, AbstractSet) else ids
        found.append((ids[0], ids[1]))
    return tuple(found)


@dataclass(frozen=True, slots=True, init=False)
class Instance:
    """A team grouping problem: the people, the tasks, the network and the compatibility rule.

    Args:
        people: The people who can be put into teams.
        tasks: The tasks that teams can do.
        edges: The network, as ``Edge`` objects or as tuples of two ids and an optional weight.
        compatibility: Who may work together. By default, teams must be connected if ``edges`` is
            given (even as an empty list), and anyone may work with anyone if it is not.
        name: A name to show in reports.
        meta: Any data of your own, which the algorithms ignore.

    Raises:
        InputError: If an id is used twice, an edge is malformed, or an edge or a pair in ``apart``
            names an unknown person.
    """

    people: tuple[Person, ...]
    tasks: tuple[Task, ...]
    edges: tuple[Edge, ...]
    compatibility: Compatibility
    name: str
    meta: Any = field(hash=False)

    def __init__(
        self,
        people: Iterable[Person],
        tasks: Iterable[Task],
        edges: Iterable[EdgeLike] | None = None,
        compatibility: Compatibility | None = None,
        name: str = "",
        meta: Any = None,
    ) -> None:
        _assign(
            self,
            people=tuple(people),
            tasks=tuple(tasks),
            edges=tuple(map(_edge, edges or ())),
            compatibility=compatibility or Compatibility("none" if edges is None else "connected"),
            name=_text(name, "name"),
            meta=meta,
        )
        if faults := self._faults():
            more = [f"and {len(faults) - _FAULTS_SHOWN:,} more"] * (len(faults) > _FAULTS_SHOWN)
            raise InputError("\n".join(faults[:_FAULTS_SHOWN] + more))

    def _faults(self) -> list[str]:
        people = Counter(person.id for person in self.people)
        tasks = Counter(task.id for task in self.tasks)
        return [
            f"{section}: duplicate id {id!r}"
            for section, ids in (("people", people), ("tasks", tasks))
            for id, times in ids.items()
            if times > 1
        ] + [
            f"{section}[{row}]: nobody has the id {end!r}"
            for section, pairs in (("edges", self.edges), ("apart", self.compatibility.apart))
            for row, pair in enumerate(pairs)
            for end in pair[:2]
            if end not in people
        ]


def _edge(edge: EdgeLike) -> Edge:
    if isinstance(edge, str) or len(edge) not in (2, 3):
        raise InputError(f"an edge is two ids and an optional weight, not {brief(edge)}")
    weight = _ONE if len(edge) == 2 or edge[2] is _ONE else as_decimal(edge[2], "weight")
    if type(edge) is Edge and weight is edge.weight:
        return edge
    return Edge(_text(edge[0], "an edge's end"), _text(edge[1], "an edge's end"), weight)


@dataclass(frozen=True, slots=True, init=False)
class Team:
    """People who do one task together.

    Args:
        task: The id of the task.
        members: The ids of the people, including any who only connect the others.
        count: How many times they do the task. Each time uses one unit of every member's load.

    Raises:
        InputError: If an id is not a string, or ``count`` is not a whole number from 0 up.
    """

    task: str
    members: tuple[str, ...]
    count: int

    def __init__(self, task: str, members: Iterable[str], count: int = 1) -> None:
        _assign(
            self,
            task=_text(task, "task"),
            members=_texts(members, "members"),
            count=_count(count, "count", most=MAX_COUNT**2),
        )


@dataclass(frozen=True, slots=True, init=False)
class Prices:
    """Dual prices that prove an upper bound on the optimum. A price that is not listed is 0.

    If every qualified team costs at least its task's profit less its task's price, then no grouping
    earns more than the total price of all the loads and capacities. ``check`` tests this.

    Args:
        people: The price of one unit of each person's load, by id.
        tasks: The price of one unit of each task's capacity, by id.
        proof: A branching tree that proves a tighter bound than these prices do alone.

    Raises:
        InputError: If an id is not a string, or a price is not a finite number.
    """

    people: Mapping[str, Decimal] = field(hash=False)
    tasks: Mapping[str, Decimal] = field(hash=False)
    proof: Proof | None = field(repr=False)

    def __init__(
        self,
        people: Mapping[str, Number] | None = None,
        tasks: Mapping[str, Number] | None = None,
        proof: Proof | None = None,
    ) -> None:
        _assign(self, proof=proof)
        for name, prices in (("people", people), ("tasks", tasks)):
            if not isinstance(prices, Mapping | None):
                raise InputError("people and tasks must each be an object of id: price")
            exact = {
                _text(id, "a priced id"): as_decimal(price, f"the price of {id!r}", _STATED_DIGITS)
                for id, price in (prices or {}).items()
            }
            _assign(self, **{name: exact})


@dataclass(frozen=True, slots=True, init=False)
class Split:
    """A branching step of a ``Proof``, which divides the groupings into two cases.

    Args:
        task: The id of the task to branch on.
        at_most: In the first case the task is done at most this many times, and in the second it is
            done more often.
        person: The id of a person whose load is 1. In the first case they are in no team for the
            task, and in the second they are in no team for any other task.

    Raises:
        InputError: Unless exactly one of ``at_most`` and ``person`` is given.
    """

    task: str
    at_most: int | None
    person: str | None

    def __init__(self, task: str, at_most: int | None = None, person: str | None = None) -> None:
        if (at_most is None) == (person is None):
            raise InputError("a split has either at_most or person")
        _assign(
            self,
            task=_text(task, "task"),
            at_most=None if at_most is None else _count(at_most, "at_most", most=MAX_COUNT**2),
            person=None if person is None else _text(person, "person"),
        )


@dataclass(frozen=True, slots=True, init=False)
class Proof:
    """A branch-and-bound tree that proves an upper bound: the largest bound of any of its leaves.

    Args:
        nodes: The tree in preorder. Each ``Split`` is followed by the subtrees of its two cases,
            and each leaf is the ``Prices`` that bound its case.
        replaced: Tasks that the tree leaves out, each with the id of a task that dominates it. That
            task must have no capacity, earn at least as much, and need no other skills.

    Raises:
        InputError: If an id in ``replaced`` is not a string.
    """

    nodes: tuple[Split | Prices, ...]
    replaced: Mapping[str, str] = field(hash=False)

    def __init__(
        self, nodes: Iterable[Split | Prices], replaced: Mapping[str, str] | None = None
    ) -> None:
        pairs = (replaced or {}).items()
        _assign(
            self,
            nodes=tuple(nodes),
            replaced={_text(a, "a replaced task"): _text(b, "a replacement") for a, b in pairs},
        )


def _teams(teams: Iterable[Team]) -> tuple[Team, ...]:
    listed = tuple(teams)
    if not all(isinstance(team, Team) for team in listed):
        raise InputError("teams must be a list of Team objects")
    return listed


def _status(status: Status) -> Status:
    if status not in get_args(Status):
        raise InputError(f"status must be optimal or feasible, not {brief(status)}")
    return status


@dataclass(frozen=True, slots=True, init=False)
class Kept:
    """The teams of a solution that were fixed in advance, as by ``solve(keep=...)``.

    The status and the bound here apply only to the groupings that contain these teams.

    Args:
        teams: The fixed teams, which are also among the solution's own.
        status: ``"optimal"`` if no grouping with these teams earns more, or else ``"feasible"``.
        upper_bound: A bound on the profit of those groupings, including that of the fixed teams.
        prices: The proof of that bound, for the loads and capacities that the fixed teams leave.

    Raises:
        InputError: If an argument has the wrong type, or the status is unknown.
    """

    teams: tuple[Team, ...]
    status: Status
    upper_bound: Decimal | None
    prices: Prices | None

    def __init__(
        self,
        teams: Iterable[Team],
        status: Status = "feasible",
        upper_bound: Number | None = None,
        prices: Prices | None = None,
    ) -> None:
        _assign(
            self,
            teams=_teams(teams),
            status=_status(status),
            upper_bound=_stated_number(upper_bound, "upper_bound"),
            prices=prices,
        )


@dataclass(frozen=True, slots=True, init=False)
class Solution:
    """A grouping, together with whatever its solver states about it.

    Only ``teams`` is needed. Nothing is compared with an instance here; ``check`` does that.

    Args:
        teams: The teams of the grouping.
        algorithm: The name of the algorithm that found it.
        status: ``"optimal"`` if no grouping earns more, or else ``"feasible"``.
        profit: What the teams earn in total.
        upper_bound: A profit that no grouping exceeds.
        prices: The proof of that bound.
        kept: The teams that were fixed in advance, if there were any.

    Raises:
        InputError: If an argument has the wrong type, or the status is unknown.
    """

    teams: tuple[Team, ...]
    algorithm: str | None
    status: Status
    profit: Decimal | None
    upper_bound: Decimal | None
    prices: Prices | None
    kept: Kept | None

    def __init__(
        self,
        teams: Iterable[Team] = (),
        algorithm: str | None = None,
        status: Status = "feasible",
        profit: Number | None = None,
        upper_bound: Number | None = None,
        prices: Prices | None = None,
        kept: Kept | None = None,
    ) -> None:
        _assign(
            self,
            teams=_teams(teams),
            algorithm=None if algorithm is None else _text(algorithm, "algorithm"),
            status=_status(status),
            profit=_stated_number(profit, "profit"),
            upper_bound=_stated_number(upper_bound, "upper_bound"),
            prices=prices,
            kept=kept,
        )
