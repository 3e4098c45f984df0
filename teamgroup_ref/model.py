"""The data: instances and solutions, frozen and validated as they are built."""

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
Status = Literal["optimal", "feasible"]
Predicate = Callable[[frozenset[str]], bool]

MAX_COUNT = 10**12
"""The largest load or capacity: sums of them must stay exact in the solvers' integers."""

_STATED_DIGITS = 400  # any double fits
_FAULTS_SHOWN = 20
_ONE = Decimal(1)
_NOT_LISTS = (str, Mapping)


def _assign(record: object, **values: object) -> None:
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
    if not set(map(type, texts)) <= {str}:  # quick, since every instance passes through here often
        for value in texts:
            _text(value, f"each of {what}")
    return texts


def _whole(value: object, what: str, least: int = 0, most: int = MAX_COUNT) -> int:
    if type(value) is int and least <= value <= most:
        return value
    if isinstance(value, numbers.Real | Decimal) and not isinstance(value, bool):
        number = as_decimal(value, what)
        if number == int(number) and least <= number <= most:
            return int(number)
    shown = value if isinstance(value, Decimal) else brief(value)
    raise InputError(f"{what} must be a whole number from {least} to {most:,}, not {shown}")


def _amount(value: object, what: str) -> Decimal:
    number = as_decimal(value, what)
    if number < 0:
        raise InputError(f"{what} must not be negative, but is {number}")
    return number


def _stated(value: object, what: str) -> Decimal | None:
    return None if value is None else as_decimal(value, what, _STATED_DIGITS)


@dataclass(frozen=True, slots=True, init=False)
class Person:
    """Someone who can join up to ``load`` teams. Only ``cheapest_team`` reads ``cost``."""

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
            load=_whole(load, "load"),
            cost=_ONE if cost is _ONE else _amount(cost, "cost"),
            meta=meta,
        )


@dataclass(frozen=True, slots=True, init=False)
class Task:
    """Work that pays ``profit`` each time, up to ``capacity`` times (``None``: unlimited)."""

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
            profit=_amount(profit, "profit"),
            capacity=None if capacity is None else _whole(capacity, "capacity"),
            meta=meta,
        )
        if not self.skills:
            raise InputError(f"task {id!r} needs no skills; a task must need at least one")


class Edge(NamedTuple):
    """An undirected tie. Of repeated ties the heaviest counts; a tie to oneself does nothing."""

    source: str
    target: str
    weight: Decimal = _ONE


EdgeLike = Edge | tuple[str, str] | tuple[str, str, Number]


@dataclass(frozen=True, slots=True, init=False)
class Compatibility:
    """Who may work together, judged on the ties inside the team that reach ``threshold``.

    ``predicate`` is a rule of your own that must hold as well. It is given the members' ids,
    and is never asked about one person alone, who is always compatible. Under any ``kind``, a team
    has at most ``max_size`` members, and never both of a pair of ids in ``apart``.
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
            max_diameter=None if max_diameter is None else _whole(max_diameter, "max_diameter", 1),
            predicate=predicate,
            max_size=None if max_size is None else _whole(max_size, "max_size", 1),
            apart=() if apart is None else _pairs(apart),
        )


def _pairs(pairs: object) -> tuple[tuple[str, str], ...]:
    if isinstance(pairs, str | Mapping) or not isinstance(pairs, Iterable):
        raise InputError(f"apart must be a list of pairs of ids, not {brief(pairs)}")
    found = []
    for row, pair in enumerate(pairs):
        ids = _texts(
            sorted(pair, key=str) if isinstance(pair, AbstractSet) else pair, f"apart[{row}]"
        )
        if len(ids) != 2:
            raise InputError(f"apart[{row}] must be two ids, not {brief(pair)}")
        if ids[0] == ids[1]:
            raise InputError(f"apart[{row}] names {brief(ids[0])} twice")
        found.append((ids[0], ids[1]))
    return tuple(found)


@dataclass(frozen=True, slots=True, init=False)
class Instance:
    """People, tasks and ties. Teams must be connected by default where ``edges`` is given."""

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
    """People who do one task together, ``count`` times."""

    task: str
    members: tuple[str, ...]
    count: int

    def __init__(self, task: str, members: Iterable[str], count: int = 1) -> None:
        _assign(
            self,
            task=_text(task, "task"),
            members=_texts(members, "members"),
            count=_whole(count, "count", most=MAX_COUNT**2),
        )


@dataclass(frozen=True, slots=True, init=False)
class Prices:
    """A certificate of an upper bound: prices on people and tasks, zero where not listed.

    ``proof`` backs a bound that is lower than these prices show.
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
            exact = {
                _text(id, "a priced id"): as_decimal(price, f"the price of {id!r}", _STATED_DIGITS)
                for id, price in (prices or {}).items()
            }
            _assign(self, **{name: exact})


@dataclass(frozen=True, slots=True, init=False)
class Split:
    """Two cases that cover every grouping. Give ``at_most`` or ``person``.

    The task is done ``at_most`` times, or else more often. The ``person``, whose load is 1, is in
    no team for the task, or else in none for any other.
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
            at_most=None if at_most is None else _whole(at_most, "at_most", most=MAX_COUNT**2),
            person=None if person is None else _text(person, "person"),
        )


@dataclass(frozen=True, slots=True, init=False)
class Proof:
    """A branching tree: each ``Split`` is followed by its two cases, and a leaf is ``Prices``.

    It leaves out the ``replaced`` tasks, each for an unlimited one that pays as much for some of
    the same skills.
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
    """Teams of a solution that were fixed beforehand, and what holds of groupings that keep them.

    ``upper_bound`` includes their profit. ``prices`` are for the loads and capacities they leave.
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
            upper_bound=_stated(upper_bound, "upper_bound"),
            prices=prices,
        )


@dataclass(frozen=True, slots=True, init=False)
class Solution:
    """A grouping, and whatever its maker states about it. Only ``teams`` is required."""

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
            profit=_stated(profit, "profit"),
            upper_bound=_stated(upper_bound, "upper_bound"),
            prices=prices,
            kept=kept,
        )
